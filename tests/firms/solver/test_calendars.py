"""Any calendar and any groups, with a fixed wage."""

import numpy as np
import pytest
from pytest import approx

import brexitlab as bl
from brexitlab.firms import Firms
from brexitlab.firms.economics.regimes import regime_of, regrouping
from brexitlab.firms.solver import economy, steps
from brexitlab.firms.solver.histories import futures
from brexitlab.scenario import Wedge


def groups(common=0.0, **shares_and_sales):
    listed = [{"name": n, "share": q, "sales_pct": x} for n, (q, x) in shares_and_sales.items()]
    return {"common_pct": common, "groups": listed}


SOFT = groups(1, up=(0.2, 4), down=(0.5, -5))
HARD = groups(-1, up=(0.2, 5), down=(0.5, -7))


def home(result):
    return result.sel(region="GBR")


def test_a_wedge_scales_the_steady_state(story):
    uk = home(Firms(fixed_cost=0).solve(story({"hard": HARD})))
    scale = np.dot([0.2, 0.5, 0.3], (0.99 * np.array([1.05, 0.93, 1])) ** (1 / 0.25))
    for name in ("gdp", "hours", "capital", "investment", "consumption", "stock_market"):
        assert uk[f"{name}_long_run"].item() == approx(100 * (scale - 1), abs=2e-3)


def test_a_tiny_wedge_is_not_lost_in_the_grid(story):
    uk = home(Firms().solve(story({"hard": {"common_pct": -0.001}})))
    assert uk["gdp_long_run"].item() == approx(-0.004, rel=0.02)


def test_without_frictions_the_negotiation_has_a_closed_form(story):
    """Capital is chosen for next quarter alone, so output follows the expected wedge."""
    model = Firms(fixed_cost=0, irreversibility=0)
    hazard = ("2016Q2", "member", {"hard": 0.1}, "forever")
    uk = home(model.solve(story({"hard": {"common_pct": -5}}, hazard, resolved="2017Q1")))
    power = 1 / (1 - model.labour_elasticity)
    curvature = model.capital_elasticity * power
    waiting = (0.9 + 0.1 * 0.95**power) ** (curvature / (1 - curvature))
    path = [1, waiting, waiting, waiting, waiting * 0.95**power, 0.95**4, 0.95**4]
    assert uk["gdp_quarterly"][0, :7].values == approx(100 * (np.array(path) - 1), abs=1e-3)


def test_with_no_wedge_the_negotiation_is_worth_what_membership_is(small, faccini):
    result = small.solve(faccini.scaled(0))
    member = result["solution_steady_value"][0].values
    assert result["solution_waiting_value"][0].values == approx(member, rel=1e-9)
    assert abs(home(result)["investment_quarterly"]).max() < 1e-6


def test_an_endless_hazard_is_the_limit_of_long_ones(small, story):
    endless, long = (
        home(small.solve(story({"hard": HARD}, ("2016Q2", "member", {"hard": 0.2}, until))))
        for until in ("forever", 2045)
    )
    assert long["stock_market"] == approx(endless["stock_market"].item(), abs=1e-7)
    assert long["gdp"].sel(outcome="hard", year=2017) == approx(
        endless["gdp"][0, 1].item(), abs=1e-7
    )


def test_a_start_with_wedges_mirrors_their_arrival(small, story):
    leaving = story({"hard": HARD})
    there, back = small.solve(leaving), small.solve(leaving.replace(start="hard"))
    ratios = [1 + home(result)["gdp_long_run"].item() / 100 for result in (there, back)]
    assert np.prod(ratios) == approx(1, abs=1e-8)
    assert back["baseline_gdp"] == approx(there["baseline_gdp"].item() * ratios[0])


def test_firms_keep_their_group_from_one_state_to_the_next(small, story):
    stays = story({"hard": HARD}, (2017, "member", {"hard": 1}))
    renamed = story(
        {"first": HARD, "hard": {**HARD, "groups": HARD["groups"][::-1]}},
        (2017, "member", {"first": 1}),
        (2019, "first", {"hard": 1}),
    )
    one, other = (home(small.solve(scenario))["investment"].values for scenario in (stays, renamed))
    assert one == approx(other, abs=1e-6)


def test_knowing_ones_group_is_having_it_in_every_state(small, story):
    event = (2018, "member", {"soft": 0.5, "hard": 0.5})
    told = small.replace(groups_known=True).solve(story({"soft": SOFT, "hard": HARD}, event))
    listed = {"member": groups(up=(0.2, 0), down=(0.5, 0)), "soft": SOFT, "hard": HARD}
    assert home(small.solve(story(listed, event)))["gdp"].values == approx(home(told)["gdp"].values)


def test_groups_cannot_be_known_if_they_differ_by_state(small, story):
    scenario = story({"soft": SOFT, "hard": groups(farmers=(0.1, -9))})
    with pytest.raises(bl.InputError, match="groups_known needs the same wedge groups"):
        small.replace(groups_known=True).solve(scenario)


@pytest.mark.parametrize(
    ("after", "chances"),
    [
        (groups(a=(0.4, 0)), [[1, 0], [0, 1]]),
        (groups(a=(0.1, 0)), [[0.25, 0.75], [0, 1]]),
        (groups(a=(0.4, 0), b=(0.3, 0)), [[1, 0, 0], [0, 0.5, 0.5]]),
        (groups(a=(0.1, 0), others=(0.3, 0)), [[0.25, 0.75, 0], [0, 0, 1]]),
        (groups(b=(0.3, 0)), [[0.3, 0.7], [0.3, 0.7]]),
        (groups(), [[1], [1]]),
    ],
)
def test_who_moves_between_groups(after, chances):
    before = regime_of(Wedge(**groups(a=(0.4, 0))))
    change, chances = regrouping(before, regime_of(Wedge(**after))), np.array(chances)
    assert change.expected(np.eye(chances.shape[1])) == approx(chances)
    assert change.carried(np.eye(len(chances))) == approx(chances.T)


def test_states_that_follow_each_other_back_and_forth(small, story, failures):
    scenario = story(
        {"soft": SOFT, "hard": groups(-2, farmers=(0.1, -9))},
        (2016, "member", {"soft": 0.6, "hard": 0.4}),
        (2017, "soft", {"hard": 0.2, "remain": 0.3}, "forever"),
        (2017, "hard", {"soft": 0.4}, "forever"),
    )
    result = small.solve(scenario)
    assert not failures(result)
    assert (home(result)["uncertainty_expected"] < 0).all()


def test_groups_and_productivities_add_up_to_the_aggregates(baseline):
    for name in ("gdp", "investment"):
        total = home(baseline)[f"{name}_quarterly"].values
        for dim in ("group", "productivity"):
            assert baseline[f"{name}_by_{dim}"].sum(dim).values == approx(total, abs=1e-9)
    # In the long run the winners, a tenth of all firms, have scaled up by their own wedge.
    winners = baseline["gdp_by_group"].sel(outcome="hard", group="winners")[-1]
    assert winners == approx(10.1 * ((0.994 * 1.055) ** 4 - 1), abs=0.02)


def test_a_year_is_the_mean_of_its_quarters(baseline):
    uk = home(baseline).sel(outcome="hard")
    by_quarter = uk["investment_quarterly"]
    assert uk["investment"].sel(year=2016) == approx(by_quarter[:3].sum().item() / 4)
    assert uk["investment"].sel(year=2020) == approx(
        by_quarter.loc["2020Q1":"2020Q4"].mean().item()
    )


def test_a_sample_of_histories_gives_the_value_of_foresight(small, story, monkeypatch):
    to = {"remain": 0.01, "soft": 0.03, "hard": 0.03}
    scenario = story({"soft": SOFT, "hard": HARD}, ("2016Q2", "member", to, 2035))
    sampled = small.solve(scenario)
    monkeypatch.setitem(steps.FORESEEN_HISTORIES, "fixed_wage", 100)
    exact = small.solve(scenario)
    assert "sample" in sampled.attrs["notes"] and "sample" not in exact.attrs["notes"]
    assert home(sampled)["uncertainty_expected"].item() == approx(
        home(exact)["uncertainty_expected"].item(), rel=0.03
    )


def test_sampled_histories_have_the_calendars_outcomes_and_duration(faccini):
    calendar = faccini.calendar(4)
    weights = futures(calendar, calendar.vantages[0].path, 64).weights
    hard = sum(w for history, w in weights.items() if calendar.states[history[-1]] == "hard")
    assert hard == approx(0.0581 * 0.485 / 0.0638)
    assert sum(w * (len(h) - 1) for h, w in weights.items()) == approx(1 / 0.0638, rel=0.01)


def test_an_outcome_that_is_certain_only_after_a_century(small, story, failures):
    scenario = story({"hard": {"common_pct": -3}}, (2017, "member", {"hard": 0.05}, 2120))
    assert not failures(small.solve(scenario))


def test_barriers_alone_give_nan_and_a_note():
    result = Firms().solve(bl.load_scenario("steinberg2017"))
    assert result["gdp_long_run"].isnull().all()
    assert "only trade barriers" in result.attrs["notes"]


def test_other_regions_are_nan_and_a_foreign_home_is_noted(small, story):
    result = small.solve(story({"hard": HARD}, home="USA", partner="CHN"))
    assert result["gdp_long_run"].notnull().values.tolist() == [[True, False, False]]
    assert "British" in result.attrs["notes"]


def test_a_scenario_too_large_for_memory_is_refused(small, story, monkeypatch):
    monkeypatch.setattr(economy, "MOST_BYTES", 10**5)
    with pytest.raises(bl.InputError, match="memory"):
        small.solve(story({"hard": HARD}, (2030, "member", {"hard": 1})))


def test_groups_that_move_between_waiting_states(small, story, failures):
    """The proof takes the stored values through one quarter by its own route."""

    def groups(**shares):
        listed = [{"name": n, "share": q, "sales_pct": -9 * q} for n, q in shares.items()]
        return {"groups": listed}

    scenario = story(
        {"talks": groups(a=0.2, b=0.3), "crisis": groups(b=0.5, c=0.1), "out": groups(c=0.4)},
        (2016, "member", {"talks": 1}),
        ("2017Q1", "talks", {"crisis": 0.2, "out": 0.1}, "forever"),
        ("2017Q1", "crisis", {"talks": 0.3, "out": 0.3}, "forever"),
    )
    result = small.replace(productivity_points=3, productivity_width=1).solve(scenario)
    assert result.attrs["solver_error"] < 1e-11
    assert not failures(result)
