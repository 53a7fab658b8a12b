"""No number, label or part of the question can be changed without the proof noticing."""

import json
from pathlib import Path

import numpy as np
import pytest

import brexitlab as bl
from brexitlab.results.stored_table import TABLE_VARIABLES
from brexitlab.scenario import Barrier, State
from brexitlab.trade_dsge import TradeDSGE
from brexitlab.trade_dsge.proof import question as ties
from brexitlab.trade_dsge.proof.conditions import conditions

COSTS = "trade costs are the scenario's"
MODELS = {
    "one sector": {"regions": ["IRL"]},
    "two sectors": {"regions": ["IRL"], "variant": "multi_sector_frictions"},
}


@pytest.fixture(scope="module")
def question(brexit):
    duty = Barrier(importer="home", exporter="ROW", sector="goods", tariff_level_pct=4)
    return brexit.replace(states=brexit.states | {brexit.start: State(barriers=[duty])})


@pytest.fixture(scope="module", params=MODELS)
def result(request, world, question):
    return TradeDSGE(world, horizon=10, **MODELS[request.param]).solve(question)


@pytest.fixture(scope="module")
def broken(world):
    def names(result, table=world):
        try:
            return {k for k, c in conditions(result, table).items() if not c.error <= c.tolerance}
        except (KeyError, IndexError, ValueError):
            return {"the dataset is not whole"}

    return names


def test_the_result_itself_passes(result, broken):
    assert not broken(result)


def test_one_cell_of_each_variable(result, broken, monkeypatch):
    again, once = ties.uniform_costs_again, []  # the question stays, so its costs are derived once

    def remembered(*arguments, **keywords):
        once[:] = once or again(*arguments, **keywords)
        return once

    monkeypatch.setattr(ties, "uniform_costs_again", remembered)
    random, unnoticed = np.random.default_rng(1), []
    # The table as read and the probabilities are common to all models, and checked with them.
    for name in sorted(result.data_vars.keys() - {*TABLE_VARIABLES, "probability"}):
        values = result[name].values.copy()
        cell = random.integers(values.size)
        old = np.nan_to_num(values.flat[cell])
        values.flat[cell] = (
            old + 1 if values.dtype.kind == "i" else 1.01 * old + 1e-3 * (abs(old) < 1)
        )
        if not broken(result.assign({name: result[name].copy(data=values)})):
            unnoticed.append(name)
    assert not unnoticed


def test_each_coordinate(result, broken):
    for name, labels in result.coords.items():
        edited = labels.values + 1 if name == "year" else np.roll(labels.values, 1)
        assert broken(result.assign_coords({name: edited})) == {"labels are the question's"}


def test_a_variable_that_is_missing_or_turned_round(result, broken):
    assert broken(result.drop_vars("gdp_volume")) == {"gdp_volume follows from the solution"}
    turned = result.bilateral_trade.variable.copy()
    turned.dims = ("outcome", "importer", "exporter", "year")
    assert broken(result.assign(bilateral_trade=turned))


@pytest.mark.parametrize(
    "edit",
    [
        {"armington_elasticity": 4},
        {"trade_elasticity": 4},
        {"capital_share": 0.3},
        {"horizon": 20},
        {"regions": ["DEU"]},
        {"regions": []},
        {"population": 6e7},
        {"tariffs": [["GBR", "DEU", "goods", 3, None]]},
    ],
    ids=str,
)
def test_other_parameters(result, broken, edit):
    parameters = json.loads(result.attrs["parameters"]) | edit
    assert broken(result.assign_attrs(parameters=json.dumps(parameters)))


def test_another_scenario_or_table(result, broken, question, world):
    assert broken(result.assign_attrs(scenario=question.scaled(10).to_toml())) == {COSTS}
    other = world.replace(final=1.01 * world.final)
    assert "the coarse table adds up the whole one" in broken(result, other)


def test_without_its_table_a_result_is_not_tied_to_it(baseline, broken):
    assert not broken(baseline, None)
    assert COSTS not in conditions(baseline)


def test_the_first_format_fails_only_for_its_mean_barriers_and_missing_tariffs(broken):
    old = bl.load(Path(__file__).parents[2] / "formats/v1/trade_dsge.nc")
    assert broken(old, bl.read_table()) == {COSTS}
