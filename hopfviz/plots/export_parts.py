"""The data files of a picture that holds several results, or only part of one."""

import io
import re
import unicodedata
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import xarray as xr

from hopfviz.experiment import tables
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.text import toml_text
from hopfviz.plots.curves import describe
from hopfviz.plots.export import FORMATS, comment, export
from hopfviz.plots.export_caption import Caption, summary

_DIFFERENCE = "difference"


@dataclass(frozen=True)
class Part:
    """An experiment's result under a label. ``where`` are the arguments of ``sel`` for a piece.

    Its sites are numbered lower by ``shift`` than those of the experiment.
    """

    label: str
    experiment: Experiment
    whole: xr.DataArray
    where: dict[str, Any] = field(default_factory=dict)
    shift: int = 0

    @property
    def result(self) -> xr.DataArray:
        """The numbers on show. A coordinate that is drawn replaces the attribute of its name."""
        shown = self.whole.sel(self.where).copy(deep=False)
        shown.attrs = {key: item for key, item in shown.attrs.items() if key not in shown.coords}
        return shown

    @property
    def place(self) -> str:
        """Where a cut runs, such as "site 3"."""
        fixed = {dim: at for dim, at in self.where.items() if isinstance(at, list) and len(at) == 1}
        return ", ".join(describe(dim, at) for dim, [at] in fixed.items())

    def snippet(self) -> str:
        """Python that leaves these numbers in ``result``."""
        where = ", ".join(f"{dim}={places!r}" for dim, places in self.where.items())
        lines = [self.experiment.snippet(), f"result = result.sel({where})\n" * bool(where)]
        renumber = f"result = result.assign_coords(site=result.site - {self.shift})\n"
        return "".join(lines) + renumber * bool(self.shift)


@dataclass(frozen=True)
class Parts:
    """All that a picture holds. It may show the ``difference`` of the first part and the last."""

    parts: Sequence[Part]
    difference: xr.DataArray | None = None

    @property
    def formats(self) -> dict[str, str]:
        """The suffixes, with their names. Each experiment has a file of its own."""
        if len(self.parts) == 1:
            return FORMATS
        zipped = ("zip", "Experiment files (ZIP)")
        return dict(zipped if entry[0] == "toml" else entry for entry in FORMATS.items())

    def caption(self) -> Caption:
        """The text for a picture of them."""
        first = self.parts[0]
        caption = Caption.of(first.experiment, first.whole)
        if len(self.parts) == 1:
            at = f"; at {first.place}" * bool(first.place)
            return caption._replace(summary=caption.summary + at)
        lines = (
            f"({part.label}: {part.whole.attrs.get('model', 'atoms')}) {summary(part.experiment)}"
            for part in self.parts
        )
        methods = "; ".join(dict.fromkeys(part.whole.attrs["method"] for part in self.parts))
        credit = caption.credit.replace(first.whole.attrs["method"], methods)
        return Caption(caption.heading, ". ".join(lines), credit, self._toml())

    def file(self, suffix: str) -> bytes:
        """The content of a data file, an experiment file or a snippet."""
        first = self.parts[0]
        if suffix == "py":
            return (comment(first.whole) + self._snippet() + "print(result)\n").encode()
        if len(self.parts) > 1:
            return {"csv": self._csv, "nc": self._netcdf, "zip": self._archive}[suffix]()
        if suffix == "csv":
            return tables.annotated_csv(
                first.experiment, first.result, _drawn(first.whole)
            ).encode()
        return export(first.experiment, first.result, suffix)

    def _results(self) -> dict[str, xr.DataArray]:
        results = {part.label: part.result for part in self.parts}
        return results if self.difference is None else {_DIFFERENCE: self.difference, **results}

    def _toml(self) -> str:
        return toml_text({"experiments": {p.label: p.experiment.to_dict() for p in self.parts}})

    def _snippet(self) -> str:
        if len(self.parts) == 1:
            return self.parts[0].snippet()
        lines = [f"{part.snippet()}results[{part.label!r}] = result\n" for part in self.parts]
        if self.difference is not None:
            first, last = (f"results[{self.parts[end].label!r}]" for end in (0, -1))
            lines.append(f"results[{_DIFFERENCE!r}] = {first} - {last}\n")
        return "\n".join(["results = {}\n", *lines, "result = results\n"])

    def _csv(self) -> bytes:
        results = self._results()
        pieces = [
            tables.tidy_table(result.expand_dims(experiment=[label]), _drawn(result))
            for label, result in results.items()
        ]
        # As objects, so that whole numbers stay whole in a column that some results lack.
        table = pd.concat([piece.astype(object) for piece in pieces])
        axes = {str(dim) for result in results.values() for dim in ("experiment", *result.dims)}
        table = table[sorted(table.columns, key=lambda name: name not in axes)]
        about = {"results": {label: tables.about(result) for label, result in results.items()}}
        return (tables.commented(self._toml() + toml_text(about)) + tables.csv_text(table)).encode()

    def _netcdf(self) -> bytes:
        """A variable for each result, on axes of its own."""
        variables = {}
        for number, (label, result) in enumerate(self._results().items(), start=1):
            data = tables.classic(result).assign_attrs(label=label)
            names = {name: f"{name}_{number}" for name in (*data.dims, *data.coords)}
            variables[f"result_{number}"] = data.rename(names)
        dataset = xr.Dataset(variables, attrs={"experiments": self._toml()})
        return bytes(dataset.to_netcdf(engine="scipy"))

    def _archive(self) -> bytes:
        with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for number, part in enumerate(self.parts, start=1):
                name = f"{number}-{file_stem(part.label)}.toml"
                archive.writestr(name, export(part.experiment, part.whole, "toml"))
        return file.getvalue()


def _drawn(result: xr.DataArray) -> list[Any]:
    """The coordinates that are no axes, such as each block's ceiling."""
    return [name for name in result.coords if name not in (*result.dims, "refused")]


def file_stem(*texts: str) -> str:
    """Texts as a file's name.

    >>> file_stem("observables.map", "XXZ (J = 0.3)", "site −2")
    'observables-map-xxz-j-0.3-site-minus-2'
    """
    text = unicodedata.normalize("NFKD", " ".join(texts)).lower()
    text = re.sub(r"[-−](?=\d)", " minus ", text).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"(?:[a-z0-9]|(?<=\d)\.(?=\d))+", text))[:100]
