"""TeNPy's infinite MPS, judged by TeNPy's own gates and expectation values."""

import numpy as np
import pytest
from tenpy.algorithms import dmrg
from tenpy.linalg import np_conserved as npc
from tenpy.models.spins import SpinChain
from tenpy.models.tf_ising import TFIChain
from tenpy.networks.mps import MPS
from tenpy.networks.purification_mps import PurificationMPS
from tenpy.networks.site import BosonSite, SpinHalfSite, SpinSite

import hopfviz as hz
from tests.zoo import in_random_basis

D3 = hz.Dihedral()
SPIN = SpinHalfSite(conserve=None)


def product(site, labels, bc="infinite"):
    return MPS.from_product_state([site] * len(labels), labels, bc, unit_cell_width=len(labels))


def random_mps(cell):
    """Complex tensors in no canonical form."""
    arrays = np.random.default_rng(cell).normal(size=(cell, 2, 3, 3, 2)) @ [1, 1j]
    psi = MPS.from_Bflat([SPIN] * cell, arrays, bc="infinite", form=None, unit_cell_width=cell)
    for i, array in enumerate(arrays):
        psi.set_B(i, npc.Array.from_ndarray_trivial(array, labels=["p", "vL", "vR"]), form=None)
    return psi


def ground_state(chain, labels):
    psi = product(chain.lat.site(0), labels)
    options = {"trunc_params": {"chi_max": 8}, "max_sweeps": 10, "max_trunc_err": 1, "mixer": False}
    dmrg.run(psi, chain, options | {"N_sweeps_check": 5, "update_env": 0})
    psi.canonical_form()
    return psi


def after_one_period(psi, gate, names):
    """TeNPy applies the gates to six sites of its own state, and measures the middle two."""
    site = psi.sites[0]
    up_down = [site.state_labels["up"], site.state_labels["down"]]
    stored = np.zeros((2,) * 4, complex)
    stored[np.ix_(*[up_down] * 4)] = gate.reshape(stored.shape)
    # The gate conserves no charge.
    theta = psi.get_theta(0, 6)
    labels = theta.get_leg_labels()
    theta = npc.Array.from_ndarray_trivial(theta.to_ndarray(), labels=labels)

    def applied(matrix, theta, *sites):
        legs = [f"p{s}" for s in sites]
        duals = [f"{leg}*" for leg in legs]
        op = npc.Array.from_ndarray_trivial(matrix, labels=legs + duals)
        return npc.tensordot(op, theta, axes=(duals, legs))

    for first in (0, 2, 4, 1, 3):
        theta = applied(stored, theta, first, first + 1)
    return {
        name: [
            npc.inner(theta, applied(site.get_op(name).to_ndarray(), theta, s), "labels", True)
            for s in (2, 3)
        ]
        for name in names
    }


@pytest.mark.parametrize(
    ("chain", "labels"),
    [
        (lambda lattice: TFIChain({"g": 1.4, "conserve": "parity", **lattice}), ["up", "up"]),
        (lambda lattice: SpinChain({"Jz": 2.5, "conserve": "Sz", **lattice}), ["up", "down"]),
        (
            lambda lattice: SpinChain(
                {"Jz": 2.5, "hx": 0.3, "hy": 0.5, "hz": 0.2, "conserve": None, **lattice}
            ),
            ["up", "down"],
        ),
    ],
    ids=["Ising with parity", "XXZ with Sz", "XXZ in a tilted field"],
)
def test_the_quench_of_an_idmrg_ground_state(chain, labels):
    chain = chain({"L": 2, "bc_MPS": "infinite"})
    psi, gate = ground_state(chain, labels), in_random_basis(D3)
    assert max(psi.chi) > 4
    model, wanted = hz.from_gate(gate), after_one_period(psi, gate, ["Sz", "Sp"])
    for name, text in {"Sz": "Sz", "Sp": "|0><1|"}.items():
        found = hz.expectation(model, psi, text, t_max=1, sites=[2, 3])
        assert found.sel(t=0).values == pytest.approx(psi.expectation_value(name), abs=1e-12)
        assert found.sel(t=1).values == pytest.approx(wanted[name], abs=1e-12)
    if psi.chinfo.qnumber:
        bond = chain.H_bond[1]  # on sites 0 and 1
        energy = hz.expectation(model, psi, bond, t_max=0, sites=0).item()
        assert energy == pytest.approx(psi.expectation_value(bond, [0])[0], abs=1e-12)


@pytest.mark.parametrize("cell", [1, 2, 3, 4])
@pytest.mark.parametrize("form", [None, "A", "B", "C", "G", "Th", "mixed"])
def test_any_cell_in_any_form(cell, form):
    psi = random_mps(cell)
    given = psi.copy()
    psi.canonical_form()
    if form:
        given = psi.copy()
        given.convert_form(["A", "Th", "B", "G"][:cell] if form == "mixed" else form)
    wanted = [psi.expectation_value_term([("Sigmay", s), ("Sp", s + 1)]) for s in range(4)]
    found = hz.expectation(D3, given, "Y ⊗ |0><1|", t_max=0, sites=range(4))
    assert found.values[0] == pytest.approx(np.array(wanted), abs=1e-12)


@pytest.mark.parametrize(
    ("site", "label", "ours"),
    [
        *((SpinHalfSite(charge), "up", 0) for charge in ("Sz", "parity", None)),
        *((SpinSite(0.5, charge), "up", 0) for charge in ("Sz", "parity", None)),
        *((SpinSite(1.5, "parity"), str(1.5 - n), n) for n in range(4)),
        *((BosonSite(3, "parity"), str(n), n) for n in range(4)),
    ],
)
def test_spins_count_down_and_bosons_count_up(site, label, ours):
    state = hz.product_state(product(site, [label]))
    assert state.tensor(0).ravel() == pytest.approx(np.eye(site.dim)[ours])


@pytest.mark.parametrize(
    "site", [kind(conserve=c) for kind in (SpinHalfSite, SpinSite) for c in ("Sz", "parity")]
)
def test_an_operator_is_ordered_by_its_charges(site):
    found, wanted = (hz.expectation(D3, "(3, 4i)", op, t_max=1) for op in (site.Sp, "|0><1|"))
    assert found.values == pytest.approx(wanted.values, abs=1e-12)


def test_every_entry_point():
    psi = random_mps(2)
    psi.canonical_form()
    tensors = [psi.get_B(i).transpose(["vL", "p", "vR"]).to_ndarray() for i in range(2)]
    plain = hz.mps_state(*tensors)
    for call in (
        lambda s: hz.renyi(D3, hz.mps_state(s) if s is psi else s, t_max=1),
        lambda s: hz.expectation(D3, hz.joined_state(s, s, s), "Y", t_max=1),
        lambda s: hz.ring_expectation(D3, s, "Y", cells=3, t_max=1),
        lambda s: hz.Experiment.from_toml(
            hz.Experiment("renyi", D3, {"state": s, "t_max": 1}).to_toml()
        ).run(),
    ):
        assert call(psi).values == pytest.approx(call(plain).values, abs=1e-12)


def test_refusals_name_the_type_and_the_way_out():
    psi, grouped = product(SPIN, ["up"] * 4), product(SPIN, ["up"] * 4)
    grouped.group_sites(2)
    chain = TFIChain({"L": 2, "bc_MPS": "infinite"})
    for state, cause in [
        (product(SPIN, ["up"] * 4, "finite"), "finite MPS.*bc_MPS='infinite'"),
        (psi.extract_segment(0, 3), "segment MPS"),
        (PurificationMPS.from_infiniteT([SPIN] * 2, "infinite", unit_cell_width=2), "pure state"),
        (grouped, "group_split"),
        (chain.H_MPO, "TeNPy's MPO"),
        (psi.get_B(0), "the whole MPS"),
    ]:
        with pytest.raises(hz.InputError, match=cause):
            hz.renyi(D3, state, t_max=1)
    for op, cause in [(chain.H_MPO, "MPO.*H_bond"), (psi, "MPS"), (SPIN.Sz, "to_ndarray")]:
        with pytest.raises(hz.InputError, match=cause):
            hz.expectation(D3, "0", op, t_max=1)


def test_a_large_bond_is_refused_with_a_conversion_that_works():
    tensors = np.random.default_rng(0).normal(size=(2, 2, 66, 66))
    psi = MPS.from_Bflat([SPIN] * 2, tensors, bc="infinite", form=None, unit_cell_width=2)
    with pytest.raises(hz.InputError, match=r"bond 66.*compress_svd\({'chi_max': 64}\)"):
        hz.mps_state(psi)
    psi.compress_svd({"chi_max": 64})
    assert len(hz.mps_state(psi).tensor(0)) == 64
