"""Errors planted in the solver's side, where it converges on them, are caught by `check`."""

import numpy as np
import pytest

import brexitlab as bl
from brexitlab.gvc import GVC, model
from brexitlab.gvc.economics import equations
from brexitlab.gvc.reporting import history
from brexitlab.gvc.solver import static
from brexitlab.trade_costs.costs import TradeCosts
from brexitlab.trade_costs.flows import Flows


@pytest.fixture
def caught(monkeypatch, steinberg):
    """The conditions that fail when `owner.name` is replaced by `fault(original, ...)`."""

    def plant(owner, name, fault, scenario=steinberg):
        original = getattr(owner, name)
        with monkeypatch.context() as patch:
            patch.setattr(owner, name, lambda *given, **more: fault(original, *given, **more))
            verdict = bl.check(GVC().solve(scenario))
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
