"""The files that take a test to a device."""

from hopfviz.core import work
from hopfviz.device import circuits
from hopfviz.device.benchmark import DeviceTest, to_toml
from hopfviz.experiment.tables import tidy_csv


def folder_of(test: DeviceTest) -> tuple[dict[str, bytes], str]:
    """Each file's content by its name, and a sentence on the longest circuit.

    The circuits' names sort in the order in which ``score`` takes their counts.
    """
    with work.stage(0, 2):
        made = test.circuits()
    with work.stage(1, 2):
        texts = work.each(circuits.qasm, made)
    digits, table = len(str(len(made))), circuits.resources(made, test.times)
    names = [f"{n:0{digits}}-t{t:.10g}.qasm" for n, t in enumerate(test.times, 1)]
    files = dict(zip(names, texts, strict=True)) | {
        "test.toml": to_toml(test),
        "exact.csv": tidy_csv(test.exact()),
        "resources.csv": table.to_csv(lineterminator="\n"),
    }
    most = table.max()
    sentence = (
        f"The longest circuit has {most.two_qubit_gates:,} two-qubit gates and depth "
        f"{most.depth:,}, or {most.two_qubit_depth:,} in two-qubit gates alone."
    )
    return {name: text.encode() for name, text in files.items()}, sentence
