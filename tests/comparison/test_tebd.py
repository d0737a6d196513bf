"""The shipped example: quimb's TEBD is exact until it first truncates, and then it is not."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd

import hopfviz as hz

FOLDER = Path(__file__).parents[2] / "assets" / "comparisons"


def test_tebd_leaves_the_exact_curve_later_at_a_larger_bond():
    example = runpy.run_path(str(FOLDER / "tebd.py"))
    runs = pd.concat(example["tebd"](bond, 5) for bond in (4, 16, 64))
    found = hz.compare(example["EXPERIMENT"].run(), runs, tolerance=0.01)
    assert found.max_error.sel(t=slice(0, 1)).max() < 1e-12
    assert (found.first_time.diff("chi") > 0).all()
    # The shipped file is this script's: a longer chain changes nothing inside the light cone.
    shipped = hz.compare(example["EXPERIMENT"].run(), FOLDER / "tebd.csv", tolerance=0.01)
    np.testing.assert_array_equal(shipped.first_time, found.first_time)


def test_the_shipped_table_has_the_times_that_the_manual_gives():
    exact = hz.Experiment.load(FOLDER / "tebd.toml").run()
    found = hz.compare(exact, FOLDER / "tebd.csv", tolerance=0.01)
    assert found.unmatched == 0 and (found.max_error.max("t").diff("chi") < 0).all()
    assert list(found.first_time) == [2.5, 3.5, 4.5]
