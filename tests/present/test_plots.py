"""The pictures show the dataset's numbers, keep names as text, and fit on their page."""

import io
import itertools
import subprocess
import sys

import matplotlib as mpl
import numpy as np
import pytest
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

import brexitlab as bl
from brexitlab.firms import Firms
from brexitlab.gvc import GVC
from brexitlab.present import plots
from brexitlab.scenario import Event

MATHS = r"_$\frac{x$ <b>"
LONG = "An outcome with a very long name that goes on and on and on for ever and ever, "
PHONE = 4.0


def texts(figure):
    return [t.get_text() for t in figure.findobj(Text) if t.get_visible() and t.get_text()]


def words(figure):
    return " ".join(" ".join(texts(figure)).split())


def line(panel, label):
    (found,) = [drawn for drawn in panel.lines if drawn.get_label() == label]
    return found


def assert_fits(figure):
    """Everything that is drawn lies on the page, and no two panels or their labels overlap."""
    FigureCanvasAgg(figure).draw()
    page = figure.bbox.padded(1)
    inside = [text for panel in figure.axes for text in panel.texts]
    for artist in [*figure.texts, *figure.legends, *figure.axes, *inside]:
        box = artist.get_tightbbox()
        assert page.contains(box.x0, box.y0) and page.contains(box.x1, box.y1), artist
    boxes = [a.get_tightbbox().padded(-1) for a in [*figure.texts, *figure.legends, *figure.axes]]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


@pytest.fixture(scope="module")
def comparison():
    return bl.compare()


@pytest.fixture(scope="module")
def dsge():
    return bl.run("trade_dsge")


@pytest.fixture(scope="module")
def firms():
    return Firms(capital_step=0.04).solve(bl.load_scenario("faccini2020"))


@pytest.fixture(scope="module")
def odd_scenario():
    soft, hard = (bl.load_scenario().states[name].replace(title="") for name in ("soft", "hard"))
    states = {MATHS: soft, LONG + "first": hard.scaled(-0.5)}
    states[LONG + "second"] = hard
    event = Event(date=2020, until=2021, origin="$in$", to=dict.fromkeys(states, 0.2))
    return bl.Scenario(
        name=MATHS + LONG,
        announced=2019,
        start="$in$",
        states={"$in$": {}, **states},
        events=[event],
    )


@pytest.fixture(scope="module")
def large_table():
    random = np.random.default_rng(1)
    regions = ["GBR", "DEU", "FRA", *(f"R{n}" for n in range(60))]
    sectors = [MATHS, LONG + "a", LONG + "b"]
    size = len(regions) * len(sectors)
    flows = random.random((size, size)) ** 4 + 10 * np.diag(random.random(size))
    final = 3 * random.random((size, len(regions)))
    return bl.Table(flows, final, regions=regions, sectors=sectors, name="$made up$")


@pytest.fixture(scope="module")
def swept():
    over = {"shock_scale": [0.5, 1.0, 2.0], "deficits": ["ras", "fixed"]}
    return bl.sweep(GVC(), "steinberg2017", over, workers=1)


def test_the_comparison_marks_each_number_and_what_is_missing(comparison):
    figure = plots.comparison(comparison, region="EU27")
    for panel, name in zip(figure.axes, ["welfare_long_run", "gdp_long_run"], strict=True):
        for model in ("gvc", "trade_dsge", "firms"):
            expected = comparison[name].sel(model=model, region="EU27")
            np.testing.assert_array_equal(line(panel, model).get_xdata(), expected)
    assert texts(figure).count("n/a") == 6
    assert "Hard Brexit (12.5%)" in texts(figure)


def test_paths_are_the_datasets_on_one_scale(comparison):
    figure = plots.paths(comparison, "investment", outcomes=["hard", "soft"], until=2025)
    expected = comparison["investment"].sel(model="firms", outcome="hard", region="GBR")
    np.testing.assert_array_equal(line(figure.axes[0], "firms").get_xdata(), range(2015, 2026))
    np.testing.assert_array_equal(line(figure.axes[0], "firms").get_ydata(), expected[:11])
    assert figure.axes[0].get_ylim() == figure.axes[1].get_ylim()
    assert "Real investment: not in the value-chain model." in words(figure)


def test_paths_give_no_panel_to_a_flat_line_unless_asked(comparison):
    figure = plots.paths(comparison)
    assert len(figure.axes) == 2 and "left out: Remain" in words(figure)
    assert "consumption plus investment in the dynamic trade model" in words(figure)
    assert len(plots.paths(comparison, outcomes=["remain", "hard"]).axes) == 2
    assert_fits(figure)


def test_one_result_shows_foresight_and_quarters(dsge, firms):
    (panel,) = plots.paths(dsge.sel(outcome="soft"), until=2030).axes
    expected = dsge["gdp_foresight"].sel(outcome="soft", region="GBR", year=slice(2030))
    np.testing.assert_array_equal(line(panel, "soft, foreseen").get_ydata(), expected)
    (panel,) = plots.paths(firms, "gdp_quarterly").axes
    assert list(line(panel, "hard").get_xdata()[:2]) == [2016.25, 2016.5]


def test_a_model_or_outcome_keeps_its_look_and_differs_in_more_than_colour(
    comparison, odd_scenario
):
    def look(figure, label):
        drawn = line(figure.axes[0], label)
        return drawn.get_color(), drawn.get_marker()

    figure = plots.comparison(comparison)
    looks = [look(figure, model) for model in ("gvc", "trade_dsge", "firms")]
    assert all(len(set(part)) == 3 for part in zip(*looks, strict=True))
    assert look(plots.paths(comparison.sel(model=["firms", "gvc"])), "firms") == looks[2]
    result, name = GVC().solve(odd_scenario), LONG + "second"
    assert look(plots.paths(result), name) == look(plots.paths(result.sel(outcome=[name])), name)


@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        ("steinberg2017", ["75% in 2016", "25% in 2016", "50% in 2019", "12.5%"]),
        # 0.0057 / (0.0057 + 0.0581) of the histories end in remain.
        ("faccini2020", ["0.57% a quarter from 2016Q3", "8.93%"]),
        ("steinberg2017_reform3", ["20.6% a year, 2017 to 2019", "otherwise stays", "75%"]),
        ("siameh2022", ["separate experiment", "UK-EU-US deal"]),
        ("tca", ["in 2021Q1", "100%"]),
    ],
)
def test_the_tree_gives_chances_and_dates(scenario, expected):
    for width in (8, PHONE):
        figure = plots.beliefs(scenario, width=width)
        assert all(part in words(figure) for part in expected)
        assert_fits(figure)


def test_the_tree_shows_a_reversal_and_no_move_that_cannot_happen():
    events = [
        Event(date=2020, origin="out", to={"never": 0.5}),
        Event(date=2021, origin="in", to={"out": 0.4}),
        Event(date=2025, origin="out", to={"in": 0.25}),
    ]
    states = {"in": {}, "out": {}, "never": {}}
    figure = plots.beliefs(bl.Scenario(announced=2019, start="in", states=states, events=events))
    assert {"25% in 2025", "70%", "30%"} <= set(texts(figure))
    assert "never" not in texts(figure) and "dashed" in words(figure)


def test_the_waterfall_steps_from_start_to_end():
    explained = bl.explain(GVC(), GVC(armington_elasticity=2, deficits="fixed"))
    figure = plots.waterfall(explained)
    assert "left out: Remain" in words(figure)
    hard, bars = explained.sel(outcome="hard"), figure.axes[-1].containers[0]
    assert [bar.get_width() for bar in bars] == pytest.approx(
        [hard["start"].item(), *hard["contribution"].values, hard["end"].item()]
    )
    for above, below in itertools.pairwise(bars[:-1]):
        assert below.get_x() == pytest.approx(above.get_x() + above.get_width())
    assert bars[-1].get_x() == 0
    assert len(plots.waterfall(explained, outcomes="remain").axes) == 1


def test_winners_and_losers_are_ranked_and_a_long_list_is_cut_openly(large_table):
    result = GVC(large_table).solve(bl.load_scenario())
    figure = plots.winners_and_losers(result, outcomes="hard")
    codes = {"United Kingdom": "GBR", "Germany": "DEU", "France": "FRA"}
    names = [codes.get(t.get_text(), t.get_text()) for t in figure.axes[0].get_yticklabels()]
    widths = [bar.get_width() for bar in figure.axes[0].containers[0]]
    assert widths == pytest.approx(result["welfare_long_run"].sel(outcome="hard", region=names))
    assert widths == sorted(widths) and "GBR" in names
    assert f"Of 63 regions, the middle {63 - len(names)} are left out" in words(figure)
    sectors = plots.winners_and_losers(result, "sector", width=PHONE)
    assert "Real output" in words(sectors)  # value added would mix in the numeraire
    assert_fits(sectors)


def test_who_pays_in_a_comparison_is_by_model_and_by_sector(comparison):
    figure = plots.winners_and_losers(comparison, outcomes="hard", width=PHONE)
    hard = comparison.sel(outcome="hard", region=["GBR", "EU27", "ROW"])
    for model in ("gvc", "trade_dsge"):
        expected = hard["welfare_long_run"].sel(model=model)
        np.testing.assert_array_equal(line(figure.axes[0], model).get_xdata(), expected)
    assert "firms" not in words(figure)
    assert_fits(figure)
    (panel,) = plots.winners_and_losers(comparison, "sector", outcomes="hard").axes
    widths = [bar.get_width() for bar in panel.containers[0]]
    assert widths == sorted(hard["home_output_long_run"].values)


@pytest.fixture(scope="module")
def climbed():
    """A made-up ladder, in which the second study finds less than the models do."""
    by_step = {"level": [-1, -3], "low": [-2, -5], "high": [-0.5, -2]}
    by_estimate = {"published_low": [-8, -0.4], "published_high": [-6, -0.4], "modelled": [-3, -1]}
    by_estimate |= {"not_explained_low": [-5, 0.6], "not_explained_high": [-3, 0.6]}
    labels = {"study": ["A", "B"], "measure": ["GDP", "Welfare"], "against": ["hours", "goods"]}
    return xr.Dataset(
        {name: ("step", values) for name, values in by_step.items()}
        | {name: ("estimate", values) for name, values in by_estimate.items()}
        | {"by_elasticity": (("step", "trade_elasticity"), [[-2, -0.5], [-5, -2]])},
        {"step": ["goods", "hours"], "meaning": ("step", ["g", "h"]), "trade_elasticity": [2, 8]}
        | {name: ("estimate", values) for name, values in labels.items()},
        {"kind": "ladder", "title": "Steps", "central_elasticity": 4},
    )


@pytest.mark.parametrize("width", [8, PHONE])
def test_the_ladder_climbs_and_shades_only_what_is_not_explained(climbed, width):
    figure = plots.waterfall(climbed, width=width)
    steps, rest = (panel.containers[1] for panel in figure.axes)
    assert [(bar.get_x(), bar.get_width()) for bar in steps] == [(0, -1), (-1, -2)]
    assert [(bar.get_x(), bar.get_width()) for bar in rest] == [(-3, -5), (-1, 0)]
    assert figure.axes[0].get_xlim() == figure.axes[1].get_xlim()
    assert_fits(figure)
    table = bl.to_markdown(climbed)
    assert "| + hours | -2.00 | -3.00 | -2.00 to -5.00 |" in table
    assert "| GDP: A | -6 to -8 | -3.0 | -3.0 to -5.0 |" in table


def test_value_chains_place_each_region_and_sector(large_table):
    measured = bl.measures(large_table)
    figure = plots.value_chains(measured, "sector", region="DEU")
    expected = measured[["downstreamness", "upstreamness"]].sel(region="DEU").to_dataarray().values
    dots = figure.axes[0].collections[0].get_offsets().tolist()
    assert sorted(dots) == sorted(expected.T.tolist())
    figure = plots.value_chains(measured)
    assert_fits(figure)
    boxes = [Text.get_window_extent(name).padded(-1) for name in figure.axes[0].texts]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    assert "United Kingdom" in texts(figure)


def test_the_inaction_band_and_its_shift(firms):
    band, shift = plots.inaction_bands(firms, stages="negotiation").axes
    edge = firms["invest_up_to"].sel(group="others")
    np.testing.assert_allclose(band.lines[0].get_ydata(), edge.sel(stage="baseline"))
    ratio = edge.sel(stage="negotiation") / edge.sel(stage="baseline")
    np.testing.assert_allclose(line(shift, "negotiation").get_ydata(), 100 * (ratio - 1))
    assert len(plots.inaction_bands(Firms().steady_state()).axes) == 1
    assert_fits(plots.inaction_bands(firms, width=PHONE))


def test_sweep_bands_and_ranking(swept):
    hard = swept["welfare_long_run"].sel(outcome="hard", region="GBR")
    for over, other in itertools.permutations(["shock_scale", "deficits"]):
        (panel,) = plots.sweep_bands(swept, over=over).axes
        np.testing.assert_allclose(line(panel, "hard").get_ydata(), hard.median(other))
    fan = line(plots.sweep_bands(swept, "gdp").axes[-1], "hard").get_ydata()
    median = swept["gdp_band"].sel(outcome="hard", region="GBR", quantile=0.5)
    np.testing.assert_allclose(fan, median[: len(fan)])
    (panel,) = plots.sweep_ranking(swept).axes
    assert [label.get_text() for label in panel.get_yticklabels()] == ["shock_scale", "deficits"]
    assert line(panel, "hard").get_xdata()[0] > 99


def test_a_sweep_of_draws_shows_every_draw():
    drawn = bl.sweep(GVC(), None, {"shock_scale": bl.Uniform(0.5, 2)}, draws=16, workers=1)
    (panel,) = plots.sweep_bands(drawn.sel(outcome="hard")).axes
    expected = drawn["welfare_long_run"].sel(outcome="hard", region="GBR")
    np.testing.assert_array_equal(panel.lines[0].get_xydata().T, [drawn["shock_scale"], expected])


def test_published_estimates_stand_beside_the_models():
    beside = bl.beside_published(bl.compare("tca", ["gvc"]))
    figure = plots.published(beside, width=PHONE)
    ends = line(figure.axes[0], "published estimate").get_xdata()
    np.testing.assert_array_equal(ends, [*beside["low"], *beside["high"]])
    np.testing.assert_array_equal(line(figure.axes[0], "gvc").get_xdata(), beside["modelled"][:, 0])
    assert_fits(figure)


@pytest.mark.parametrize(("paper", "number"), plots.paper_figures())
def test_each_papers_figure_is_drawn(paper, number):
    figure = plots.paper_figure(paper, number)
    assert f"After Figure {number} of" in words(figure)
    for panel in figure.axes:
        series = [drawn for drawn in panel.lines if not drawn.get_label().startswith("_")]
        assert series and all(np.isfinite(drawn.get_xydata()).all() for drawn in series)


def test_the_redrawn_figures_show_what_the_papers_say_of_them(dsge):
    imports = plots.paper_figure("steinberg2017", 4, dsge).axes[1]
    # Steinberg's text: imports from the EU fall by 13 and 49 percent in the long run.
    assert line(imports, "soft").get_ydata()[-1] == pytest.approx(-13, abs=1)
    assert line(imports, "hard").get_ydata()[-1] == pytest.approx(-49, abs=1)
    # Faccini and Palombo's: output is 1% down by 2018Q4, and a short wait about doubles the loss.
    gdp = plots.paper_figure("faccini2020", 3).axes[0]
    assert line(gdp, "baseline").get_xydata()[-1] == pytest.approx([2018.75, -1], abs=0.1)
    assert line(gdp, "baseline").get_lw() > 3 * line(gdp, "no tilt by productivity").get_lw()
    losses = [line(gdp, name).get_ydata().sum() for name in ("a wait of one year", "baseline")]
    assert losses[0] / losses[1] == pytest.approx(3.8 / 1.8, rel=0.1)


@pytest.mark.parametrize("width", [8, PHONE])
@pytest.mark.parametrize("draw", [plots.comparison, plots.paths, plots.beliefs])
def test_odd_names_stay_text_and_fit(odd_scenario, draw, width):
    compared = bl.compare(odd_scenario, {MATHS: GVC(), LONG: GVC(armington_elasticity=3)})
    figure = draw(compared, width=width)
    assert_fits(figure)
    figure.savefig(io.BytesIO(), format="svg")
    assert not any(text.get_parse_math() for text in figure.findobj(Text) if "$" in text.get_text())
    assert all(MATHS in texts(legend) for legend in figure.legends)
    assert "first" in words(figure) and "second" in words(figure)


def test_no_shock_is_drawn_as_nothing():
    compared = bl.compare(bl.load_scenario().scaled(0), ["gvc", "trade_dsge"])
    assert plots.paths(compared).axes[0].get_ylim()[0] <= -1
    assert plots.comparison(compared).axes[0].get_xlim()[0] <= -1


def test_the_users_settings_neither_matter_nor_change(comparison):
    def picture():
        return bytes(plots.paths(comparison)._repr_png_()[0])

    usual = picture()
    with mpl.rc_context({"font.size": 30, "lines.linewidth": 9, "axes.facecolor": "black"}):
        before = mpl.rcParams.copy()
        assert picture() == usual
        assert all(mpl.rcParams[key] == before[key] for key in before if key != "backend")


def test_pyplot_is_never_needed():
    code = (
        "import sys; from brexitlab.present import plots;"
        "assert plots.beliefs('tca')._repr_png_()[0].startswith(b'\\x89PNG');"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    "draw",
    [
        plots.waterfall,
        plots.ladder,
        plots.value_chains,
        plots.inaction_bands,
        plots.sweep_bands,
        plots.sweep_ranking,
        plots.published,
    ],
)
def test_a_dataset_of_the_wrong_kind_is_refused(comparison, draw):
    with pytest.raises(bl.InputError, match="but was given a comparison"):
        draw(comparison)
    with pytest.raises(bl.InputError, match="but was given a DataArray"):
        draw(comparison["gdp"])


def test_bad_arguments_are_named(comparison, dsge, firms, swept):
    for message, call in {
        "given a sweep": lambda: plots.paths(swept),
        "Did you mean 'gdp'": lambda: plots.paths(comparison, "gpd"),
        "cannot draw gdp, which varies by": lambda: plots.comparison(comparison, "gdp"),
        "unknown region 'USA'": lambda: plots.comparison(comparison, region="USA"),
        "Did you mean 'hard'": lambda: plots.paths(comparison, outcomes="hrad"),
        "a year after 2015": lambda: plots.paths(comparison, until=20),
        "give inches": lambda: plots.comparison(comparison, width=800),
        "firms has no exports for GBR": lambda: plots.paths(firms, "exports"),
        "trade_dsge has no sectors": lambda: plots.winners_and_losers(dsge, "sector"),
        "which trade_dsge does not report": lambda: plots.inaction_bands(dsge),
        "unknown input": lambda: plots.sweep_bands(swept, over="risk_aversion"),
        "not a DataArray": lambda: plots.beliefs(dsge["gdp"]),
        "Choose from: 3, 4": lambda: plots.paper_figure("steinberg2017", 2),
        "not of firms": lambda: plots.paper_figure("steinberg2017", 3, firms),
    }.items():
        with pytest.raises(bl.InputError, match=message):
            call()
