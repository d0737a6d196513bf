"""The initial patterns on offer, and what a click on an atom makes of one."""

from hopfviz.core.errors import InputError
from hopfviz.rydberg.pattern import Pattern, check_blockade, read_pattern

PRESET_FOR = {"t": "All ground", "It": "Néel", "Itt": "Period 3"}
PRESET_FOR |= {"It|t": "Domain wall", "t|I|t": "Defect"}
PRESETS = tuple(PRESET_FOR.values())


def centre(atoms: int) -> int:
    """An even atom in the middle of the row."""
    return atoms // 4 * 2


def chosen(setting: str, atoms: int, ring: bool) -> Pattern:
    """The pattern that a preset's name, or a pattern's own text, means for a row of atoms."""
    texts = {name: text for text, name in PRESET_FOR.items()}
    # Junctions move to the centre.
    texts["Domain wall"] = f"It|{('It' * atoms)[: centre(atoms)].ljust(atoms, 't')}|t"
    texts["Defect"] = f"t|{('t' * centre(atoms) + 'I').ljust(atoms, 't')}|t"
    pattern = read_pattern(texts.get(setting, setting))
    if ring and len(pattern.middle) > atoms:
        return _with_ring(pattern, pattern.middle[:atoms])
    return pattern


def is_cut(setting: str, atoms: int, ring: bool) -> bool:
    """Whether ``chosen`` leaves out atoms for which the ring has no room."""
    return chosen(setting, atoms, ring).middle != chosen(setting, atoms, False).middle


def flipped(pattern: Pattern, atom: int, atoms: int, ring: bool) -> Pattern:
    """The pattern with one atom flipped, or an ``InputError`` if the blockade forbids that."""
    row = pattern.on_ring(atoms) if ring else pattern.row(0, max(atoms, len(pattern.middle)))
    row = row[:atom] + ("t" if row[atom] == "I" else "I") + row[atom + 1 :]
    check_blockade(row, ring=ring)
    return _with_ring(pattern, row) if ring else _with_middle(pattern, row)


def _with_middle(pattern: Pattern, row: str) -> Pattern:
    return read_pattern(f"{pattern.left}|{row}|{pattern.right}")


def _with_ring(pattern: Pattern, row: str) -> Pattern:
    """A ring has no use for the two sides, but keep them for the infinite chain if they fit."""
    try:
        return _with_middle(pattern, row)
    except InputError:
        return Pattern("t", row, "t")
