"""The paper's figures, against points of Zhiyuan Wang's own plots (his MIT-licensed notebook)."""

import numpy as np
import pytest

from hopfviz.experiment.presets import paper_figures

FIGURES = paper_figures()


@pytest.mark.parametrize(
    ("name", "place", "value"),
    [
        ("fibonacci-observables", {"operator": "|3⟩⟨3|", "t": 1.5}, 0.60487837125347),
        ("fibonacci-observables", {"operator": "|33⟩⟨21| + h.c.", "t": 2}, -0.2993505407765725),
        ("fibonacci-entropy-5-cells", {"alpha": 50, "t": 3.5}, 3.12365342522622),
        (
            "fibonacci-entropy-large-blocks",
            {"alpha": 3, "cells": 300, "t": 50},
            0.21645691101838324,
        ),
        ("fibonacci-entropy-half-chain", {"alpha": 2, "t": 15}, 10.608337236381649),
    ],
)
def test_a_preset_passes_through_the_authors_point(name, place, value):
    assert FIGURES[name].experiment.run().sel(place).item() == pytest.approx(value, abs=1e-9)


@pytest.mark.parametrize("pair", ["11", "13", "32", "22"])
def test_a_correlation_map_is_exactly_zero_outside_the_light_cone(pair):
    result = FIGURES[f"fibonacci-w{pair}"].experiment.run()
    assert not result.where(abs(result.site) > 4 * result.t, 0).any()
    # Everything inside that is not zero stands well clear of rounding.
    assert np.abs(result.values[result.values != 0]).min() >= result.attrs["noise_floor"] > 0


def test_the_otoc_settles_inside_the_cone_as_the_caption_says():
    result = FIGURES["fibonacci-otoc"].experiment.run().sel(site=0)
    assert abs(result[-1] - result[-3]) < 1e-4 < 0.1 < abs(1 - result[-1])
