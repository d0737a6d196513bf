"""The commands that compute: ``run`` and ``figures``."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import numpy as np
from cyclopts import Parameter

from hopfviz.core.disk import require_writable, write_whole
from hopfviz.core.errors import InputError
from hopfviz.core.work import stage
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.files import named_files
from hopfviz.experiment.presets import paper_figures
from hopfviz.experiment.progress import progress_bar
from hopfviz.experiment.running import run_scan
from hopfviz.experiment.tables import tidy_csv


def run(
    file: Path,
    /,
    *,
    output: Annotated[Path | None, Parameter(alias="-o")] = None,
    journal: Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> None:
    """Run an experiment file, and print the result as CSV.

    Args:
        file: The experiment, in TOML.
        output: Write here instead. The suffix picks the format: csv, nc, svg, pdf, png, html, toml
            or py. A scan that is stopped on its way to this file resumes when it is run again.
        journal: Keep each point of a scan in this file, and resume from it.
        workers: How many local processes a scan uses. The default is one for each core.
        scheduler: Run a scan on the Dask cluster at this address.
    """
    experiment = Experiment.load(file)
    if not experiment.scan and (journal or workers is not None or scheduler):
        raise InputError(f"--journal, --workers and --scheduler need a [scan] table in {file}.")
    partial = None
    if output is not None:
        from hopfviz.plots.export import export, format_name  # printing needs no plotting library

        format_name(output.suffix)
        check_output(output, [file, *(named_files(file) if file.is_file() else []), journal])
        if experiment.scan and journal is None:
            journal = partial = output.with_name(output.name + ".partial")

    with progress_bar(experiment.quantity):
        if experiment.scan:
            result = run_scan(experiment, journal, workers, scheduler, warn=say)
        else:
            result = experiment.run()
    if output is None:
        sys.stdout.write(tidy_csv(result))
    else:
        write_whole(output, export(experiment, result, output.suffix))
    if partial is not None:
        partial.unlink(missing_ok=True)
    if experiment.scan and (reasons := [why for why in np.ravel(result["refused"]) if why]):
        count = f"{len(reasons):,} of {result['refused'].size:,} points"
        say(f"{count} refused. The first: {reasons[0]}")


def say(message: str) -> None:
    """Print a message as one line on stderr."""
    print("hopfviz:", *message.split(), file=sys.stderr)


def check_output(output: Path, inputs: Iterable[Path | None]) -> None:
    """Find out before the work, and not after it, that the result cannot be saved."""
    require_writable(output)
    for path in (path.expanduser() for path in inputs if path is not None):
        one_file = path.exists() and output.exists() and path.samefile(output)
        if one_file or os.path.realpath(path) == os.path.realpath(output):
            raise InputError(f"The result would overwrite {output}; choose another name.")


def figures(folder: Path, /, *, formats: str = "pdf,png,csv,toml") -> None:
    """Make every results figure of the paper, with its data and its experiment file.

    Args:
        folder: Where to put them. It is made if it does not exist.
        formats: Any of csv, nc, svg, pdf, png, html, toml and py, joined by commas.
    """
    from hopfviz.plots.export import export, format_name

    suffixes = [format_name(name.strip()) for name in formats.split(",")]
    folder.mkdir(parents=True, exist_ok=True)
    presets = paper_figures()
    written = []
    with progress_bar("figures"):
        for index, (name, figure) in enumerate(presets.items()):
            with stage(index, len(presets)):
                result = figure.experiment.run()
            for suffix in suffixes:
                written.append(folder / f"{name}.{suffix}")
                write_whole(written[-1], export(figure.experiment, result, suffix, **figure.look))
    print(*written, sep="\n")
