"""Errors planted on the solver's side. Each is solved to convergence, and each is caught."""

import inspect

import numpy as np
import pytest

from brexitlab.trade_dsge import TradeDSGE, model
from brexitlab.trade_dsge.economics import economies, equations
from brexitlab.trade_dsge.reporting import welfare
from brexitlab.trade_dsge.solver import ledger
from brexitlab.trade_dsge.solver.forest import Forest
from brexitlab.trade_dsge.symbolic.generation import generate


@pytest.fixture
def plant(monkeypatch):
    """Change one phrase in a function's source."""

    def change(module, name, right, wrong):
        source = inspect.getsource(getattr(module, name))
        assert source.count(right) == 1
        defined = {}
        exec(source.replace(right, wrong), vars(module), defined)
        monkeypatch.setattr(module, name, defined[name])
        if module in (economies, equations):  # the cache holds the right equations
            monkeypatch.setattr(ledger, "system_for", lambda s: generate(economies.blueprint(s)))

    return change


@pytest.fixture
def caught(brexit, failures):
    return lambda **settings: failures(TradeDSGE(horizon=20, **settings).solve(brexit))


def test_a_wrong_sign_in_the_return_on_capital(plant, caught):
    plant(equations, "investment_decision", "H - ι * H_slope", "ι * H_slope - H")
    assert caught(export_margin="none") == {"Euler equation for capital"}


def test_tariff_revenue_that_is_lost_abroad(plant, caught):
    plant(economies, "_one_sector_trade", '(1 + m.parameter("double_count") * ξ)', "(1 + τ)")
    assert "household budgets" in caught(export_margin="none")


def test_exporters_who_see_the_news_too_soon(plant, caught):
    plant(equations, "export_decisions", "/ prior(π)", "/ π")
    assert "conservation of firms" in caught()


def test_barriers_that_arrive_a_year_late(monkeypatch, caught):
    def late(parent, chance, costs, *rest):
        return Forest(parent, chance, np.where(parent[:, None] < 0, costs, costs[parent]), *rest)

    monkeypatch.setattr(ledger, "Forest", late)
    assert "distributors make no profit" in caught()


def test_importer_and_exporter_swapped(plant, caught):
    plant(model, "prepare", "by_state[state]", "by_state[state].T")
    assert caught() == {"trade costs are the scenario's"}


def test_chances_that_are_ignored(monkeypatch, caught):
    def even(parent, chance, *rest):
        sizes = np.bincount(parent + 1)[parent + 1]
        return Forest(parent, 1 / sizes, *rest)

    monkeypatch.setattr(ledger, "Forest", even)
    assert "Euler equation for bonds" in caught()


def test_the_wrong_outcome_in_a_welfare_measure(plant, monkeypatch, caught):
    plant(welfare, "welfare_measures", "C[solution.foreseen]", "C[solution.foreseen[::-1]]")
    monkeypatch.setattr(model, "welfare_measures", welfare.welfare_measures)
    names = {name.split()[0].split("_pounds")[0] for name in caught()}
    assert names == {"uncertainty_realised"}
