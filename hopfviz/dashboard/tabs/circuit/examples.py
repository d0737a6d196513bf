"""The strip of examples under the picture. Their thumbnails are computed, like all else."""

import base64
import functools
import io
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import param
from PIL import Image, ImageColor

from hopfviz.dashboard.session.requests import experiment_of, result_of
from hopfviz.dashboard.session.store import ONE_ATOM, OPENING_MODEL, OPENING_STATE, Store
from hopfviz.dashboard.tabs.circuit.scene import request
from hopfviz.dashboard.workarounds import Component, drawn_by
from hopfviz.plots.maps import shading
from hopfviz.plots.style import palette

_FIBONACCI = {"family": "Fibonacci"}
_USUAL = {"shows": "chain", "op": "X", "centre": 0, "cells": 6, "strength": 0.0}


@dataclass(frozen=True)
class Example:
    """All the settings of the tab, and what to look for."""

    caption: str
    model: dict[str, Any]
    state: Any
    t_max: float
    changes: dict[str, Any] = field(default_factory=dict)

    @property
    def settings(self) -> dict[str, Any]:
        return _USUAL | self.changes


def _defect(background: str, defect: str) -> dict[str, str]:
    return {"kind": "defect", "background": background, "defect": defect}


EXAMPLES = {
    "Domain wall": Example(
        "Spins that lean up meet spins that lean down. The gates turn each spin as it crosses the "
        "others, which makes the stripes. In the V above site 0, spins have met both kinds.",
        OPENING_MODEL,
        OPENING_STATE,
        Store.t_max,
    ),
    "The bricks": Example(
        "Each bar is a gate on two neighbours. One flipped qubit flips all that cross its path.",
        {"family": "Dihedral", "n": 3},
        _defect("1", "10"),
        3,
        {"op": "Z"},
    ),
    "Blockade": Example(
        "One excited Rydberg atom keeps its neighbours from being excited: the blockade. Soon "
        "every atom is excited 27.6% of the time.",
        _FIBONACCI,
        ONE_ATOM,
        6,
        {"op": "|2><2|"},
    ),
    "Revival": Example(
        "On a ring of twelve, the excited atom dissolves. It reappears on the far side at t = 15, "
        "and where it began at t = 30.",
        _FIBONACCI,
        ONE_ATOM,
        32,
        {"op": "|2><2|", "shows": "ring"},
    ),
    "Scrambling": Example(
        "The OTOC is 1 where a kick at site 0 cannot yet be felt, and falls as the kick is spread "
        "over ever more atoms.",
        _FIBONACCI,
        ONE_ATOM,
        12,
        {"op": "|1><1| - |2><2| + |3><3|", "shows": "scrambling"},
    ),
    "Slow angle": Example(
        "Each crossing turns a spin a little. One flipped control reverses the turning, and the "
        "stripes bend upright behind it.",
        {"family": "InfiniteDihedral", "angle": 0.2},
        _defect("+ 1", "+ 0"),
        16,
    ),
    "Two walls": Example(
        "A stretch of spins that lean down, among spins that lean up. The two light cones cross.",
        {"family": "XXZ", "coupling": 0.64},
        _defect("(3, 1)", " ".join(["(1, 3)"] * 16)),
        16,
        {"centre": 8},
    ),
    "Two beams": Example(
        "Half of these sideways spins run left and half run right. They fade while they cross each "
        "other, and then turn steadily.",
        {"family": "XXZ", "coupling": 0.62},
        _defect("0", " ".join("+" * 16)),
        14,
        {"centre": 8},
    ),
    "Solitons": Example(
        "Left-movers keep their state, and turn every right-mover that they meet.",
        {"family": "Soliton", "angle0": 0.2, "angle1": 0.35, "tilt": 1.1},
        {"kind": "domain_wall", "left": "0", "right": "1"},
        12,
        {"op": "Z"},
    ),
    "No algebra": Example(
        "A small random change of the gate, and nothing collapses. The picture of the solvable "
        "gate stays as a ghost.",
        OPENING_MODEL,
        OPENING_STATE,
        8,
        {"strength": 0.3},
    ),
}


@functools.cache
def thumbnail(name: str) -> str:
    """An example's exact picture, as the address of an image with a pixel for each site."""
    example = EXAMPLES[name]
    settings = example.settings
    strength = settings.pop("strength")
    asked = request(example.model, example.state, example.t_max, **settings)
    shaded = shading(result_of(experiment_of(asked)))
    colours = np.array([ImageColor.getrgb(colour) for colour in palette(shaded.scale.signed)])
    shades = np.interp(shaded.values, shaded.scale.limits, (0, len(colours) - 1))
    pixels = colours[shades.round().astype(int)]
    if strength:  # what is left of it is a ghost
        pixels[7:] = 200 + 0.22 * pixels[7:]
    Image.fromarray(pixels[::-1].clip(0, 255).astype(np.uint8)).save(file := io.BytesIO(), "PNG")
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"


@drawn_by(Path(__file__).with_suffix(".js"))
class Strip(Component):
    """A button for each example. A click arrives as a message that holds its name."""

    thumbnails = param.Dict(dict.fromkeys(EXAMPLES, ""))
    chosen = param.String()
