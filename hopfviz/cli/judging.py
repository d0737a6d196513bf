"""The commands that judge others' numbers: ``circuits``, ``score`` and ``compare``."""

from pathlib import Path
from typing import Annotated

import xarray as xr
from cyclopts import Parameter

from hopfviz.cli.computing import check_output
from hopfviz.comparison.deviation import TOLERANCE, deviation
from hopfviz.core.disk import write_whole
from hopfviz.core.errors import InputError, one_of
from hopfviz.device import DeviceTest
from hopfviz.device.benchmark import from_table
from hopfviz.device.folder import folder_of
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.files import read_table
from hopfviz.experiment.progress import progress_bar
from hopfviz.experiment.tables import dataset_csv

Output = Annotated[Path | None, Parameter(alias="-o")]

_AT_EACH_TIME = ("shots", "chi_square", "signal", "signal_error", "blockade_broken", "max_error")


def circuits(file: Path, folder: Path, /) -> None:
    """Write a device test's circuits as OpenQASM 3, with their exact values and gate counts.

    Args:
        file: The test, in TOML.
        folder: Where to put them. It is made if it does not exist. Its test.toml scores them later.
    """
    test = DeviceTest.load(file)
    with progress_bar("circuits"):
        files, sentence = folder_of(test)
    if (saved := folder / "test.toml").exists() and saved.samefile(file):
        del files[saved.name]
    elif saved.exists() and saved.read_bytes() != files[saved.name]:
        raise InputError(f"{folder} holds another test, whose counts need it; choose a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        write_whole(folder / name, content)
        print(folder / name)
    print(f"{sentence} {test.exact().attrs['notes']}".strip())


def score(file: Path, /, *counts: Path, output: Output = None) -> None:
    """Score a device's counts against the exact values.

    Args:
        file: The test, in TOML.
        counts: One JSON file with the counts of all its circuits, or one file for each, in order.
        output: Also write every value to this csv file, or a plot as svg, pdf, png or html.
    """
    _check(output, [file, *counts])
    with progress_bar("score"):
        result = DeviceTest.load(file).score(counts[0] if len(counts) == 1 else list(counts))
    _report(result, output)


def compare(
    file: Path, data: Path, /, *, tolerance: float = TOLERANCE, output: Output = None
) -> None:
    """Compare another program's numbers with the exact result.

    Args:
        file: An experiment or a device test, in TOML.
        data: A CSV file, with columns such as t, site and value.
        tolerance: The largest absolute error that counts as agreement.
        output: Also write every value to this csv file, or a plot as svg, pdf, png or html.
    """
    _check(output, [file, data])
    table = read_table(file)
    is_test = "times" in table and "quantity" not in table
    with progress_bar("compare"):
        exact = from_table(table).exact() if is_test else Experiment.from_dict(table).run()
    _report(deviation(exact, data, tolerance), output)


def _check(output: Path | None, inputs: list[Path]) -> None:
    if output is not None:
        one_of(output.suffix[1:], ("csv", "svg", "pdf", "png", "html"), "file format")
        check_output(output, inputs)


def _report(result: xr.Dataset, output: Path | None) -> None:
    if output is not None:
        write_whole(output, _file(result, output.suffix[1:].lower()))
    table = result[[name for name in _AT_EACH_TIME if name in result]]
    if "t" in table.dims:
        rows = table.to_dataframe()[list(table)]
        rows = (
            rows.unstack([dim for dim in table.dims if dim != "t"]) if len(table.dims) > 1 else rows
        )
        print(rows.to_string(float_format="{:.4g}".format, max_rows=60, max_cols=12), end="\n\n")
    print(f"{result.attrs['summary']}\n{result.attrs['notes']}".strip())


def _file(result: xr.Dataset, suffix: str) -> bytes:
    if suffix == "csv":
        return dataset_csv(result).encode()
    from hopfviz.plots import agreement  # printing needs no plotting library
    from hopfviz.plots.export import export_picture
    from hopfviz.plots.export_caption import Caption

    draw = agreement.error_plot if "t" in result.dims else agreement.values_plot
    caption = Caption(f"{result.attrs['long_name']}, measured and exact", result.attrs["summary"])
    return export_picture(draw(result), caption, suffix)
