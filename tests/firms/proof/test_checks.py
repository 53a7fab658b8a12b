"""A result passes its checks, saved or not, and fails them by name once it is edited."""

import pytest

import brexitlab as bl


@pytest.fixture(scope="module")
def result(small, story):
    hard = {"common_pct": -2, "groups": [{"name": "losers", "share": 0.4, "sales_pct": -5}]}
    hazard = ("2016Q2", "member", {"remain": 0.2, "hard": 0.5}, "forever")
    return small.solve(story({"hard": hard}, hazard))


def test_the_papers_result_passes_after_saving_and_loading(baseline, failures, tmp_path):
    bl.save(baseline, tmp_path / "firms.nc")
    assert not failures(bl.load(tmp_path / "firms.nc"))


def test_choice_on_the_grid_passes(small, faccini, failures):
    assert not failures(small.replace(capital_choice="on_grid").solve(faccini))


def test_each_edited_finding_fails_by_name(result, failures):
    names = [
        *("welfare_long_run", "welfare_realised", "welfare_expected"),
        *("uncertainty_realised", "uncertainty_expected", "gdp_long_run", "consumption_long_run"),
        *("gdp", "consumption", "investment", "tfp_long_run", "hours_quarterly", "stock_market"),
        *("firm_distribution", "investment_rate", "invest_up_to"),
    ]
    edited = result.assign({name: result[name] + 0.001 for name in names})
    assert failures(edited) == {f"{name} follows from the solution" for name in names}


@pytest.mark.parametrize(
    ("name", "edit", "condition"),
    [
        ("welfare_long_run", lambda x: x.fillna(0), "welfare_long_run follows from the solution"),
        ("gdp", lambda x: x.where(x.year != 2030), "gdp follows from the solution"),
        ("solution_steady_value", lambda x: x * 1.0001, "Bellman equation in steady states"),
        ("solution_waiting_value", lambda x: x + 0.001, "Bellman equation under a hazard"),
        ("solution_steady_firms", lambda x: x * 1.001, "firms are conserved"),
        (
            "solution_steady_firms",
            lambda x: x.roll(capital=1),
            "distribution of firms is stationary",
        ),
        (
            "solution_history_weights",
            lambda x: x / 2,
            "foreseen histories have the scenario's probabilities",
        ),
        ("solution_wage", lambda x: x * 1.01, "wage is fixed"),
        (
            "gdp_by_group",
            lambda x: x * 1.01,
            "firms' contributions to gdp follow from the solution",
        ),
        ("baseline_hours", lambda x: x + 0.001, "baseline levels follow from the solution"),
    ],
)
def test_other_edits_fail(result, failures, name, edit, condition):
    assert condition in failures(result.assign({name: edit(result[name])}))


def test_an_edited_wage_no_longer_clears_the_market(small, story, failures):
    scenario = story({"hard": {"common_pct": -3}}, (2017, "member", {"hard": 0.5}))
    result = small.replace(labour_market="clearing").solve(scenario)
    assert not failures(result)
    edited = result.assign(
        {n: result[n] * 1.001 for n in ("solution_node_wage", "solution_history_wages")}
    )
    assert failures(edited) >= {
        "labour market clears on every history",
        "labour market clears under foresight",
    }
