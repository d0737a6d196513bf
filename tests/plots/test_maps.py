"""What a map shows: its pixels, its colour scale, and never rounding noise."""

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import ColorBar, Label, Title
from matplotlib.colors import to_rgb

import hopfviz as hz
from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled
from hopfviz.plots import plot
from hopfviz.plots.cuts import excerpt
from hopfviz.plots.maps import MOST_COLUMNS, MOST_ROWS, shading
from hopfviz.plots.style import palette


def result_of(values, sites=None, long_name="C", **attrs):
    rows, columns = np.shape(values)
    sites = np.arange(columns) - columns // 2 if sites is None else sites
    coords = {"t": np.arange(rows) / 2, "site": sites}
    return labelled(
        values,
        coords,
        quantity="map",
        long_name=long_name,
        method="none",
        model="none",
        state="none",
        **{"noise_floor": 0} | attrs,
    )


def shades(result, symlog):
    shaded = shading(result, symlog=symlog)
    return shaded.scale.shades(shaded.values)


def noise(rows=7, columns=13):
    return np.random.default_rng(1).normal(size=(rows, columns))


def test_each_pixel_sits_on_its_own_site_and_time():
    result = result_of(noise())
    source = hv.render(plot(result)).renderers[0].data_source.data
    np.testing.assert_array_equal(source["image"][0], result.values)
    assert [source[key][0] for key in ("x", "dw", "y", "dh")] == [-6.5, 13, -0.25, 3.5]


def test_signed_data_are_centred_on_zero_and_others_are_not():
    values = noise()
    assert shading(result_of(values)).scale.limits == (-abs(values).max(), abs(values).max())
    assert shading(result_of(values + 9)).scale.limits == (values.min() + 9, values.max() + 9)


@pytest.mark.parametrize("symlog", [False, True])
def test_rounding_noise_is_never_drawn(symlog):
    values = 1e-16 * noise()
    assert not shades(result_of(values, noise_floor=1e-13), symlog).any()
    values[3, 4] = 1e-9
    assert np.count_nonzero(shades(result_of(values, noise_floor=1e-13), symlog)) == 1


def test_rounding_on_a_constant_is_not_stretched_into_colours():
    low, high = shading(result_of(1 + 1e-15 * noise())).scale.limits
    assert high - low > 0.5


def test_log_ticks_sit_where_their_values_are_drawn():
    values = np.zeros((2, 9))
    values[0, :4] = [1, -1e-2, 1e-4, 3e-8]
    shaded = shading(result_of(values), symlog=True)
    places = {text: place for place, text in shaded.scale.ticks.items()}
    assert [places[text] for text in ("1", "−10⁻²", "10⁻⁴")] == pytest.approx(
        shaded.scale.shades(values)[0, :3]
    )
    figure = hv.render(plot(result_of(values), symlog=True))
    np.testing.assert_array_equal(figure.renderers[0].data_source.data["value"][0], values)
    assert figure.select_one(ColorBar).major_label_overrides == shaded.scale.ticks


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
    assert shading(result).scale.label == "Re C"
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
    np.testing.assert_array_equal(excerpt(result, along="site", at=1.4), result.sel(t=1.5))
    np.testing.assert_array_equal(excerpt(result, along="t", at=99), result.sel(site=6))


@pytest.mark.parametrize("option", ["sublattice", "part"])
def test_an_unknown_option_is_refused(option):
    with pytest.raises(InputError) as refusal:
        plot(result_of(noise()), **{option: "evn"})
    assert refusal.value.field == option


def test_an_empty_map_says_so():
    labels = [hv.render(plot(result_of(size * noise()))).select_one(Label) for size in (0, 1e-20)]
    assert [label.text for label in labels] == ["zero everywhere", ""]


def test_the_otoc_has_one_scale_whatever_the_model():
    models = hz.Dihedral(), hz.Fibonacci(), hz.XXZ(coupling=0.7)
    results = [hz.otoc(model, *[model.default_unitaries[0]] * 2, t_max=2) for model in models]
    assert {bool(result.real.min() < 0) for result in results} == {True, False}
    for result in results:
        assert shading(result).scale.limits == pytest.approx((-1, 1))


@pytest.mark.parametrize("dark", [False, True])
def test_the_ends_of_the_diverging_scale_stay_apart(dark):
    low, *_, high = (np.array(to_rgb(colour)) for colour in palette(True, dark))
    assert low[2] - low[0] > 0.5 < high[0] - high[2]  # in blue against red, which all can see
