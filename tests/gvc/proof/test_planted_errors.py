"""Errors planted in the solver's side, where it converges on them, are caught by `check`."""

from dataclasses import replace

import numpy as np
import pytest

import brexitlab as bl
from brexitlab.gvc import GVC, model
from brexitlab.gvc.economics import equations
from brexitlab.gvc.economics.capital import Savers
from brexitlab.gvc.reporting import history
from brexitlab.gvc.solver import dynamic, static
from brexitlab.gvc.solver.forest import Forest
from brexitlab.trade_costs.costs import TradeCosts
from brexitlab.trade_costs.flows import Flows
from brexitlab.trade_costs.schedule import Schedule


@pytest.fixture
def caught(monkeypatch, steinberg):
    """The conditions that fail when `owner.name` is replaced by `fault(original, ...)`."""

    def plant(owner, name, fault, scenario=steinberg, variant="static"):
        original = getattr(owner, name)
        with monkeypatch.context() as patch:
            patch.setattr(owner, name, lambda *given, **more: fault(original, *given, **more))
            verdict = bl.check(GVC(variant=variant).solve(scenario))
        return set(verdict["condition"].values[~verdict["passed"].values])

    return plant


def test_nothing_is_caught_without_an_error(caught):
    assert not caught(equations, "tariff_revenue", lambda original, *given: original(*given))


def test_a_wrong_sign_on_iceberg_costs(caught):
    failed = caught(TradeCosts, "iceberg_change", lambda original, *given: 2 - original(*given))
    assert {"zero profit", "goods market", "welfare_long_run"} <= failed


def test_dropped_tariff_revenue(caught):
    assert "household budget" in caught(
        equations, "tariff_revenue", lambda f, *given: 0 * f(*given)
    )


def test_revenue_on_the_price_after_tariffs(caught):
    def gross(original, receipts, tariff):
        return original(receipts * (1 + tariff), tariff)

    assert "household budget" in caught(equations, "tariff_revenue", gross)


def test_input_shares_applied_twice_as_in_the_papers_equation_5(caught):
    def twice(original, economy, policy, wage, market):
        extra = -economy.labour_share * market.input_price[:, :-1]
        return original(economy, policy, wage, market) + extra

    assert "zero profit" in caught(equations, "log_unit_cost", twice)


def test_implied_costs_that_are_wrong(caught, siameh):
    assert "zero profit" in caught(
        Flows, "implied_iceberg", lambda f, *given: f(*given) ** 2, siameh
    )


def test_a_path_that_is_a_year_early(caught):
    def early(original, *given):
        common = original(*given)
        return common | {"consumption": np.roll(common["consumption"], -1, axis=-1)}

    assert caught(model, "common_variables", early) == {"consumption"}


def test_expectations_that_are_a_year_early(caught):
    assert "welfare_expected" in caught(history, "_chances_after", lambda f, *given: f(*given)[1:])


def test_a_solver_that_stops_too_soon(monkeypatch, steinberg):
    monkeypatch.setattr(static, "TOLERANCE", 1e-5)
    assert not bl.check(GVC().solve(steinberg))["passed"].sel(condition="goods market")


def test_barriers_that_are_placed_on_the_wrong_flows(caught):
    def turned(original, *given):
        costs = original(*given)
        return replace(costs, ntb=costs.ntb.swapaxes(0, 2))

    assert caught(Schedule, "_costs", turned) == {"trade costs are the scenario's"}


class TestWithCapital:
    def test_households_that_are_too_patient(self, caught):
        failed = caught(Savers, "discount", lambda f, *given: 1.0001 * f(*given), variant="capital")
        assert failed == {"Euler equation"}

    def test_a_rental_that_ignores_the_real_wage(self, caught):
        def fixed(original, savers, capital, growth, spending, wage):
            return original(savers, capital, growth, spending, np.sqrt(wage * capital))

        assert "Euler equation" in caught(Savers, "choose", fixed, variant="capital")

    def test_capital_that_produces_nothing(self, caught):
        def idle(original, economy, policy, *given):
            if policy.capital is not None:
                policy = replace(policy, capital=policy.capital**0.9)
            return original(economy, policy, *given)

        assert "zero profit" in caught(equations, "log_unit_cost", idle, variant="capital")

    def test_a_future_that_is_weighed_wrongly(self, caught):
        def even(original, *given):
            forest = original(*given)
            return replace(forest, chance=np.where(forest.chance % 1, 0.5, forest.chance))

        assert caught(Forest, "around", even, variant="capital") == {"Euler equation"}

    def test_foresight_that_begins_with_the_first_years_capital(self, caught):
        def fresh(original, *given):
            forest = original(*given)
            return replace(forest, parent=np.where(forest.chance, forest.parent, -1))

        assert "capital is inherited" in caught(Forest, "around", fresh, variant="capital")

    def test_a_solver_that_stops_too_soon(self, monkeypatch, steinberg, failures):
        monkeypatch.setattr(dynamic, "TOLERANCE", 1e-4)
        assert "Euler equation" in failures(GVC(variant="capital").solve(steinberg))
