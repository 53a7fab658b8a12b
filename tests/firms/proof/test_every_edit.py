"""No variable, label, wedge or parameter of a result can be changed without failing `check`."""

import json

import numpy as np
import pytest

from brexitlab.firms.proof.conditions import conditions
from brexitlab.firms.proof.findings import Findings
from brexitlab.firms.proof.gaps import largest
from brexitlab.firms.proof.question import Question
from brexitlab.firms.proof.replay import Replay
from brexitlab.firms.proof.reported import reported
from brexitlab.results.common import ADDED_IN_FORMAT_2

SOFT = {"common_pct": -1, "groups": [{"name": "losers", "share": 0.3, "sales_pct": -2}]}
HARD = {"common_pct": -3, "productivity_tilt": -0.01}


@pytest.fixture(scope="module")
def tiny(small):
    return small.replace(
        productivity_points=2,
        productivity_width=1,
        productivity_persistence=0.5,
        depreciation=0.1,
        capital_step=0.1,
        irreversibility=0.02,
        fixed_cost=1e-3,
        tree_size=5,
    )


@pytest.fixture(scope="module")
def scenario(story):
    vote = ("2016Q2", "member", {"talks": 0.5, "remain": 0.5})
    hazard = ("2016Q3", "talks", {"soft": 0.3, "hard": 0.4}, "forever")
    return story({"soft": SOFT, "hard": HARD}, vote, hazard)


@pytest.fixture(scope="module", params=["fixed_wage", "clearing"])
def result(request, tiny, scenario, story):
    if request.param == "clearing":  # under a hazard its tree would take too long to replay
        scenario = story({"soft": SOFT}, ("2016Q3", "member", {"soft": 0.4}))
    return tiny.replace(labour_market=request.param).solve(scenario)


def broken(result):
    return {name for name, (error, most) in conditions(result).items() if not error <= most}


def edited(values):
    """Whole numbers go up by one. Of others, the largest moves, or a NaN becomes a number."""
    if values.dtype.kind == "i":
        return values + 1
    changed = values.copy()
    if np.isnan(values).all():
        changed.flat[0] = 0
    else:
        at = np.nanargmax(abs(values))
        changed.flat[at] += 0.01 * abs(changed.flat[at]) + 0.001
    return changed


def test_the_result_itself_passes_in_any_order_and_with_more_regions(result, failures):
    assert not failures(result)
    backward = slice(None, None, -1)
    wider = result.reindex(region=["IRL", "GBR", "USA", "EU27", "ROW"])
    assert not broken(wider.isel(outcome=backward, as_of=backward, group=backward, stage=backward))


def with_edit(result, name):
    return result.assign({name: result[name].copy(data=edited(result[name].values))})


def test_each_reported_variable(result):
    """The solution is the same after each of these edits, so it is replayed only once."""
    findings = Findings(Replay(Question.of(result), result))

    def holds(dataset):
        findings.replay.result = dataset
        return all(error <= most for error, most in largest(reported(findings)).values())

    assert holds(result)
    names = [name for name in result if not name.startswith("solution_")]
    assert [name for name in names if holds(with_edit(result, name))] == []


def test_each_part_of_the_solution(result):
    names = [name for name in result if name.startswith("solution_") and result[name].size]
    assert len(names) >= 8
    assert [name for name in names if not broken(with_edit(result, name))] == []


def test_each_coordinate(result):
    for name, labels in result.coords.items():
        labels = labels.values
        renamed = [*labels[:-1], "other"] if labels.dtype.kind in "UO" else edited(labels)
        for wrong in [renamed, np.roll(labels, 1)][: len(labels)]:
            assert broken(result.assign_coords({name: wrong})), (name, wrong)


def test_each_parameter_and_each_part_of_the_scenario(tiny, scenario, story):
    result = tiny.solve(scenario)
    changes = {name: 0.99 * x for name, x in tiny.parameters.items() if isinstance(x, float)}
    changes |= {"labour_market": "clearing", "capital_choice": "on_grid", "productivity_points": 3}
    for name, value in changes.items():
        parameters = json.dumps(tiny.parameters | {name: value})
        assert broken(result.assign_attrs(parameters=parameters)), name
    vote, hazard = scenario.events
    for other in (
        scenario.scaled(0.9),
        scenario.replace(home="IRL"),
        scenario.replace(home="EU27", partner="GBR"),
        scenario.replace(events=[vote, hazard.replace(to={"soft": 0.33, "hard": 0.44})]),
    ):
        assert broken(result.assign_attrs(scenario=other.to_toml()))


def test_contributions_that_still_add_up(tiny, scenario):
    result = tiny.solve(scenario)
    rolled = {
        f"gdp_by_{dim}": result[f"gdp_by_{dim}"].roll({dim: 1}) for dim in ("group", "productivity")
    }
    for name, values in rolled.items():
        assert broken(result.assign({name: values})) == {
            "firms' contributions to gdp follow from the solution"
        }


def test_weights_that_still_add_up(result):
    weights = result["solution_history_weights"]
    even = (weights > 0) / (weights > 0).sum("solution_history")
    failed = broken(result.assign(solution_history_weights=even))
    assert "foreseen histories have the scenario's probabilities" in failed


def test_volumes_are_there_unless_the_result_is_bridged_or_old(tiny, scenario):
    own, bridged = tiny.solve(scenario), tiny.solve_bridged(scenario)
    assert not broken(bridged)
    volumes = {f"gdp_volume{when} follows from the solution" for when in ("", "_long_run")}
    assert broken(own.assign_attrs(bridged="yes")) == volumes
    assert broken(bridged.assign_attrs(bridged="no")) == volumes
    for name in ADDED_IN_FORMAT_2:
        assert broken(own.drop_vars(name)) == {"every common variable is there"}
    assert not broken(own.drop_vars(ADDED_IN_FORMAT_2).assign_attrs(format_version=1))


def test_numbers_for_a_scenario_that_has_barriers_alone(tiny, story):
    unmoved = tiny.solve(story({}, (2017, "member", {"out": 1})))
    barrier = {"importer": "home", "exporter": "partner", "ntb_pct": 5}
    other = story(
        {}, (2017, "member", {"out": 1}), states={"member": {}, "out": {"barriers": [barrier]}}
    )
    assert broken(unmoved.assign_attrs(scenario=other.to_toml()))
    assert not broken(tiny.solve(other))
