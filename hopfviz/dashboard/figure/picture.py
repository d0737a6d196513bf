"""What a figure shows: its result with its pins, as a picture and as labelled numbers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import holoviews as hv

from hopfviz.core.errors import InputError
from hopfviz.dashboard.figure.content import Data
from hopfviz.dashboard.figure.pins import Pin
from hopfviz.plots.comparison import difference, differences, facts_of, pinned_lines, with_pinned
from hopfviz.plots.cuts import EXCERPT, excerpt, selection
from hopfviz.plots.export_parts import Part, Parts
from hopfviz.plots.reach import with_reach


@dataclass(frozen=True)
class Picture:
    """A HoloViews ``plot``, the ``parts`` in it if it shows results, and a label for each pin."""

    plot: Any
    parts: Parts | None = None
    labels: list[str] = field(default_factory=list)
    note: str = ""

    @property
    def place(self) -> str:
        """Where a cut runs, such as "t = 2"."""
        return self.parts.parts[0].place if self.parts else ""

    @property
    def first(self) -> Any:
        """The plot's first element, which says what kind it is."""
        return self.plot.traverse(lambda part: part, [hv.Element])[0]

    @property
    def axes(self) -> list[str]:
        """The names of what runs across and upwards."""
        return [dimension.name for dimension in self.first.dimensions()[:2]]

    @property
    def is_map(self) -> bool:
        return isinstance(self.first, hv.Image | hv.QuadMesh)

    @property
    def is_curves(self) -> bool:
        return isinstance(self.first, hv.Curve | hv.Scatter)


def excerpt_of(options: dict[str, Any]) -> dict[str, Any]:
    """Those of a picture's options that pick the part of its result to show."""
    return {name: options[name] for name in EXCERPT if name in options}


def compose(
    data: Data, pins: Sequence[Pin], draw: Callable[..., Any], options: dict[str, Any]
) -> Picture:
    """Draw a result. Pinned curves are laid over it, and a pinned map may be subtracted."""
    if data.experiment is None:
        return Picture(draw(data.result, **data.extras, **options), note=data.note)
    if data.shift:
        extras = {key: _renumbered(one, data.shift) for key, one in data.extras.items()}
        data = replace(data, result=_renumbered(data.result, data.shift), extras=extras)
    where, part = excerpt_of(options), options.get("part", "real")
    pins = [_checked(pin, lambda one: selection(one.found[""].result, **one.where)) for pin in pins]
    name, *labels = _labels([Pin({"": data}, where), *pins])
    result, minus, note = data.result, None, data.note
    for number, pin in enumerate(pins):
        if pin.subtract and minus is None:
            pins[number] = pin = _checked(
                pin, lambda p: difference(data.result, p.found[""].result)
            )
            if not pin.problem:
                result, minus = difference(result, pin.found[""].result), number
                note += f" The difference: {name}, less {labels[number]}."
    picture = Picture(draw(result, **data.extras, **options))

    drawn = {}
    if picture.is_curves and minus is None:

        def lines_of(pin: Pin) -> Any:
            found = {_spoken(key): one.result for key, one in pin.found.items()}
            cut = {key: excerpt(one, part=part, **pin.where) for key, one in found.items()}
            return pinned_lines(cut, picture.axes[0])

        pins = [_checked(pin, lines_of) for pin in pins]
        drawn = {n: lines_of(pin) for n, pin in enumerate(pins) if not pin.problem}
    plot = picture.plot
    if drawn:
        plot = with_pinned(plot, name, {labels[number]: drawn[number] for number in drawn})
        names = {one.result.attrs["long_name"] for n in drawn for one in [data, pins[n].found[""]]}
        if len(names) > 1:
            plot = plot.opts(ylabel="value", backend="bokeh")

    kept = selection(result, **where)
    own = name if drawn or minus is not None else data.experiment.quantity.replace("_", " ")
    parts = [Part(own, data.experiment, data.result, kept, data.shift)]
    parts += [
        Part(_spoken(key), one, data.extras[key], {}, data.shift)
        for key, one in data.others.items()
    ]
    for number in drawn if minus is None else [minus]:
        for key, one in pins[number].found.items():
            label = ", ".join(filter(None, [labels[number], _spoken(key)]))
            at = selection(one.result, **pins[number].where) if minus is None else kept
            parts.append(Part(label, one.experiment, one.result, at))
    note += "".join(
        f" Pin {number} is left out. {pin.problem}"
        for number, pin in enumerate(pins, start=1)
        if pin.problem
    )
    return Picture(
        with_reach(plot, data.end) if data.end else plot,
        Parts(parts, None if minus is None else result.sel(kept)),
        labels,
        note.strip(),
    )


def _renumbered(result: Any, shift: int) -> Any:
    return result.assign_coords(site=result["site"].copy(data=result["site"].values - shift))


def _checked(pin: Pin, use: Callable[[Pin], object]) -> Pin:
    """The pin, or if it cannot be used like this, the reason."""
    try:
        if not pin.problem:
            use(pin)
    except InputError as error:
        return replace(pin, problem=str(error))
    return pin


def _spoken(name: str) -> str:
    return name.replace("_", " ")


def _labels(pins: Sequence[Pin]) -> list[str]:
    """What sets each apart. One with a problem goes by its number."""
    if len(pins) == 1:
        return [""]
    usable = {number: pin for number, pin in enumerate(pins) if not pin.problem}
    facts = []
    for pin in usable.values():
        data = pin.found[""]
        facts.append(facts_of(data.experiment, excerpt(data.result, **pin.where)))
        facts[-1]["simulated"] = data.is_simulated, "simulated" * data.is_simulated
    found = dict(zip(usable, differences(facts), strict=True))
    return [found.get(number, f"pin {number}") for number in range(len(pins))]
