"""A lesson file: a TOML header between two lines of +++, and then Markdown."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hopfviz.core.arguments import real_number
from hopfviz.core.disk import plain_lines
from hopfviz.core.errors import InputError, quoted, require_known, suggestion
from hopfviz.dashboard.tabs.learn.figures import checked_look
from hopfviz.dashboard.tabs.learn.prose import lesson_html
from hopfviz.experiment import fields
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.presets import paper_figures
from hopfviz.experiment.text import toml_table

_LONGEST_LESSON = 50_000
_MOST_CONTROLS, _MOST_CHOICES = 4, 20
_KEYS = ("format", "title", "experiment", "figure", "heading", "caption", "look", "control", "code")
_CONTROL_KEYS = ("label", "key", "from", "to", "step", "choices", "arrows")


@dataclass(frozen=True)
class Slider:
    """A number to try, which sets ``key``. With ``arrows`` the arrow keys move it."""

    label: str
    key: str
    low: float
    high: float
    step: float
    default: float
    arrows: bool

    def value(self, given: object) -> float:
        """A value from a link as one on the slider, or else the default."""
        if not (isinstance(given, int | float) and self.low <= given <= self.high):
            given = self.default
        stepped = round(self.default + self.step * round((given - self.default) / self.step), 9)
        number = min(max(stepped, self.low), self.high)
        return int(number) if number == int(number) else number

    def changes(self, given: object) -> dict[str, Any]:
        return {self.key: self.value(given)}


@dataclass(frozen=True)
class Menu:
    """Named choices, each of which sets some keys. The first is the default."""

    label: str
    choices: dict[str, dict[str, Any]]

    def value(self, given: object) -> str:
        """A value from a link as one on the menu, or else the default."""
        return (
            given if isinstance(given, str) and given in self.choices else next(iter(self.choices))
        )

    def changes(self, given: object) -> dict[str, Any]:
        return self.choices[self.value(given)]


@dataclass(frozen=True)
class Lesson:
    """One page of the Learn tab. ``source`` is the text of its file, if it has one."""

    title: str
    html: str
    experiment: Experiment
    figure: str = "plot"
    heading: str = ""
    caption: str = ""
    look: dict[str, Any] = field(default_factory=dict)
    controls: tuple[Slider | Menu, ...] = ()
    source: str = ""

    def tried(self, values: Mapping[str, object]) -> tuple[Experiment, dict[str, Any]]:
        """The experiment and the look of its figure, with the controls at these values."""
        changes: dict[str, Any] = {}
        for control in self.controls:
            changes |= control.changes(values.get(control.label))
        look = {key[5:]: changes.pop(key) for key in [*changes] if key.startswith("look.")}
        experiment = self.experiment.replace(changes)
        if experiment.scan:
            raise InputError("A lesson shows one experiment; turn the [scan] into a [[control]].")
        return experiment, checked_look(self.figure, experiment.quantity, self.look | look)


def read_lesson(text: str, folder: Path) -> Lesson:
    """A lesson from the text of its file. An experiment file that it names is in ``folder``."""
    if len(text) > _LONGEST_LESSON:
        raise InputError(f"A lesson has at most {_LONGEST_LESSON:,} characters; split it in two.")
    parts = re.split(r"(?m)^\+\+\+ *$", plain_lines(text), maxsplit=2)
    if len(parts) < 3 or parts[0].strip():
        raise InputError("A lesson starts with a header between two lines of +++.")
    header = _table(toml_table(parts[0] + parts[1]), _KEYS, "The header")
    fields.require_format(header.get("format", fields.FORMAT), "The lesson")
    title = _text(header, "title")
    experiment, look = _experiment(header.get("experiment"), folder)
    look |= fields.table(header.get("look", {}), "look")
    tables = header.get("control", [])
    if not isinstance(tables, list) or len(tables) > _MOST_CONTROLS:
        raise InputError(f"A lesson has up to {_MOST_CONTROLS} controls, each under [[control]].")
    start = experiment.to_dict() | {"look": look}
    lesson = Lesson(
        title,
        lesson_html(title, parts[2], _text(header, "code", "")),
        experiment,
        _text(header, "figure", "plot"),
        _text(header, "heading", ""),
        _text(header, "caption", ""),
        look,
        tuple(_control(table, start) for table in tables),
        text,
    )
    _try_controls(lesson)
    return lesson


def _try_controls(lesson: Lesson) -> None:
    """Find a mistyped key now, and not in front of the class."""
    if len({control.label for control in lesson.controls}) < len(lesson.controls):
        raise InputError("Two controls have the same label; rename one.")
    lesson.tried({})
    for control in lesson.controls:
        for value in control.choices if isinstance(control, Menu) else (control.low, control.high):
            lesson.tried({control.label: value})


def _experiment(entry: object, folder: Path) -> tuple[Experiment, dict[str, Any]]:
    """The experiment that a header names or spells out, and the look that comes with it."""
    if isinstance(entry, dict):
        return Experiment.from_dict(entry), {}
    if not isinstance(entry, str):
        raise InputError(
            "The header needs an experiment: a table [experiment], or the name of a .toml file "
            "or of one of the paper's figures."
        )
    if entry.lower().endswith(".toml"):
        return Experiment.load(folder / entry), {}
    figures = paper_figures()
    if entry not in figures:
        raise InputError(f"The paper has no figure {quoted(entry)}. {suggestion(entry, figures)}")
    return figures[entry].experiment, dict(figures[entry].look)


def _control(entry: object, start: dict[str, Any]) -> Slider | Menu:
    table = _table(entry, _CONTROL_KEYS, "A control")
    label = _text(table, "label")
    if "choices" in table:
        choices = table["choices"]
        if not isinstance(choices, dict) or not 0 < len(choices) <= _MOST_CHOICES:
            raise InputError(
                f"The menu {quoted(label)} needs a table of 1 to {_MOST_CHOICES} named choices."
            )
        if "key" in table:
            return Menu(label, {name: {_text(table, "key"): it} for name, it in choices.items()})
        return Menu(label, {name: fields.table(it, name) for name, it in choices.items()})
    key = _text(table, "key")
    default: Any = start
    for name in key.split("."):
        default = default.get(name) if isinstance(default, dict) else None
    span = {"from": None, "to": None, "step": 1} | table
    low, high, step = (
        real_number(span[name], f"In the slider {quoted(label)}, {name!r}")
        for name in ("from", "to", "step")
    )
    if not 0 < step <= high - low:
        raise InputError(f"The slider {quoted(label)} needs from < to, and a step that fits.")
    if not isinstance(default, int | float) or not low <= default <= high:
        raise InputError(
            f"The slider {quoted(label)} starts at the value of {quoted(key)}, so the header must "
            f"set that to a number from {low:g} to {high:g}."
        )
    return Slider(label, key, low, high, step, default, table.get("arrows") is True)


def _table(entry: object, known: tuple[str, ...], owner: str) -> dict[str, Any]:
    table = fields.table(entry, owner)
    require_known(table, known, owner)
    return table


def _text(table: Mapping[str, Any], key: str, default: str | None = None) -> str:
    value = table.get(key, default)
    if not isinstance(value, str) or (default is None and not value.strip()):
        raise InputError(f'A line such as {key} = "…" is missing, or is not text in quotes.')
    return value
