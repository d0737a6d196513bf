"""The notebooks run in a real kernel, and show their plots, their tabs and the right numbers."""

import html
import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parent.parent
NOTEBOOKS = ROOT / "assets" / "notebooks"
# The tab's server stops with the kernel, so the kernel itself asks for the page.
FETCH_TAB = """
from urllib.request import ProxyHandler, build_opener
print(build_opener(ProxyHandler({})).open(_.url).read().decode())
"""

pytestmark = pytest.mark.slow


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a notebook and some more cells in an empty folder, and give each code cell's outputs."""
    monkeypatch.setenv("PYTHONPATH", str(ROOT))

    def outputs(name, *more):
        notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4)
        notebook.cells += map(nbformat.v4.new_code_cell, more)
        NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
        cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
        own = [output for cell in cells[: len(cells) - len(more)] for output in cell.outputs]
        assert not [output.text for output in own if output.get("name") == "stderr"]
        return [cell.outputs for cell in cells]

    return outputs


def printed(*cells):
    return "".join(output.get("text", "") for cell in cells for output in cell)


def shown(*cells):
    return [output.get("data", {}).get("text/html", "") for cell in cells for output in cell]


def plots(*cells):
    """Whether each plot is a map or curves. None may name anything on the network."""
    pages = [html.unescape(page) for page in shown(*cells) if "srcdoc" in page]
    assert not any(re.search("https?://", page) for page in pages)
    return ["map" if '"name": "Image"' in page else "curves" for page in pages]


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_is_plain_python_with_a_title_and_no_outputs(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert notebook.cells[0].source.startswith("# ")
    for cell in notebook.cells:
        if cell.cell_type == "code":
            names = compile(cell.source, path.name, "exec").co_names
            assert ("tab" in names) == ("live" in cell.metadata.get("tags", []))
            assert not cell.outputs


def test_the_first_quench(run):
    own_choice = "import holoviews as hv; hv.extension('matplotlib'); plot(density)"
    own_panel = "import panel as pn; print(pn.Column().design)"
    *cells, live, page, design, chosen = run("first-quench", FETCH_TAB, own_panel, own_choice)
    assert plots(*cells) == ["curves", "map", "curves"]
    golden = (1 + np.sqrt(5)) / 2
    assert f"late value {1 / (1 + golden**2):.10f}" in printed(*cells)
    assert f"relaxation time {1 / (2 * np.log(golden)):.6f}" in printed(*cells)

    (frame,) = shown(live)
    assert re.search(r'<iframe src="http://127.0.0.1:\d+/observables\?.*model=Fibonacci', frame)
    assert "Your own page is on its way" in printed(page) and "bokeh-mathjax" in printed(page)
    assert not re.search('(src|href)="https?://', printed(page))
    assert {output.get("name") for output in page} == {"stdout"}  # the server shows nothing

    assert printed(design) == "None\n"  # Material UI's would need the internet
    assert not plots(chosen) and "data:image/png" in shown(chosen)[-1]


def test_a_gate_of_your_own(run):
    *cells, live, rate = run("own-gate", "print(float(rates.sel(theta=0)))")
    assert plots(*cells) == ["curves", "map"]
    # The orders of Z6, and of the binary octahedral and tetrahedral groups.
    finite = re.findall(r"(\d+)°  dimension (\d+)", printed(*cells))
    assert finite == [("0", "6"), ("90", "48"), ("180", "24")]
    assert "no Hopf algebra was found" in printed(*cells)
    assert 0 < float(printed(rate)) < 2 * np.log(2)
    assert "/entanglement" in shown(live)[0]


def test_a_device_and_a_simulator(run):
    cells = run("device")
    assert plots(*cells) == ["curves", "curves"]
    text = printed(*cells)
    assert "perfect: The means agree" in text and "noisy: The means differ" in text
    # Two cx in a layer, each with p = 0.02, and somewhat more from the other qubits.
    assert 0.04 < float(re.search(r"noisy: .* decay rate is ([\d.]+)", text)[1]) < 0.07
    assert "t = 2.5 for chi = 4; at t = 3.5 for chi = 16" in text  # as for assets/comparisons
