"""Print every benchmark as a Markdown table, with each baseline from the same run.

uv run --group bench python -m benchmarks [PART ...]
"""

import importlib
import os
import platform
import sys

PARTS = "solver angles models ring rydberg device networks corners dashboard classroom".split()  # noqa: SIM905


def main(names: list[str]) -> int:
    if unknown := [name for name in names if name not in PARTS]:
        print(f"No benchmark is called {unknown[0]!r}; choose from {', '.join(PARTS)}.")
        return 2
    print(f"Python {platform.python_version()} on {os.cpu_count()} {platform.machine()} cores")
    missed = 0
    for name in names or PARTS:
        print(f"\n## {name.capitalize()}\n\n| Work | Measured | Baseline | Target | Met |")
        print("|---|---|---|---|---|")
        for row in importlib.import_module(f"benchmarks.{name}").run():
            print(f"| {' | '.join(row[:4])} | {'yes' if row.met else '**no**'} |", flush=True)
            missed += not row.met
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
