"""A lesson's Markdown as HTML that can neither run nor fetch anything."""

import ast
import html
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

from hopfviz.core.errors import InputError, exactly_one_of, quoted, suggestion
from hopfviz.dashboard.glossary import explained

_PAPER = Path(__file__).parents[3] / "paper"

# MathJax has commands that make links, set styles and load scripts, so only these are let through.
_COMMAND_NAMES = """
    alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi
    rho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi
    Omega ell hbar infty partial nabla dagger prime frac tfrac dfrac binom sqrt sum prod int lim
    ln log exp sin cos tan arccos arcsin arctan max min det dim bmod langle rangle left right big
    Big lvert rvert lVert rVert vert Vert mid lfloor rfloor lceil rceil cdot cdots dots ldots times
    otimes oplus bigotimes bigoplus circ ast star pm mp le leq ge geq lt gt ll gg ne neq approx sim
    simeq cong equiv propto in notin subset subseteq cup cap forall exists to mapsto rightarrow
    leftarrow leftrightarrow Rightarrow uparrow downarrow hat widehat bar overline tilde widetilde
    vec dot text mathrm mathbf mathcal mathbb mathsf boldsymbol operatorname quad qquad
"""
_COMMANDS = frozenset(_COMMAND_NAMES.split())


def _formula(_: Any, tokens: Sequence[Token], index: int, *__: Any) -> str:
    tex = tokens[index].content.replace("<", r"\lt ").replace(">", r"\gt ")
    if "&" in tex:
        raise InputError("A formula cannot hold &; write each line as a formula of its own.")
    return rf"\({tex}\)" if tokens[index].type == "math_inline" else f"<p>$${tex}$$</p>"


_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
_MARKDOWN.use(dollarmath_plugin, allow_labels=False, allow_digits=False)
_MARKDOWN.add_render_rule("text", lambda _, tokens, index, *__: explained(tokens[index].content))
_MARKDOWN.add_render_rule("math_inline", _formula)
_MARKDOWN.add_render_rule("math_block", _formula)


def to_html(markdown: str) -> str:
    """Typeset Markdown with formulas between dollar signs. HTML in it stays text.

    >>> print(to_html("**Bold** <b>and</b> $t < 1$").strip())
    <p><strong>Bold</strong> &lt;b&gt;and&lt;/b&gt; \\(t \\lt  1\\)</p>
    """
    page = _MARKDOWN.render(markdown)
    # The whole page is searched, because MathJax finds formulas in code and in plain text too.
    for command in re.findall(r"\\([A-Za-z]+)", html.unescape(page)):
        if command not in _COMMANDS:
            raise InputError(
                f"A lesson cannot use the TeX command {quoted(command)}. "
                + suggestion(command, sorted(_COMMANDS))[:120]
            )
    return page


def _paper_code(name: str) -> str:
    """The source of a function of ``hopfviz.paper``, such as "quench.strip". It is not run."""
    module, _, function = name.partition(".")
    files = {path.stem: path for path in _PAPER.glob("[a-z]*.py")}
    source = files[exactly_one_of(module, files, "file of hopfviz.paper")].read_text("utf-8")
    nodes = {
        node.name: node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)
    }
    node = nodes[exactly_one_of(function, nodes, f"function of hopfviz.paper.{module}")]
    return ast.get_source_segment(source, node) or ""


def lesson_html(title: str, body: str, code: str = "") -> str:
    """A lesson's text, with everything from a heading ``## Answer`` on folded away.

    So is the function of ``hopfviz.paper`` that ``code`` names.
    """
    shown, *answer = re.split(r"(?im)^#{1,6} +answer *$", body, maxsplit=1)
    page = f"<h1>{html.escape(title).replace('$', '&#36;').replace(chr(92), '&#92;')}</h1>"
    page += to_html(shown)
    if answer:
        page += f"<details><summary>Show the answer</summary>{to_html(answer[0])}</details>"
    if code:
        page += (
            f"<details><summary>Show the code: paper.{html.escape(code)}</summary>"
            f"<pre>{html.escape(_paper_code(code))}</pre></details>"
        )
    return f"<article>{page}</article>"
