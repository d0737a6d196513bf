"""The families by name, and models from plain data."""

from collections.abc import Iterator, Mapping
from typing import Any

from hopfviz.core.errors import InputError, quoted, suggestion
from hopfviz.models.base import Model


def families() -> dict[str, type[Model]]:
    """Every subclass of ``Model`` whose name has no leading underscore, by name."""
    return {cls.__name__: cls for cls in _descendants(Model) if not cls.__name__.startswith("_")}


def from_spec(spec: Mapping[str, Any]) -> Model:
    """The model that ``Model.to_spec`` describes.

    >>> from_spec({"family": "dihedral", "n": 4}).title
    'Dihedral D4'
    """
    known = families()
    if not isinstance(spec, Mapping):
        raise InputError(f"A model is a table with a 'family', not {quoted(spec)}.", "model")
    if "family" not in spec:
        raise InputError(f"The model has no 'family'. Choose from {', '.join(known)}.", "family")
    family = {name.lower(): cls for name, cls in known.items()}.get(
        str(spec["family"]).strip().lower()
    )
    if family is None:
        advice = suggestion(spec["family"], known)
        raise InputError(f"There is no model family {quoted(spec['family'])}. {advice}", "family")
    return family(**{str(key): value for key, value in spec.items() if key != "family"})


def _descendants(cls: type[Model]) -> Iterator[type[Model]]:
    for child in cls.__subclasses__():
        yield child
        yield from _descendants(child)
