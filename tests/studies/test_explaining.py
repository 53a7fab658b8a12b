from itertools import permutations

import numpy as np
import pytest
import xarray as xr

import brexitlab as bl
from brexitlab.firms import Firms
from brexitlab.gvc import GVC
from brexitlab.studies.explaining.shapley import Leg, shapley
from brexitlab.trade_dsge import TradeDSGE


def assert_runs_from(explained, start, end):
    outcomes = explained["outcome"]
    np.testing.assert_allclose(explained["start"], start.sel(outcome=outcomes), atol=1e-7)
    np.testing.assert_allclose(explained["end"], end.sel(outcome=outcomes), atol=1e-7)
    total = explained["start"] + explained["contribution"].sum("factor")
    np.testing.assert_allclose(total, explained["end"], atol=1e-12)


def uk(result, variable="gdp_long_run"):
    return result[variable].sel(region="GBR")


def test_shapley_is_the_mean_over_all_orders():
    def worth(on):
        return (1 + 2 * ("a" in on)) * (1 + 3 * ("b" in on)) ** (1 + ("c" in on))

    split = shapley(Leg(dict.fromkeys("abc", ""), lambda on: xr.DataArray([float(worth(on))])))
    for name in "abc":
        before = [order[: order.index(name)] for order in permutations("abc")]
        expected = np.mean([worth((*on, name)) - worth(on) for on in before])
        assert split.contributions[name].item() == pytest.approx(expected)


def test_from_steinberg_to_faccini_and_palombo(comparison):
    explained = bl.explain()
    steinberg = uk(comparison.sel(model="trade_dsge"))
    assert_runs_from(explained, steinberg, uk(Firms().solve(bl.load_scenario("faccini2020"))))
    hard = explained["contribution"].sel(outcome="hard").to_series().to_dict()
    independent = {"shock": -2.8, "labour_market": -3.8, "model": 0.1}
    assert hard == pytest.approx(independent, abs=0.05)


def test_the_trade_models_meet_once_their_differences_are_switched_off(comparison):
    explained = bl.explain("trade_models")
    start = uk(comparison.sel(model="gvc"), "welfare_long_run")
    assert_runs_from(explained, start, uk(comparison.sel(model="trade_dsge"), "welfare_realised"))
    named = {"sector_detail", "trade_elasticity", "exporter_dynamics", "transition"}
    assert named < set(explained["factor"].values)
    # An independent trial of both models with one sector: -0.344 / -0.915 against -0.349 / -0.939.
    left = explained["contribution"].sel(factor="model", outcome=["soft", "hard"])
    assert left.values == pytest.approx([-0.005, -0.024], abs=0.003)


def test_the_wait_is_costly_for_its_bad_news(comparison):
    explained = bl.explain("waiting")
    start = uk(comparison.sel(model="trade_dsge"), "uncertainty_realised")
    end = uk(bl.run("firms", "faccini2020"), "gdp_quarterly").sel(quarter="2020Q1")
    assert_runs_from(explained, start, end)
    assert (explained["contribution"].idxmin("factor") == "expected_bad_news").all()


def test_two_saved_runs_of_one_model(tmp_path):
    scenario = bl.load_scenario()
    start = bl.run(GVC(), scenario)
    other = GVC(bl.read_table().aggregate(sectors="all"), trade_elasticity=2, deficits="fixed")
    end = bl.run(other, scenario.scaled(2).with_beliefs(hard=0.9))
    bl.save(start, tmp_path / "a.nc")
    bl.save(end, tmp_path / "b.nc")
    explained = bl.explain(tmp_path / "a.nc", tmp_path / "b.nc", variable="welfare_long_run")
    assert_runs_from(explained, uk(start, "welfare_long_run"), uk(end, "welfare_long_run"))
    parts = explained["contribution"].sel(outcome="hard").to_series()
    assert set(parts.index) == {
        "shock",
        "beliefs",
        "table",
        "deficits",
        "trade_elasticity",
        "model",
    }
    assert parts[["beliefs", "model"]].tolist() == pytest.approx([0, 0], abs=1e-9)


def test_parameters_that_only_make_sense_together_are_one_factor():
    models = TradeDSGE(), TradeDSGE(variant="multi_sector")
    explained = bl.explain(*models)
    assert_runs_from(explained, *(uk(bl.run(model)) for model in models))
    assert any("sectors" in name and "+" in name for name in explained["factor"].values)
    assert abs(explained["contribution"].sel(factor="model")).max() < 1e-9


def test_the_way_back_undoes_the_way_there():
    runs = (GVC(armington_elasticity=3), "steinberg2017"), (Firms(), "steinberg2017_sectors")
    there, back = bl.explain(*runs), bl.explain(*reversed(runs))
    assert_runs_from(there, *(uk(bl.run(*run)) for run in runs))
    xr.testing.assert_allclose(there["contribution"], -back["contribution"])


def test_a_students_model_against_itself(thumb):
    scenario = bl.load_scenario()
    runs = (thumb(0.1), scenario), (thumb(0.3), scenario.scaled(2))
    parts = bl.explain(*runs, variable="welfare_long_run")["contribution"].sel(outcome="hard")
    barriers = 6.53 + 5.21
    assert parts.values == pytest.approx([-0.2 * barriers, -0.2 * 1.5 * barriers, 0])


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        (["paper"], {}, "Did you mean 'papers'"),
        ([GVC()], {}, "two runs"),
        ([GVC(), GVC()], {"variable": "welfare"}, "unknown variable"),
        ([GVC(), (GVC(), "faccini2020")], {}, "nothing to explain"),
        ([GVC(), (GVC(), "tca")], {}, "no outcome in common"),
    ],
)
def test_bad_questions(arguments, keywords, message):
    with pytest.raises(bl.InputError, match=message):
        bl.explain(*arguments, **keywords)
