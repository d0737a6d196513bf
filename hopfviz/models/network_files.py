"""Algebra files as networks, and what to say of one that gives no circuit."""

import os

from hopfviz.core.disk import read_bytes
from hopfviz.core.errors import InputError
from hopfviz.models.algebra_format import json_table, partial_from_table
from hopfviz.models.completion import AS_NETWORK
from hopfviz.models.files import file_path, model_content, model_from_bytes
from hopfviz.models.network import Network
from hopfviz.models.network_legs import is_matrices, is_regular, triple_of

_IS_NOT = {
    "prebialgebra": "It is not a bialgebra, even a weak one: the unit or the counit is at fault.",
    "weak bialgebra": "No antipode was found, which a weak Hopf algebra would have.",
    "bialgebra": "No antipode was found, which a Hopf algebra would have.",
}


def load_network(path: str | os.PathLike[str]) -> Network:
    """Read any bialgebra or prebialgebra from an algebra file, which may lack star and antipode.

    Where the file has no ρ or no v, the regular one is taken. A gate's file gives the network of
    its model.

    Args:
        path: The file, in the format of docs/own-gate.md.
    """
    file = file_path(path)
    content = read_bytes(file)
    return _written_out(content, file.name) or model_from_bytes(content, file.name).network


def only_a_network(content: bytes, name: str, refusal: InputError) -> tuple[Network, list[str]]:
    """For a file that was refused as a model: its network, and sentences on what it is not.

    If it is no network either, the ``refusal`` stands.
    """
    try:
        network = _written_out(content, name)
    except InputError:
        network = None
    if network is None:
        raise refusal
    sentences = [
        f"{network.title} is a {network.kind}, so its rectangles and triangles are solvable.",
        _IS_NOT.get(network.kind, ""),
        "" if network.is_semisimple else "It is not semisimple, so no star makes it a C*-algebra.",
        str(refusal)
        if AS_NETWORK in str(refusal)
        else f"It gives no circuit. {refusal} {AS_NETWORK}",
    ]
    return network, [*filter(None, sentences), *network.notes]


def _written_out(content: bytes, name: str) -> Network | None:
    """The network of an algebra file; None for a gate, or for legs that only a model can number."""
    text = model_content(content, name)[0]
    if not isinstance(text, str):
        return None
    file = partial_from_table(json_table(text))
    legs = {"rho": file.rho, "v": file.v}
    if not all(is_regular(leg) or is_matrices(leg, key) for key, leg in legs.items()):
        return None
    notes = tuple(
        f"The file has no {key}, so the regular one is taken."
        for key, leg in legs.items()
        if leg is None
    )
    return Network(triple_of(file.algebra, file.rho, file.v, file.scales), file.algebra.name, notes)
