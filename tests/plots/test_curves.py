"""Curves: one line for each column, named, and short enough to send."""

import holoviews as hv
import numpy as np
import pytest

from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled
from hopfviz.plots import plot
from hopfviz.plots.curves import MOST_POINTS, lines


def result_of(values, **coords):
    coords["t"] = np.arange(np.shape(values)[-1]) / 2
    return labelled(
        values,
        coords,
        quantity="S",
        long_name="S",
        method="none",
        units="nats",
        model="none",
        state="none",
        noise_floor=0,
    )


def test_each_column_is_a_named_line_on_labelled_axes():
    values = np.arange(20.0).reshape(2, 2, 5)
    figure = hv.render(plot(result_of(values, cells=[1, 5], alpha=[2, np.inf])))
    drawn = {
        item.label.value: list(item.renderers[0].data_source.data["value"])
        for item in figure.legend[0].items
    }
    assert list(drawn) == ["1 cell, α = 2", "1 cell, α = ∞", "5 cells, α = 2", "5 cells, α = ∞"]
    assert list(drawn.values()) == values.reshape(4, 5).tolist()
    assert (figure.xaxis.axis_label, figure.yaxis.axis_label) == ("time t (periods)", "S (nats)")


def test_a_complex_curve_shows_both_parts():
    real, imaginary = lines(result_of([1 + 2j, 3 + 4j]))
    assert (real.label, list(real.y)) == ("Re", [1, 3])
    assert (imaginary.label, list(imaginary.y)) == ("Im", [2, 4])


def test_times_where_an_operator_does_not_fit_are_bridged():
    [line] = lines(result_of([1, np.nan, 2, np.nan, 3]))
    assert list(line.x) == [0, 1, 2]


def test_a_long_curve_is_thinned_and_keeps_its_spikes():
    values = np.zeros(200_001)
    values[[777, 150_001]] = 5, -3
    [line] = lines(result_of(values))
    assert len(line.x) <= MOST_POINTS
    assert (line.x[line.y.argmax()], line.x[line.y.argmin()], line.x[-1]) == (388.5, 75_000.5, 1e5)


def test_too_many_curves_are_refused():
    with pytest.raises(InputError, match="too many"):
        plot(result_of(np.zeros((10, 10, 3)), cells=range(10), alpha=range(10)))
