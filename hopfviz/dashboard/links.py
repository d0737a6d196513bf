"""From a dashboard's settings to the fields of a link, and back.

A bad field is reported and skipped; all the others still apply.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import param

from hopfviz.core.arguments import flag, layer_count, real_number
from hopfviz.core.errors import InputError, quoted, suggestion
from hopfviz.dashboard import tabs
from hopfviz.dashboard.address import read_value, table_fields, write_value
from hopfviz.dashboard.store import OPENING_MODEL, OPENING_STATE, Store
from hopfviz.dashboard.view import View
from hopfviz.models.base import Model
from hopfviz.models.registry import from_spec
from hopfviz.states.resolve import resolve_state

_SHARED = ("tab", "model", "state", "t_max", "theme", "present")
_MOST_PROBLEMS = 6


def link_fields(store: Store, views: Mapping[str, View]) -> dict[str, str]:
    """Everything that it takes to bring the same picture back."""
    fields = {"tab": store.tab, **table_fields("model", "family", store.model_spec)}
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

    def __init__(self, fields: Mapping[str, str], store: Store, view: Callable[[str], View]):
        self._fields, self._store, self._view = dict(fields), store, view
        self._problems: list[str] = []
        self._state: Any = None

    def apply(self) -> None:
        """Set the look of the page now, and the rest once the model is built."""
        self._store.loading = True
        for name, text in self._fields.items():
            if name.partition(".")[0] not in ("model", "state", *tabs.names(), tabs.RESULT):
                with self._skipping(name):
                    self._set_shared(name, text)
        self._store.choose_model(self._build_model, then=self._finish)

    @contextmanager
    def _skipping(self, name: str) -> Iterator[None]:
        try:
            yield
        except (ValueError, TypeError, OverflowError) as error:  # InputError, or Param's own
            self._problems.append(f"{quoted(name)}: {str(error)[:300]}")

    def _set_shared(self, name: str, text: str) -> None:
        if name == "t_max":
            self._store.t_max = layer_count(read_value(text)) / 2
        elif name == "present":
            self._store.presenting = flag(read_value(text), name)
        elif name == "theme":
            self._store.dark = _one_of(text, ["light", "dark", "default"], "theme") == "dark"
        elif name == "tab":
            self._store.tab = _one_of(text.lower(), [*tabs.names(), tabs.RESULT], "tab")
        else:
            _one_of(name, list(_SHARED), "field")

    def _table(self, name: str) -> dict[str, Any]:
        table = {}
        for field, text in self._fields.items():
            if field.startswith(f"{name}."):
                with self._skipping(field):
                    key = field.removeprefix(f"{name}.")
                    table[key] = text if _is_ket(key, text) else read_value(text)
        return table

    def _build_model(self) -> Model:
        """Build the model, leaving out each parameter that it refuses, and check the state."""
        spec = {"family": self._fields.get("model", OPENING_MODEL["family"])}
        spec = self._table("model") | spec
        while True:
            try:
                model = from_spec(spec)
                break
            except InputError as error:
                if error.field in spec.keys() - {"family"}:
                    self._problems.append(f"{quoted(f'model.{error.field}')}: {error}")
                    del spec[str(error.field)]
                else:
                    self._problems.append(f"'model': {error}")
                    bare = len(spec) == 1 or error.field == "family"
                    spec = dict(OPENING_MODEL) if bare else {"family": spec["family"]}
        self._state = OPENING_STATE if model.to_spec() == OPENING_MODEL else model.default_state
        if state := self._table("state") or self._fields.get("state"):
            with self._skipping("state"):
                resolve_state(model, state)
                self._state = state
        return model

    def _finish(self) -> None:
        self._store.state = self._state
        for field, text in self._fields.items():
            tab, _, name = field.partition(".")
            if tab in (*tabs.names(), tabs.RESULT):
                with self._skipping(field):
                    _set_setting(self._view(tab), name, text)
        if self._problems:
            shown = self._problems[:_MOST_PROBLEMS]
            self._store.notice = "\n".join(["Part of this link was left out.", *shown])


def _is_ket(key: str, value: object) -> bool:
    """Whether an entry is a typed state, so that 21 means two sites and not a number."""
    typed = isinstance(value, str) and not value.startswith(("[", "{", '"'))
    return typed and key in ("left", "right", "middle", "background", "defect")


def _one_of(word: str, choices: list[str], what: str) -> str:
    if word not in choices:
        raise InputError(f"There is no {what} {quoted(word)}. {suggestion(word, choices)}")
    return word


def _set_setting(view: View, name: str, text: str) -> None:
    parameter = view.param[_one_of(name, list(view.settings()), "setting")]
    value = text if isinstance(parameter, param.String) else read_value(text)
    if isinstance(parameter, param.Number) and value is not None:
        real_number(value, name)
    if isinstance(parameter, param.Tuple) and isinstance(value, list):
        value = tuple(value)
    setattr(view, name, value)
