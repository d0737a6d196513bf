"""The Rydberg tab without a browser."""

import pytest
from numpy.testing import assert_allclose

import hopfviz as hz
from hopfviz.dashboard.session.store import Store
from hopfviz.dashboard.tabs.rydberg import Rydberg, patterns
from hopfviz.dashboard.tabs.rydberg.readouts import READOUTS


def opened(**settings):
    view = Rydberg(Store(tab="rydberg", t_max=2), **{"atoms": 12, **settings})
    view.__panel__()
    return view


def first_row(view):
    return "".join("tI"[round(n)] for n in view.density.result.values[0])


@pytest.mark.parametrize("ring", [False, True])
def test_presets(ring):
    view = opened(ring=ring)
    rows = ["tttttttttttt", "ItItItItItIt", "IttIttIttItt", "ItItIttttttt", "ttttttIttttt"]
    for view.pattern, row in zip(patterns.PRESETS, rows, strict=True):
        assert first_row(view) == row


@pytest.mark.parametrize("solvable", [False, True])
def test_every_readout_says_its_method(solvable):
    view = opened() if solvable else opened(theta=0.2)
    for view.readout, readout in READOUTS.items():
        assert view.second.frame.status == "ready"
        assert view.second.result.quantity == readout.quantity
        exact = solvable and not readout.needs_ring
        assert ("infinite chain" if exact else "ring of 12 atoms") in view.second.frame.note


def test_a_flip_changes_one_atom_and_rewinds():
    view = opened(pattern="Néel", layer=3)
    view.flip(4)
    assert (first_row(view), view.layer) == ("ItItttItItIt", 0)
    view.param.update(ring=True, atoms=8)
    assert first_row(view) == "ItItttIt"


@pytest.mark.parametrize(("ring", "cause"), [(False, "Atoms 11 and 12"), (True, "seam")])
def test_a_flip_against_the_blockade_is_explained_and_not_applied(ring, cause):
    view = opened(pattern="Period 3", ring=ring)
    view.flip(11)
    assert cause in view.row.refusal["reason"]
    assert view.pattern == "Period 3"


def test_a_ring_that_the_pattern_does_not_fit_keeps_the_last_picture():
    view = opened(pattern="Period 3", ring=True)
    view.atoms = 10
    assert "multiple of 3" in view.store.refusal_of("atoms")
    assert view.row.stale
    assert len(view.row.scene["densities"][0]) == 12


def test_the_player_redraws_no_plot_and_stops_at_the_end():
    view = opened()
    revision = view.density.frame.revision
    assert [view.on_arrow(+1) for _ in range(5)] == [True] * 4 + [False]
    assert view.player.t == 2
    assert_allclose(view.row.scene["densities"], view.density.result, atol=1e-12)
    assert view.density.frame.revision == revision


def test_magnifying_subtracts_the_density_that_the_chain_settles_at():
    view = opened(magnify=True, pattern="All ground")
    late = hz.rydberg_density("t", t_max=100).values[-1, 0]
    [pane] = view.density.canvas.pane
    _, magnified = pane.object.renderers[0].glyph.color_mapper.tags
    assert abs(magnified["centre"] - late) < 1e-12 and magnified["signed"]
    assert "⟨n⟩ − 0.2764" in view.density.shared("svg")().decode()


def test_an_experiment_is_adopted_only_if_the_tab_can_show_it():
    view, given = opened(), {"pattern": "It", "t_max": 2, "atoms": 8, "theta": 0.3, "alpha": 1}
    experiment = hz.Experiment("rydberg_entropy", None, given)
    assert view.adopt(experiment)
    assert view.second.experiment == experiment
    assert not view.adopt(experiment.replace({"alpha": 3}))


def test_the_heading_owns_up_to_a_cut_pattern_and_a_rounded_angle():
    view = opened(pattern="t|" + "Itt" * 5 + "I|t")
    assert "(" not in view.density.frame.heading
    view.param.update(ring=True, theta=view.theta + 1e-4)
    assert "first 12" in view.density.frame.heading and "rounded" in view.density.frame.heading
