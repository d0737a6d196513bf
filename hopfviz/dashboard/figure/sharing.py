"""The entries of a figure's share menu, and their files. Making them belongs in a thread."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hopfviz.core import work
from hopfviz.dashboard.figure.content import Data, as_far_as_possible
from hopfviz.dashboard.figure.picture import Picture
from hopfviz.experiment.description import Experiment
from hopfviz.models.parameters import Angle
from hopfviz.models.registry import families
from hopfviz.plots.export import PICTURES, export_picture
from hopfviz.plots.export_caption import Caption
from hopfviz.plots.export_parts import file_stem
from hopfviz.plots.style import plain as plain_text

_MOST_TIMES, _DIAL_STEPS = 41, 25

Draw = Callable[..., Picture]
"""``draw(data, **options)`` gives the figure's picture for other numbers or options."""


def dials_of(experiment: Experiment) -> dict[str, tuple[str, float, float]]:
    """The angles that can be swept, by their names in an experiment: a label, and both ends."""
    if experiment.model is None:
        is_ring = experiment.arguments.get("atoms") is not None
        return {"theta": ("Angle θ", 0, math.pi / 2)} if is_ring else {}
    family = families().get(experiment.model["family"])
    declared = [family.param[name] for name in family.parameter_names()] if family else []
    return {
        f"model.{entry.name}": (str(entry.label), min(entry.marks), max(entry.marks))
        for entry in declared
        if isinstance(entry, Angle)
    }


def menu(data: Data, picture: Picture, sweeps: bool) -> dict[str, str]:
    """The entries by the ends of their files' names."""
    if picture.parts is None:
        return PICTURES
    formats = dict(picture.parts.formats)
    if sweeps:
        if "t" in data.result.dims and data.result.sizes["t"] > 1:
            formats["t.gif"] = "Time sweep (GIF)"
        for name, (label, *_) in dials_of(data.experiment).items():
            formats[f"{name.removeprefix('model.')}.gif"] = f"{label} sweep (GIF)"
    return formats


def name_of(figure: str, picture: Picture) -> str:
    """The start of its files' names: the figure, the model, and the place of a cut."""
    if picture.parts is None:
        return file_stem(figure)
    model = picture.parts.parts[0].whole.attrs.get("model", "")
    return file_stem(figure, picture.place, str(model))


def file_of(entry: str, data: Data, draw: Draw, plain: Caption) -> bytes:
    """The file for an entry. A picture with no experiment has the caption ``plain``."""
    picture = draw(data)
    caption = picture.parts.caption() if picture.parts else plain
    if entry.endswith(".gif"):
        return _sweep(entry.removesuffix(".gif"), data, draw, caption)
    if entry in PICTURES or picture.parts is None:
        title = f"{caption.heading} at {picture.place}" if picture.place else ""
        return export_picture(
            picture.plot.opts(title=plain_text(title), backend="bokeh"), caption, entry
        )
    return picture.parts.file(entry)


def _sweep(name: str, data: Data, draw: Draw, caption: Caption) -> bytes:
    from hopfviz.plots import export_animation  # Matplotlib is slow to load

    if name != "t":
        key = name if data.experiment.model is None else f"model.{name}"
        label, low, high = dials_of(data.experiment)[key]

        angles = np.linspace(low, high, _DIAL_STEPS).tolist()
        drawn = work.each(lambda angle: draw(_changed(data, {key: angle})), angles)
        pictures = [(f"{label} = {x:.3f}", one.plot) for x, one in zip(angles, drawn, strict=True)]
        caption = drawn[0].parts.caption() if drawn[0].parts else caption
        summary = f"{label} is swept, starting from {caption.summary}"
        return export_animation.sequence(pictures, caption._replace(summary=summary))
    every, picture = data.result["t"].values, draw(data)
    times = every[np.unique(np.linspace(0, len(every) - 1, _MOST_TIMES).round().astype(int))]
    if "t" in picture.axes:
        return export_animation.growing(picture.plot, picture.axes.index("t"), times, caption)
    cuts = [(f"t = {t:g}", draw(data, at=t).plot) for t in times]
    return export_animation.sequence(cuts, caption)


def _changed(data: Data, changes: dict[str, float]) -> Data:
    """The same figure's data at another angle, less any further result of another model."""
    main = as_far_as_possible(data.experiment.replace(changes))
    drawn = {name: one for name, one in data.result.coords.items() if name not in data.result.dims}
    others = {
        name: as_far_as_possible(other.replace(changes))
        for name, other in data.others.items()
        if other.model == data.experiment.model
    }
    return replace(
        main,
        result=main.result.assign_coords(drawn),
        extras={name: one.result for name, one in others.items()},
        others={name: one.experiment for name, one in others.items()},
        end=main.end or data.end,
        shift=data.shift,
    )
