"""Device tests of 100 qubits: their exact values, and the score of their counts."""

from collections.abc import Iterator

import hopfviz as hz
from benchmarks.report import Row, cold, duration, within
from hopfviz.device.imitation import imitated_counts

TIMES = range(5, 51, 5)
STATE = hz.product_state([3, 4j], [1, 1])


def run() -> Iterator[Row]:
    tests = {
        "100 qubits of D₃": lambda: hz.DeviceTest(hz.Dihedral(), STATE, "X", 100, TIMES),
        "100 atoms": lambda: hz.DeviceTest.rydberg("It", 100, TIMES),
        "100 atoms with a domain wall": lambda: hz.DeviceTest.rydberg("It|t", 100, TIMES),
    }
    for name, make in tests.items():
        yield within(f"Exact values of {name}, ten times to t = 50", lambda m=make: m().exact(), 10)

    test = hz.DeviceTest(hz.Dihedral(), STATE, "X", 100, [2])
    (counts,) = imitated_counts(test, 0.05, shots=100_000)
    plain, _ = cold(
        lambda: [sum(n for key, n in counts.items() if key[k] == "1") for k in range(100)], 3
    )
    in_hex = {hex(int(key, 2)): n for key, n in counts.items()}
    for form, table in ("bit strings", counts), ("hex", in_hex):
        seconds, _ = cold(lambda table=table: test.score(table))
        yield Row(
            f"Score of 100,000 shots of 100 qubits, as {form}",
            f"{duration(seconds)} ({plain / seconds:.1f}×)",
            f"{duration(plain)} for the means alone by a plain loop",
            "1 s",
            seconds <= 1,
        )
