"""The families by name, and models from plain data."""

from collections.abc import Mapping
from typing import Any

from hopfviz.core.errors import InputError, one_of, quoted
from hopfviz.core.plain import key_text
from hopfviz.models.base import Model
from hopfviz.models.definition import latest_families


def families() -> dict[str, type[Model]]:
    """The latest subclass of ``Model`` of each name that has no leading underscore."""
    return {name: cls for name, cls in latest_families().items() if not name.startswith("_")}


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
    family = known[one_of(spec["family"], known, "model family", "family")]
    return family(**{key_text(key): value for key, value in spec.items() if key != "family"})
