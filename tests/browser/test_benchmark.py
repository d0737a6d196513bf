"""The Benchmark tab in a browser."""

import json
import zipfile

from numpy.testing import assert_allclose
from playwright.sync_api import expect
from qiskit import qasm3
from qiskit_aer import AerSimulator

import hopfviz as hz

DROP = """(button, [name, text]) => {
  const dataTransfer = new DataTransfer()
  dataTransfer.items.add(new File([text], name))
  button.dispatchEvent(new DragEvent("drop", {dataTransfer}))
}"""


def test_circuits_out_and_counts_dropped_in(open_page):
    app = open_page("v=2&tab=benchmark&benchmark.qubits=8")
    expect(app.page.get_by_text("simulated, not measured")).to_be_visible()
    with app.redrawing("benchmark.values", "benchmark.errors"):
        app.type("Times", "0.5, 1.5")
    app.page.get_by_role("button", name="Download").click()
    with app.page.expect_download() as started:
        app.page.get_by_role("menuitem", name="Circuits and exact values").click()
    expect(app.page.get_by_text("36 two-qubit gates")).to_be_visible()
    archive = zipfile.ZipFile(started.value.path())
    circuits = [qasm3.loads(archive.read(name).decode()) for name in archive.namelist()[:2]]
    counts = AerSimulator().run(circuits, shots=4000, seed_simulator=2).result().get_counts()

    with app.redrawing("benchmark.values", "benchmark.errors"):
        button = app.page.get_by_role("button", name="Drop counts")
        button.evaluate(DROP, ["aer.json", json.dumps(counts)])
    expect(app.page.get_by_text("agree with 16 exact values")).to_be_visible()
    with app.redrawing("benchmark.values"):
        app.choose("Show", "t = 1.5")
    wall = {"kind": "domain_wall", "left": "(3, 1)", "right": "(1, 3)"}
    score = hz.DeviceTest(hz.XXZ(coupling=0.62), wall, "X", 8, [0.5, 1.5]).score(counts)
    assert_allclose(app.curves("benchmark.values")["measured"][1], score.measured.sel(t=1.5))
    assert "aer.json against XXZ (J = 0.62) on a ring of 8, t = 1.5" in app.text("benchmark.values")
