"""One module for each tab. A new module here that defines a ``View`` becomes a tab."""

import importlib
import pkgutil

from hopfviz.dashboard.view import View

RESULT = "result"
"""The tab for an experiment that no other can show. It is in the bar only while it is open."""

GROUPS = {
    "Start": ("circuit", "learn"),
    "Infinite chain": ("observables", "correlations", "entanglement", "scrambling"),
    "Systems": ("rydberg", "ring"),
    "Tools": ("algebra", "scan", "benchmark"),
}
"""The tabs under each heading of the bar. Any others come last."""

_ORDER = [name for group in GROUPS.values() for name in group]


def names() -> list[str]:
    """The tabs from left to right."""
    found = {module.name for module in pkgutil.iter_modules(__path__) if module.name[0] != "_"}
    return [name for name in _ORDER if name in found] + sorted(found - {*_ORDER, RESULT})


def view_class(name: str) -> type[View]:
    """The view that a tab's module or package defines."""
    module = importlib.import_module(f"{__name__}.{name}")
    return next(
        item
        for item in vars(module).values()
        if isinstance(item, type)
        and issubclass(item, View)
        and item.__module__.startswith(module.__name__)
    )
