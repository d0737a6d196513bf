"""From a dashboard's settings to the fields of a link, and back.

A bad field is reported and skipped; all the others still apply.

A link leaves out what has its default, so the defaults belong to its version ``v``. To change one,
add a version, and give the links before it the old value.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import param

from hopfviz.core import limits, work
from hopfviz.core.arguments import flag, layer_count, real_number
from hopfviz.core.errors import InputError, exactly_one_of, quoted
from hopfviz.dashboard import tabs
from hopfviz.dashboard.links.address import Fields, read_value, table_fields, write_value
from hopfviz.dashboard.session.runner import as_refusal
from hopfviz.dashboard.session.store import ONE_ATOM, OPENING_MODEL, OPENING_STATE, Store
from hopfviz.dashboard.view import View
from hopfviz.models.base import Model
from hopfviz.models.registry import from_spec
from hopfviz.states.resolve import JUNCTIONS, KINDS, resolve_state

VERSION = "2"
_OPENINGS: dict[str, tuple[str, dict[str, Any], Any, float]] = {
    "1": ("observables", {"family": "Fibonacci"}, ONE_ATOM, 20),
    VERSION: (Store.tab, OPENING_MODEL, OPENING_STATE, Store.t_max),
}
"""The tab, model, state and time span of a link that names none. Version 1 has no field ``v``."""
_OLD_DEFAULTS = {"1": [("entanglement.blocks", True)]}
"""The tabs' settings whose defaults have changed since each version."""

_SHARED = ("v", "tab", "model", "state", "t_max", "theme", "present")
_MOST_PROBLEMS = 6
_LONGEST_SETTING = 10 * limits.TEXT_LENGTH
_MAY_HOLD_A_MODEL = (".experiment", ".pins")


def link_fields(store: Store, views: Mapping[str, View]) -> dict[str, str]:
    """Everything that it takes to bring the same picture back."""
    fields = {"v": VERSION, "tab": store.tab, **table_fields("model", "family", store.model_spec)}
    if isinstance(store.state, str):
        fields["state"] = store.state
    else:
        fields |= table_fields("state", "", store.state)
        fields |= {f"state.{key}": part for key, part in store.state.items() if _is_ket(key, part)}
    fields["t_max"] = f"{store.t_max:.10g}"
    for name, view in views.items():
        for setting, value in view.changed_settings().items():
            is_text = isinstance(view.param[setting], param.String)
            fields[f"{name}.{setting}"] = value if is_text else write_value(value)
    if store.dark:
        fields["theme"] = "dark"
    if store.presenting:
        fields["present"] = "true"
    return fields


class Link:
    """The fields of one link, on their way into a dashboard."""

    def __init__(self, fields: Fields, store: Store, view: Callable[[str], View]):
        self._fields, self._store, self._view = fields, store, view
        self._tabs = [*tabs.names(), tabs.RESULT]
        self._problems = list(fields.problems)
        self._state: Any = None
        self._settings: list[tuple[str, Any]] = [*_OLD_DEFAULTS.get(fields.get("v", "1"), [])]

    def apply(self) -> None:
        """Set the look of the page now, and the rest once it has been read in the background."""
        self._store.loading = True
        tab, self._model, self._opening_state, t_max = _OPENINGS.get(
            self._fields.get("v", "1"), _OPENINGS[VERSION]
        )
        self._store.param.update(tab=tab, t_max=t_max)
        for name, text in self._fields.items():
            if name.partition(".")[0] not in ("model", "state", *self._tabs):
                with self._skipping(name):
                    self._set_shared(name, _short(text))
        self._store.choose_model(self._read, then=self._finish, refused=self._finish)

    @contextmanager
    def _skipping(self, name: str) -> Iterator[None]:
        try:
            yield
        except work.Cancelled:
            raise
        except Exception as error:
            is_refusal = isinstance(error, ValueError | TypeError | OverflowError)  # or Param's own
            self._report(name, str(error if is_refusal else as_refusal(error)))

    def _report(self, name: str, problem: str) -> None:
        self._problems.append(f"{quoted(name)}: {problem[:400]}")

    def _set_shared(self, name: str, text: str) -> None:
        if name == "t_max":
            self._store.t_max = layer_count(read_value(text)) / 2
        elif name == "present":
            self._store.presenting = flag(read_value(text), name)
        elif name == "theme":
            self._store.dark = exactly_one_of(text, ["light", "dark", "default"], "theme") == "dark"
        elif name == "v":
            if text not in _OPENINGS:
                raise InputError("The link is of a version that this hopfviz does not know.")
        elif name == "tab":
            self._store.tab = exactly_one_of(text.lower(), self._tabs, "tab")
        else:
            exactly_one_of(name, _SHARED, "field")

    def _table(self, name: str) -> dict[str, Any]:
        table = {}
        for field, text in self._fields.items():
            if field.startswith(f"{name}."):
                with self._skipping(field):
                    key = field.removeprefix(f"{name}.")
                    table[key] = text if _is_ket(key, text) else read_value(text)
        return table

    def _read(self) -> Model:
        """All the work whose cost depends on the link."""
        for field, text in self._fields.items():
            if field.partition(".")[0] in self._tabs:
                with self._skipping(field):
                    self._settings.append((field, _read_setting(field, text)))
        model = self._build_model()
        is_opening = model.to_spec() == self._model
        self._state = self._opening_state if is_opening else model.default_state
        table, text = self._table("state"), self._fields.get("state", "")
        if table and text:
            self._report("state", "The link also gives the state as a table, which counts.")
        if table or text:
            with self._skipping("state"):
                resolve_state(model, table or text)
                self._state = table or text
        return model

    def _build_model(self) -> Model:
        """Build the model, leaving out each parameter that it refuses."""
        given = {} if "model" in self._fields else self._model
        values = given | self._table("model")
        family = self._fields.get("model", self._model["family"])
        if values.pop("family", family) != family:
            self._report("model.family", "Write the family as model=NAME.")
        while True:
            work.checkpoint()
            try:
                return from_spec({"family": family, **values})
            except work.Cancelled:
                raise
            except Exception as error:
                refusal = as_refusal(error)
            if refusal.field in values:
                self._report(f"model.{refusal.field}", str(refusal))
                del values[refusal.field]
                continue
            self._report("model", str(refusal))
            if values:
                lost = ", ".join(quoted(f"model.{name}") for name in values)
                self._problems.append(f"So these are left out too: {lost[:400]}.")
            if not values or refusal.field == "family":
                return from_spec(self._model)
            values = {}

    def _finish(self, error: InputError | None = None) -> None:
        if error is None:
            self._store.state = self._state
        else:
            self._report("model", f"{error} The state is left out too.")
        for field, value in self._settings:
            tab, _, name = field.partition(".")
            with self._skipping(field):
                _set_setting(self._view(tab), name, value)
        if self._problems:
            shown, more = self._problems[:_MOST_PROBLEMS], len(self._problems) - _MOST_PROBLEMS
            shown += [f"And {more} more."] * (more > 0)
            self._store.notice = "\n".join(["Part of this link was left out.", *shown])


def _short(text: str) -> str:
    if len(text) > _LONGEST_SETTING:
        raise InputError(f"Its value is longer than {_LONGEST_SETTING:,} characters.")
    return text


def _is_ket(key: str, value: object) -> bool:
    """Whether an entry is a typed state, so that 21 means two sites and not a number."""
    typed = isinstance(value, str) and not value.startswith(("[", "{", '"'))
    return typed and any(key in KINDS[kind] for kind in JUNCTIONS)


def _read_setting(field: str, text: str) -> Any:
    tab, _, name = field.partition(".")
    text = text if field.endswith(_MAY_HOLD_A_MODEL) else _short(text)
    declared = tabs.view_class(tab).param
    return (
        text if name in declared and isinstance(declared[name], param.String) else read_value(text)
    )


def _set_setting(view: View, name: str, value: Any) -> None:
    parameter = view.param[exactly_one_of(name, view.settings(), "setting")]
    is_number = isinstance(parameter, param.Number) and value is not None
    if is_number and abs(real_number(value, name)) >= 2**63:
        raise InputError(f"{quoted(value)} is too large.")
    if isinstance(parameter, param.Tuple) and isinstance(value, list):
        value = tuple(value)
    setattr(view, name, value)
