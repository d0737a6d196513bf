"""A result as a data file: tidy CSV or NetCDF."""

import re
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
    columns = {str(dim): _column(result, dim) for dim in result.dims}
    columns["value"] = result.values.real.ravel()
    if np.iscomplexobj(result.values):
        columns["value_imag"] = result.values.imag.ravel()
    if "refused" in result.coords and any(result["refused"].values.flat):
        columns["refused"] = _column(result, "refused")
    frame = pd.DataFrame({_as_text(name): column for name, column in columns.items()})
    return frame.to_csv(index=False, lineterminator="\n")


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


def annotated_csv(experiment: Experiment, result: xr.DataArray) -> str:
    """``tidy_csv`` under lines that start with #, which hold the experiment, units and version."""
    units = {str(dim): result[dim].attrs.get("units", "1") for dim in result.dims}
    about = {"result": result.attrs | {"axis_units": units}}
    header = experiment.to_toml() + toml_text(about)
    # A separator inside TOML text is escaped where it would start a formula or a quoted cell.
    header = re.sub(r"""\t|[,;](?=["=+\-@]| +[=@])""", lambda m: f"\\u{ord(m[0]):04X}", header)
    return "".join(f"# {line}\n" for line in header.split("\n") if line) + tidy_csv(result)


def netcdf(experiment: Experiment, result: xr.DataArray) -> bytes:
    """Classic NetCDF, which every reader opens. The attribute ``experiment`` holds the TOML.

    The format has no complex numbers, so they get a last dimension ``complex``: real, imaginary.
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
    return bytes(data.assign_attrs(experiment=experiment.to_toml()).to_netcdf(engine="scipy"))
