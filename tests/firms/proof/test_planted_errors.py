"""Mistakes that someone might really make in the solver. The checks must catch each one."""

from dataclasses import replace

import pytest

from brexitlab.firms.economics import equations
from brexitlab.firms.economics.regimes import Regrouping
from brexitlab.firms.reporting import variables
from brexitlab.firms.solver import economy, foresight, kernels
from brexitlab.firms.solver.labour_market import Tree


@pytest.fixture(scope="module")
def scenario(story):
    hard = {
        "common_pct": -2,
        "productivity_tilt": -0.01,
        "groups": [{"name": "losers", "share": 0.4, "sales_pct": -8}],
    }
    return story({"hard": hard}, (2017, "member", {"remain": 0.3, "hard": 0.7}))


@pytest.fixture(scope="module")
def model(small):
    return small.replace(irreversibility=0.05)  # so that many firms sell capital


def wrap(monkeypatch, owner, name, mistake):
    right = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: mistake(right, *arguments))


def test_the_unplanted_solver_passes(model, scenario, failures):
    assert not failures(model.solve(scenario))


def test_a_wrong_sign_on_the_tilt(model, scenario, failures, monkeypatch):
    wrap(monkeypatch, equations, "efficiency", lambda right, x, tilt, a: right(x, -tilt, a))
    assert "Bellman equation in steady states" in failures(model.solve(scenario))


def test_a_resale_price_of_chi_for_one_less_chi(model, scenario, failures, monkeypatch):
    wrap(monkeypatch, kernels, "choose", lambda right, *a: right(*a[:5], 1 - a[5], *a[6:]))
    assert "Bellman equation in steady states" in failures(model.solve(scenario))


def test_adjustment_costs_dropped_from_consumption(model, scenario, failures, monkeypatch):
    def gross(right, *arguments):
        accounts = right(*arguments)
        return accounts._replace(consumption=accounts.gdp - accounts.investment)

    wrap(monkeypatch, economy.Economy, "accounts", gross)
    assert "consumption follows from the solution" in failures(model.solve(scenario))


def test_a_productivity_matrix_that_is_not_transposed(model, scenario, failures, monkeypatch):
    def transposed(right, self, firms, policy):
        chain = self.productivity._replace(transition=self.productivity.transition.T)
        moved = right(replace(self, productivity=chain), firms, policy)
        return moved * (firms.sum() / moved.sum())

    wrap(monkeypatch, economy.Economy, "advance", transposed)
    assert "distribution of firms is stationary" in failures(model.solve(scenario))


def test_a_year_that_starts_a_quarter_late(model, scenario, failures, monkeypatch):
    def late(solution, name):
        quarters = variables._quarterly(solution, name)
        return quarters[:, [*range(1, quarters.shape[1]), -1]].reshape(2, -1, 4).mean(axis=-1)

    monkeypatch.setattr(variables, "_by_year", late)
    assert "gdp follows from the solution" in failures(model.solve(scenario))


def test_firms_who_all_expect_to_be_losers(model, scenario, failures, monkeypatch):
    def gloomy(right, regrouping, *arguments):
        losers = 1.0 * (regrouping.draws == regrouping.draws.min())
        return right(regrouping._replace(draws=losers), *arguments)

    wrap(monkeypatch, Regrouping, "expected", gloomy)
    assert "stock_market follows from the solution" in failures(model.solve(scenario))


def test_foresight_that_is_a_quarter_late(model, scenario, failures, monkeypatch):
    def late(right, start, period, histories):
        delayed = right(start, period, [history[:1] + history for history in histories])
        return {history: delayed[history[:1] + history] for history in histories}

    wrap(monkeypatch, foresight, "_with_fixed_wage", late)
    assert "uncertainty_realised follows from the solution" in failures(model.solve(scenario))


def test_a_wage_that_jumps_to_its_long_run_level(model, scenario, failures, monkeypatch):
    wrap(monkeypatch, Tree, "_excess_demand", lambda right, *arguments: 0 * right(*arguments))
    result = model.replace(labour_market="clearing").solve(scenario)
    assert "labour market clears on every history" in failures(result)
