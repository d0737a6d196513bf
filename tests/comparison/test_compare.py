"""Errors, first times and unmatched points. Each deviation is put in by the test itself."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import hopfviz as hz
from hopfviz.comparison import requested_coordinates
from hopfviz.experiment.tables import tidy_csv
from hopfviz.plots.export import export
from hopfviz.plots.export_parts import Part, Parts

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

D3, STATE = hz.Dihedral(), "(0.6, 0.8i) |+>"
EXACT = hz.expectation(D3, STATE, "Y", t_max=3, sites=[-1, 0, 1])


def long(result: xr.DataArray = EXACT) -> pd.DataFrame:
    return result.to_dataframe("value").reset_index()


def test_the_error_and_the_first_time():
    found = hz.compare(EXACT, EXACT + 0.01 * EXACT.t * EXACT.site, tolerance=0.012)
    assert set(found) == {"measured", "exact", "error", "max_error", "first_time"}
    np.testing.assert_allclose(found.max_error, 0.01 * EXACT.t, atol=1e-15)
    assert found.first_time == found.attrs["first_time"] == 1.5
    assert (found.matched, found.unmatched, found.quantity) == (21, 0, "expectation")
    assert (
        found.summary == "The error exceeds 0.012 at t = 1.5. Over 21 points, the largest is 0.03."
    )
    assert all(type(value) in (str, int, float) for value in found.attrs.values())
    assert found.t.attrs == EXACT.t.attrs


def test_the_result_is_cut_to_the_points_in_any_order():
    found = hz.compare(EXACT, long().iloc[[14, 3, 5]], tolerance=0)
    assert (found.t.values.tolist(), found.site.values.tolist()) == ([0.5, 2], [-1, 1])
    np.testing.assert_array_equal(found.error, [[0, 0], [np.nan, 0]])
    assert np.isnan(found.attrs["first_time"])
    assert "stays within 0 up to t = 2." in found.summary


RUNS = EXACT + (EXACT.t >= xr.DataArray([1, 2.5, 9], {"chi": [4, 8, 16]}))
WIDE_RUNS = RUNS.to_series().unstack("chi")


@pytest.mark.parametrize(
    ("measured", "dim"),
    [
        (RUNS, "chi"),
        (RUNS.to_series(), "chi"),
        (long(RUNS).assign(seconds=np.arange(63) / 7), "chi"),
        (long(RUNS).rename(columns={"chi": "Kept states", "value": "Y"}), "kept_states"),
        (long(RUNS).eval("t = t + 1e-9 * chi"), "chi"),
        (WIDE_RUNS, "chi"),
        (WIDE_RUNS.add_prefix("Y (chi=").add_suffix(")").to_csv().encode(), "chi"),
        (WIDE_RUNS.to_csv().encode(), "run"),
    ],
)
def test_each_run_has_its_first_time(measured, dim):
    found = hz.compare(EXACT, measured)
    assert found.error.dims == (dim, "t", "site") and found.max_error.dims == (dim, "t")
    assert found[dim].values.tolist() == [4, 8, 16] and "first_time" not in found.attrs
    np.testing.assert_array_equal(found.first_time, [1, 2.5, np.nan])
    assert f"t = 2.5 for {dim} = 8; at no point for {dim} = 16" in found.summary


def test_a_bond_that_grows_along_one_run_labels_no_runs():
    found = hz.compare(EXACT, long().assign(bond=lambda table: 4**table.t))
    assert found.error.dims == ("t", "site") and "not used: 'bond'" in found.notes


def test_unmatched_points_are_named():
    exact = EXACT.where((EXACT.t != 1) | (EXACT.site != 0))
    table = b"t,site,value\n0,0,0.96\n0.3,0,1\n9,0,1\n0,7,1\n1,0,1\n2,0,\n2,1,(0.5)\n"
    with pytest.warns(UserWarning, match="6 points matched nothing"):
        found = hz.compare(exact, table)
    assert (found.matched, found.unmatched) == (1, 6) and "6 points matched" in found.summary
    assert found.notes.split("\n") == [
        "2 points at t = 0.3, 9: the exact result has no such coordinate, only t = 0, 0.5 … 3.",
        "1 point at site = 7: the exact result has no such coordinate, only site = -1, 0, 1.",
        "1 point at (t = 1, site = 0): the exact value is NaN.",
        "1 point at (t = 2, site = 0): the cell is empty.",
        "1 point at (t = 2, site = 1): the cell is not a number.",
    ]


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_a_diverged_run_does_not_agree(bad):
    diverged = EXACT.where(EXACT.t < 2, bad)
    for measured in (diverged, long(diverged), long(diverged).to_csv(na_rep="NaN").encode()):
        found = hz.compare(EXACT, measured, tolerance=1e9)
        assert found.first_time == 2 and found.max_error[-1] == np.inf
        assert "NaN or infinite" in found.summary


def test_a_result_without_time_still_says_that_it_differs():
    exact = hz.transfer_spectrum(hz.Fibonacci(), "3")
    found = hz.compare(exact, exact + (exact["mode"] == 1))
    assert found.max_error == pytest.approx(1) and "exceeds 0.001 at 1 point." in found.summary


def test_a_selected_site_is_matched_too():
    with pytest.warns(UserWarning, match="14 points at site = -1, 1"):
        assert hz.compare(EXACT.sel(site=0), long()).error.max() == 0
    assert hz.compare(EXACT, EXACT.sel(site=1)).site.values.tolist() == [1]
    assert hz.compare(EXACT.sel(t=2), EXACT.sel(t=2) + 1).first_time == 2


def test_rounded_coordinates_match_but_close_ones_stay_apart():
    exact = xr.DataArray(np.arange(5.0), {"strength": [0, 1e-9, 1e-8, 0.3, np.inf]})
    rounded = exact.assign_coords(strength=exact.strength.astype("f4"))
    assert hz.compare(exact, rounded).error.values.tolist() == [0] * 5
    assert hz.compare(EXACT, long().assign(t=lambda table: table.t + 4e-11)).matched == 21


def test_a_repeated_point_counts_once():
    assert hz.compare(EXACT, pd.concat([long(), long()])).matched == 21


@pytest.mark.parametrize(
    ("measured", "message"),
    [
        (b"t,site,value\n7,0,1\n8,0,1", r"has t = 0, 0.5 … 3; .* have t = 7, 8; site = 0"),
        (b"t,site,value\n1,0,1\n1,0,2", r"\(t = 1, site = 0\) has two values, 1.0 and 2.0"),
        (long().iloc[[*range(21), 0]].assign(value=range(22), secs=range(22)), "two values"),
        (b"t,site,tebd,tdvp\n1,0,1,2", "'tebd', 'tdvp' could each be the values"),
        (b"t,site,value,std,sem\n1,0,1,2,3", "'std', 'sem' could each be the error bars"),
        (b"t,0,1\n0,1,1\n0,1,0\n1,0,1\n1,0,0", "two values"),
        (b"t,value\n1,0.5", "Add a column 'site'"),
        (b"chi,t,site\n4,1,0", "no column of values"),
        (b"0,0,0.5\n1,0,0.5", "no header"),
        (b"t,site,value\n0,0,1\n0,5,0,0,25\n1,0,1", "Line 3 has 5 cells"),
        (b"", "no numbers"),
        (b"PK\3\4\0\0", "not a text file"),
        ("no-such-file.csv", "Cannot read"),
        (EXACT.values, "not ndarray"),
        (pd.DataFrame(), "no rows"),
    ],
)
def test_refusals(measured, message):
    with pytest.raises(hz.InputError, match=message) as refusal:
        hz.compare(EXACT, measured)
    assert refusal.value.field == "measured"


@pytest.mark.parametrize("tolerance", [-1, np.nan, "0.1"])
def test_a_bad_tolerance_is_refused(tolerance):
    with pytest.raises(hz.InputError, match="tolerance must"):
        hz.compare(EXACT, EXACT, tolerance=tolerance)


def toml(quantity: str, keys: str) -> hz.Experiment:
    model = '\n[model]\nfamily = "Dihedral"' * ("rydberg" not in quantity)
    return hz.Experiment.from_toml(f'format = 1\nquantity = "{quantity}"\n{keys}{model}')


@pytest.mark.filterwarnings("ignore:.*refused")
@pytest.mark.parametrize(
    ("quantity", "keys"),
    [
        ("expectation", f'state = "{STATE}"\nop = ["X", "-Y", "|0><1|", "diag(1,2)"]\nt_max = 2'),
        ("renyi", 'state = "+"\nalpha = [0.5, 2, inf]\ncells = [1, 2]\nt_max = 2'),
        ("renyi", 'state = "+"\nt_max = 2\n[scan]\n"model.n" = [3, 0, 4]'),
        ("renyi", 't_max = 4\nreduce = "late_value"\n[scan]\nstate = ["+", "01", "1", "-"]'),
        ("otoc", 'v = "X"\nw = "Z"\n[scan]\nt_max = [1, 2]'),
        ("entanglement_spectrum", 'state = "+"\nt_max = 2'),
        ("transfer_spectrum", f'state = "{STATE}"'),
        ("gate_entries", ""),
        ("rydberg_density", 'pattern = "It"\nt_max = 2'),
    ],
)
def test_our_own_exports_read_back(quantity, keys):
    experiment = toml(quantity, keys)
    exact = experiment.run()
    for file in (export(experiment, exact, "csv"), tidy_csv(exact).encode()):
        found = hz.compare(exact, file)
        assert found.error.dims == exact.dims and found.error.max() == 0
        assert (found.matched, found.unmatched) == (exact.count(), 0)


def test_an_export_of_several_results_has_a_run_for_each():
    experiments = {op: toml("expectation", f'state = "+"\nop = "{op}"\nt_max = 2') for op in "XZ"}
    parts = [Part(op, experiment, experiment.run()) for op, experiment in experiments.items()]
    error = hz.compare(parts[0].whole, Parts(parts).file("csv")).error
    assert error.sel(experiment="X").max() == 0 < error.sel(experiment="Z").max()


def test_an_export_whose_results_have_different_axes():
    one, two = (toml("renyi", f'state = "+"\nt_max = 2\nalpha = {a}') for a in (2, [2, 3]))
    file = Parts([Part("A", one, one.run()), Part("B", two, two.run())]).file("csv")
    assert hz.compare(one.run(), file).error.sel(experiment="A").max() == 0
    with pytest.warns(UserWarning, match="5 points at alpha = ''"):
        assert hz.compare(two.run(), file).error.sel(experiment="B").max() == 0


def test_the_coordinates_that_a_table_asks_for():
    table = b"Time;Qubit;Y\n2,0000001;3;1\n0,5;-1;1\n0,7;0;1\n-1;0,5;1\nlater;0;1"
    for dims in (("t", "site"), EXACT):
        asked = {dim: at.tolist() for dim, at in requested_coordinates(table, dims).items()}
        assert asked == {"t": [0.5, 2], "site": [-1, 0, 3]}
    assert list(requested_coordinates(b"t,value\n1,2")) == ["t"]


def test_the_summary_names_the_one_run_of_many_that_is_wrong():
    exact = hz.expectation(hz.Dihedral(), "+", "X", t_max=2, sites=0)
    chi = xr.DataArray(np.arange(1, 21), coords={"chi": np.arange(1, 21)})
    assert "at t = 0 for chi = 20; first_time" in hz.compare(exact, exact + (chi == 20)).summary


@pytest.mark.parametrize("heading", ["Y", "value (bits)"])
def test_values_under_another_heading_are_noted(heading):
    exact = hz.expectation(hz.Dihedral(), "+", "X", t_max=2, sites=0)
    assert heading in hz.compare(exact, f"t,{heading}\n0,1\n".encode()).notes


def test_cells_may_be_arrays_without_axes():
    exact = hz.expectation(hz.Dihedral(), "+", "X", t_max=2, sites=0)
    table = pd.DataFrame([{"t": t, "value": np.array(y)} for t, y in [(0, 1.0), (1, 5.0)]])
    assert hz.compare(exact, table).first_time == 1
