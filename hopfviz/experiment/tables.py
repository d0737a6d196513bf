"""A result as a data file: tidy CSV or NetCDF."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from hopfviz.experiment.description import Experiment
from hopfviz.experiment.text import toml_text


def tidy_csv(result: xr.DataArray) -> str:
    """One column for each dimension, then ``value``, with every digit kept.

    A complex result adds ``value_imag``, and a scan with refused points adds ``refused``.
    """
    return csv_text(tidy_table(result))


def tidy_table(result: xr.DataArray, also: Iterable[Any] = ()) -> pd.DataFrame:
    """The rows of ``tidy_csv``, with a column for each of the coordinates in ``also``."""
    columns = {str(dim): _column(result, dim) for dim in result.dims}
    columns["value"] = result.values.real.ravel()
    if np.iscomplexobj(result.values):
        columns["value_imag"] = result.values.imag.ravel()
    columns |= {str(name): _column(result, name) for name in also}
    if "refused" in result.coords and any(result["refused"].values.flat):
        columns["refused"] = _column(result, "refused")
    return pd.DataFrame({_as_text(name): column for name, column in columns.items()})


def dataset_csv(result: xr.Dataset) -> str:
    """Measured and exact values with their errors, one point to a line."""
    columns = [name for name in ("measured", "exact", "error", "uncertainty") if name in result]
    table = tidy_table(result["measured"]).iloc[:, : result["measured"].ndim]
    for name in columns:
        values = result[name].broadcast_like(result["measured"]).values.ravel()
        table[name] = values.real
        if np.iscomplexobj(values):
            table[f"{name}_imag"] = values.imag
    return csv_text(table)


def csv_text(table: pd.DataFrame) -> str:
    """A tidy table as text."""
    return table.to_csv(index=False, lineterminator="\n")


def _column(result: xr.DataArray, name: Any) -> Any:
    coordinate = result[name].variable
    if coordinate.dtype.kind in "OUT":
        cells = [_as_text(str(value)) for value in coordinate.values.flat]
        coordinate = xr.Variable(coordinate.dims, np.array(cells, object).reshape(coordinate.shape))
    return coordinate.set_dims(dict(result.sizes)).values.ravel()


def _as_text(cell: str) -> str:
    """Mark with an apostrophe what a spreadsheet would take for a formula.

    Some spreadsheets split cells at semicolons or tabs, so the text after those counts too.

    >>> print(_as_text("=1+1"), _as_text("X + Z"))
    '=1+1 X + Z
    """
    return re.sub(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@])""", r"\1'", cell)


def annotated_csv(experiment: Experiment, result: xr.DataArray, also: Iterable[Any] = ()) -> str:
    """``tidy_csv`` under lines that start with #, which hold the experiment, units and version."""
    header = experiment.to_toml() + toml_text({"result": about(result)})
    return commented(header) + csv_text(tidy_table(result, also))


def about(result: xr.DataArray) -> dict[str, Any]:
    """A result's attributes, and the units of its axes."""
    units = {str(dim): result[dim].attrs.get("units", "1") for dim in result.dims}
    return result.attrs | {"axis_units": units}


def commented(header: str) -> str:
    """TOML as the lines above a CSV table."""
    # A separator inside TOML text is escaped where it would start a formula or a quoted cell.
    header = re.sub(r"""\t|[,;](?=["=+\-@]| +[=@])""", lambda m: f"\\u{ord(m[0]):04X}", header)
    return "".join(f"# {line}\n" for line in header.split("\n") if line)


def netcdf(experiment: Experiment, result: xr.DataArray) -> bytes:
    """Classic NetCDF, which every reader opens. The attribute ``experiment`` holds the TOML."""
    data = classic(result).assign_attrs(experiment=experiment.to_toml())
    return bytes(data.to_netcdf(engine="scipy"))


def classic(result: xr.DataArray) -> xr.DataArray:
    """A result in the types that classic NetCDF has.

    Complex numbers are not among them, so they get a last dimension ``complex``: real, imaginary.
    """
    data = result.copy()
    if np.iscomplexobj(result.values):
        data = xr.concat([result.real, result.imag], "complex").transpose(..., "complex")
    for name, coordinate in list(data.coords.items()):
        if coordinate.dtype.kind in "iu" and np.abs(coordinate.values).max() >= 2**31:
            data = data.assign_coords({name: coordinate.astype(float)})
    data.attrs = {
        key: float(value) if isinstance(value, int) and abs(value) >= 2**31 else value
        for key, value in result.attrs.items()
    }
    return data
