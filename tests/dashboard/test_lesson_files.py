"""Lessons as a teacher writes them: loaded, refused with a reason, and never run."""

from html.parser import HTMLParser

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hopfviz.core.errors import InputError
from hopfviz.dashboard.tabs.learn.course import BUILT_IN, load_course
from hopfviz.dashboard.tabs.learn.lesson import read_lesson
from hopfviz.dashboard.tabs.learn.prose import lesson_html
from hopfviz.experiment.presets import paper_figures

SOURCES = [path.read_text(encoding="utf-8") for path in sorted(BUILT_IN.glob("*.md"))]
SHORT = '+++\ntitle = "Mine"\nexperiment = "fibonacci-w11"\n+++\nWords.\n'
GROUPS = SOURCES[3]


def test_every_lesson_has_its_parts_and_every_figure_of_the_paper_a_page():
    course = load_course()
    assert course.problems == []
    assert list(course.pages)[11:] == list(paper_figures())
    for lesson in list(course.pages.values())[:10]:
        shown, hidden, _ = lesson.html.split("<details>")
        assert lesson.controls
        assert "<h2>Try it</h2>" in shown
        assert "<h2>Question</h2>" in shown
        assert len(hidden) > 150


def test_a_teachers_folder_adds_replaces_and_reports(tmp_path, monkeypatch):
    edited = GROUPS.replace("Groups: the first example", "Groupes").replace("\n", "\r\n")
    (tmp_path / "04-groups.md").write_bytes(edited.encode("utf-16"))
    (tmp_path / "045-mine.MD").write_text(SHORT.replace("fibonacci-w11", "shared.toml"))
    (tmp_path / "shared.toml").write_text(paper_figures()["fibonacci-otoc"].experiment.to_toml())
    (tmp_path / "05-entanglement.md").write_text(SHORT.replace("title", "titel"))
    monkeypatch.setenv("HOPFVIZ_LESSONS", str(tmp_path))
    course = load_course()
    titles = [lesson.title for lesson in course.pages.values()]
    assert titles[3:6] == ["Groupes", "Mine", "How entanglement grows"]
    assert course.pages["045-mine"].experiment.quantity == "otoc"
    [problem] = course.problems
    assert "05-entanglement.md" in problem
    assert "Did you mean 'title'?" in problem


def test_a_missing_folder_is_reported(tmp_path, monkeypatch):
    monkeypatch.setenv("HOPFVIZ_LESSONS", str(tmp_path / "nowhere"))
    course = load_course()
    assert "cannot be read" in course.problems[0]
    assert "01-brickwork" in course.pages


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# Just Markdown", "two lines of"),
        (SHORT.replace('"Mine"', "Mine"), "line 2"),
        (SHORT.replace("w11", "w1"), "Did you mean 'fibonacci-w1"),
        (SHORT.replace("fibonacci-w11", "absent.toml"), "Cannot read"),
        (SHORT.replace("title", "format = 2\ntitle"), "newer"),
        (SHORT.replace("title", 'figure = "wall"\ntitle'), "shows renyi"),
        (SHORT.replace("title", "look = {symlg = true}\ntitle"), "Did you mean 'symlog'"),
        (GROUPS.replace('"model.n"', '"model.m"'), "must set that to a number"),
        (GROUPS.replace("to = 24", "to = 1"), "from < to"),
        (SOURCES[5].replace('a = "|2><2|"', 'aa = "|2><2|"'), "no key 'aa'"),
        (GROUPS.replace("+++\n\n", "[scan]\nt_max = [1, 2]\n+++\n\n"), "header has no key 'scan'"),
        (SHORT + r"$\href{javascript:alert(1)}{x}$", "TeX command 'href'"),
        (SHORT + r"`$$\require{html}$$`", "TeX command 'require'"),
        (SHORT + "$$ &#92;href{a}{b}", "TeX command 'href'"),
        (SHORT + "x" * 60_000, "at most"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_broken_lesson_is_refused_with_its_cause(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        read_lesson(text, tmp_path)


class Tags(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.found = []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.found.append((tag, dict(attributes)))


def test_markup_in_a_lesson_stays_text():
    body = (
        "<script>alert(1)</script> <img src=x onerror=alert(1)> ![far](far.png) "
        "[click](javascript:alert(1)) $<b>$\n\n$$</p><script>$$\n"
    )
    tags = Tags(lesson_html("<i>$$x$$</i>", body)).found
    assert {tag for tag, _ in tags} == {"article", "h1", "p", "a"}
    assert [attributes for tag, attributes in tags if tag == "a"] == [{"href": "far.png"}]


PIECES = ["", "+++", "[[control]]", "[look]", "= 1e999", "= nan", "= true", "= []", "= {}", '= "x"']


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.sampled_from(SOURCES), st.integers(0, 40), st.sampled_from(PIECES) | st.text())
def test_any_edit_gives_a_lesson_or_a_refusal(source, number, piece):
    lines = source.split("\n")
    number %= len(lines)
    lines[number] = lines[number].partition("=")[0] + piece if piece[:1] == "=" else piece
    try:
        lesson = read_lesson("\n".join(lines), BUILT_IN)
    except InputError as error:
        assert str(error)
    else:
        assert lesson.html.startswith("<article>")


def test_the_example_in_the_docs_is_a_lesson():
    page = (BUILT_IN.parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
    lesson = read_lesson(page.split("```markdown\n")[1].split("```")[0], BUILT_IN)
    result = lesson.tried({"Corners n": 2})[0].run()
    assert abs(result.sel(site=0)).min() > 0.999
