import json

import numpy as np
import pytest

import brexitlab as bl
from brexitlab.gvc import GVC
from brexitlab.results import COMMON_VARIABLES, scenario_of
from brexitlab.trade_dsge import TradeDSGE


def failures(verdict):
    return " | ".join(verdict["condition"].values[~verdict["passed"].values])


@pytest.fixture(scope="module", params=["gvc", "trade_dsge", "firms"])
def reloaded(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "result.nc"
    bl.save(bl.run(request.param), path)
    return bl.load(path)


def test_a_saved_result_passes(reloaded):
    verdict = bl.check(reloaded)
    assert verdict.sizes["condition"] > 5
    assert (verdict["error"] <= verdict["tolerance"]).all(), failures(verdict)


@pytest.mark.parametrize("edit", [0.01, np.nan])
@pytest.mark.parametrize("name", ["welfare_long_run", "gdp", "consumption", "probability"])
def test_an_edited_result_fails_by_name(reloaded, name, edit):
    edited = reloaded.copy(deep=True)
    edited[name].loc[{"outcome": "hard"}] += edit
    assert name[:7].lower() in failures(bl.check(edited)).lower()


def test_a_result_without_its_solution_is_not_waved_through(reloaded):
    stripped = reloaded.drop_vars([n for n in reloaded.variables if n.startswith("solution_")])
    with pytest.raises(bl.InputError, match="not whole"):
        bl.check(stripped)


def test_a_comparison_is_solved_again_and_held_to_its_numbers(comparison, tmp_path):
    bl.save(comparison, tmp_path / "all.nc")
    assert failures(bl.check(tmp_path / "all.nc")) == ""
    edited = comparison.copy(deep=True)
    edited["gdp_long_run"].loc["firms", "hard", "GBR"] = -3
    assert failures(bl.check(edited)) == "firms: gdp_long_run as compared"


def test_a_comparison_carries_a_small_table_and_asks_for_a_large_one():
    small = bl.read_table().aggregate(sectors="all")
    assert failures(bl.check(bl.compare(None, [GVC(small)]))) == ""
    random = np.random.default_rng(0)
    large = bl.Table(
        random.uniform(0, 1, (63, 63)),
        random.uniform(10, 30, (63, 3)),
        regions=["GBR", "EU27", "ROW"],
        sectors=[f"s{number}" for number in range(21)],
    )
    result = bl.compare(None, [GVC(large)])
    with pytest.raises(bl.InputError, match="--table"):
        bl.check(result)
    assert failures(bl.check(result, table=large)) == ""


def test_a_study_is_not_an_equilibrium(thumb):
    with pytest.raises(bl.InputError, match="sweep"):
        bl.check(bl.sweep(thumb(), None, {"slope": [1]}))


def test_a_result_for_a_smaller_shock_fails_under_the_full_scenario(reloaded):
    name, full = reloaded.attrs["model"], bl.load_scenario()
    small = bl.run(name, full.scaled(0.1))
    stored = scenario_of(small)
    states = {
        key: state.replace(barriers=full.states[key].barriers)
        for key, state in stored.states.items()
    }
    for scenario in (stored.replace(states=states), scenario_of(reloaded)):
        assert failures(bl.check(small.assign_attrs(scenario=scenario.to_toml())))


@pytest.mark.parametrize(
    "edit",
    [
        lambda r: r.assign_coords(outcome=["remain", "hard", "soft"]),
        lambda r: r.assign_coords(region=["EU27", "GBR", "ROW"]),
        lambda r: r.assign_coords(year=r["year"] + 1),
        lambda r: r.assign_attrs(table_checksum="0123456789abcdef"),
        lambda r: r.assign_attrs(scenario_name="tca"),
    ],
    ids=["outcomes", "regions", "years", "checksum", "name"],
)
def test_edited_labels_fail(reloaded, comparison, edit):
    assert failures(bl.check(edit(reloaded)))
    assert failures(bl.check(edit(comparison.sel(model=[reloaded.attrs["model"]]))))


@pytest.mark.parametrize("name", ["intermediate", "final", "output"])
def test_an_edited_table_fails(reloaded, name):
    key = f"solution_source_{name}"
    assert "the table is the one named" in failures(
        bl.check(reloaded.assign({key: reloaded[key] * 1.01}))
    )


@pytest.mark.parametrize("model", [GVC(), TradeDSGE()])
def test_an_edited_elasticity_fails(model):
    parameters = json.dumps(model.parameters | {"armington_elasticity": 2.5})
    assert failures(bl.check(model.solve("tca").assign_attrs(parameters=parameters)))


def test_our_result_under_another_name_is_not_waved_through(reloaded):
    disguised = reloaded.assign_attrs(model="other")
    for result in (
        disguised,
        disguised.drop_attrs(deep=False).assign_attrs(
            {k: v for k, v in disguised.attrs.items() if k != "recipe"}
        ),
    ):
        verdict = bl.check(result)
        assert not verdict["checked"].all() and not verdict["passed"].all()


def test_a_comparison_without_its_recipes_is_not_waved_through(comparison):
    recipe = json.dumps({label: {"model": None} for label in comparison["model"].values.tolist()})
    assert not bl.check(comparison.assign_attrs(recipe=recipe))["passed"].all()


def test_an_empty_result_for_a_real_question_is_not_waved_through():
    empty = GVC().solve("faccini2020")
    assert not failures(bl.check(empty))
    with pytest.raises(bl.InputError, match="not whole"):
        bl.check(bl.build_result("gvc", bl.load_scenario(), parameters=GVC().parameters))


@pytest.mark.parametrize(
    "name", ["home_output_long_run", "home_value_added_share", *COMMON_VARIABLES]
)
def test_every_variable_of_a_comparison_is_checked(name):
    small = bl.compare(None, ["gvc"])
    assert name in failures(bl.check(small.assign({name: small[name].fillna(0) + 0.01})))


def test_a_users_model_gets_the_general_conditions_by_that_name(thumb):
    verdict = bl.check(bl.run(thumb()))
    assert verdict["passed"].all()
    assert all(name.startswith("general") for name in verdict["condition"].values)
    assert failures(bl.check(bl.run(thumb(slope=50))))
