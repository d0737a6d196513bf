"""What a map shows: its pixels, its colour scale, and never rounding noise."""

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import ColorBar, Title

from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled
from hopfviz.plots import plot
from hopfviz.plots.cuts import cut
from hopfviz.plots.maps import MOST_COLUMNS, MOST_ROWS, shading


def result_of(values, sites=None, long_name="C", **attrs):
    rows, columns = np.shape(values)
    sites = np.arange(columns) - columns // 2 if sites is None else sites
    coords = {"t": np.arange(rows) / 2, "site": sites}
    return labelled(values, coords, quantity="map", long_name=long_name, method="none", **attrs)


def noise(rows=7, columns=13):
    return np.random.default_rng(1).normal(size=(rows, columns))


def test_each_pixel_sits_on_its_own_site_and_time():
    result = result_of(noise())
    source = hv.render(plot(result)).renderers[0].data_source.data
    np.testing.assert_array_equal(source["image"][0], result.values)
    assert [source[key][0] for key in ("x", "dw", "y", "dh")] == [-6.5, 13, -0.25, 3.5]


def test_signed_data_are_centred_on_zero_and_others_are_not():
    values = noise()
    assert shading(result_of(values)).limits == (-abs(values).max(), abs(values).max())
    assert shading(result_of(values + 9)).limits == (values.min() + 9, values.max() + 9)


@pytest.mark.parametrize("symlog", [False, True])
def test_rounding_noise_is_never_drawn(symlog):
    values = 1e-16 * noise()
    assert not shading(result_of(values, noise_floor=1e-13), symlog=symlog).shades.any()
    values[3, 4] = 1e-9
    assert (
        np.count_nonzero(shading(result_of(values, noise_floor=1e-13), symlog=symlog).shades) == 1
    )


def test_rounding_on_a_constant_is_not_stretched_into_colours():
    low, high = shading(result_of(1 + 1e-15 * noise())).limits
    assert high - low > 0.5


def test_log_ticks_sit_where_their_values_are_drawn():
    values = np.zeros((2, 9))
    values[0, :4] = [1, -1e-2, 1e-4, 3e-8]
    shaded = shading(result_of(values), symlog=True)
    places = {text: place for place, text in shaded.ticks.items()}
    assert [places[text] for text in ("1", "−10⁻²", "10⁻⁴")] == pytest.approx(shaded.shades[0, :3])
    figure = hv.render(plot(result_of(values), symlog=True))
    np.testing.assert_array_equal(figure.renderers[0].data_source.data["value"][0], values)
    assert figure.select_one(ColorBar).major_label_overrides == shaded.ticks


def test_a_sublattice_removes_the_chequerboard():
    result = result_of(np.zeros((9, 13)))
    result += (result.site + 2 * result.t) % 2
    assert not shading(result, sublattice="even").values.any()
    assert shading(result, sublattice="odd").values.all()


def test_a_large_map_is_reduced_and_keeps_an_edge_one_site_wide():
    values = np.zeros((1001, 2001))
    values[np.arange(1001), 1000 + np.arange(1001)] = -0.5
    pixels = shading(result_of(values)).values
    assert pixels.shape[0] <= MOST_ROWS and pixels.shape[1] <= MOST_COLUMNS
    assert (pixels.min(axis=1) == -0.5).all()


def test_a_complex_map_says_which_part_it_shows():
    result = result_of(noise() * (3 + 4j))
    assert shading(result).label == "Re C"
    np.testing.assert_allclose(shading(result, part="abs").values, 5 * abs(noise()))


@pytest.mark.parametrize(
    "result",
    [
        result_of(noise(1, 13)),
        result_of(np.full((3, 13), np.nan)),
        result_of(noise(3, 9), sites=[9, 0, 1, 4, 5, 20, -3, 7, 8]),
    ],
    ids=["one time", "all NaN", "scattered sites"],
)
@pytest.mark.parametrize("symlog", [False, True])
def test_odd_maps_still_draw(result, symlog):
    assert hv.render(plot(result, symlog=symlog)).select_one(ColorBar)


def test_a_label_is_never_taken_for_tex():
    figure = hv.render(plot(result_of(noise(), long_name=r"$$\href{x}{y}$$ \(z\) {0}")))
    [text] = [title.text for title in figure.select(Title) if title.text]
    assert "$$" not in text and r"\(" not in text
    assert text.replace("\u2060", "") == r"$$\href{x}{y}$$ \(z\) {0}"


def test_cuts_run_through_the_nearest_pixel():
    result = result_of(noise())
    np.testing.assert_array_equal(cut(result, along="site", site=0, t=1.4), result.sel(t=1.5))
    np.testing.assert_array_equal(cut(result, along="t", site=99, t=0), result.sel(site=6))


@pytest.mark.parametrize("option", ["sublattice", "part"])
def test_an_unknown_option_is_refused(option):
    with pytest.raises(InputError) as refusal:
        plot(result_of(noise()), **{option: "evn"})
    assert refusal.value.field == option
