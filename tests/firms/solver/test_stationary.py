"""One firm's problem and its steady state, against other routes to the same answer."""

import numpy as np
import pytest
from pytest import approx
from quantecon.markov import DiscreteDP, tauchen

from brexitlab import ConvergenceError, InputError
from brexitlab.firms import Firms
from brexitlab.firms.economics import equations
from brexitlab.firms.economics.regimes import regime_of
from brexitlab.firms.solver import stationary, steps
from brexitlab.firms.solver.economy import Economy, Policy
from brexitlab.firms.solver.grid import CapitalGrid


def economy_of(model, low=0.5, high=3.5):
    return Economy(model, equations.tauchen(model), CapitalGrid(model, low, high))


def test_productivity_is_quantecons_tauchen_chain():
    theirs, ours = tauchen(15, 0.95, 0.051, n_std=3), equations.tauchen(Firms())
    assert np.log(ours.levels) == approx(theirs.state_values)
    assert ours.transition == approx(theirs.P, abs=1e-14)
    assert ours.shares == approx(theirs.stationary_distributions[0])


@pytest.mark.parametrize("irreversibility", [0, 0.05, 0.339, 1])
def test_discrete_dp_finds_the_same_values_and_policies(irreversibility):
    model = Firms(
        fixed_cost=0,
        irreversibility=irreversibility,
        depreciation=0.06,
        productivity_points=3,
        productivity_width=1,
        capital_step=0.04,
        capital_choice="on_grid",
    )
    economy = economy_of(model, -1, 2.5)
    level = economy.output_level(regime_of(None), model.wage)
    policy, _ = stationary.solve_bellman(economy, level, "the test")

    capital, (levels, transition, _) = economy.grid.capital, economy.productivity
    labour, size = model.labour_elasticity, len(capital)
    fixed = levels[:, None] * capital**model.capital_elasticity
    hours = (labour * fixed / model.wage) ** (1 / (1 - labour))
    profit = fixed * hours**labour - model.wage * hours
    investment = capital - (1 - model.depreciation) * capital[:, None]
    cost = np.maximum(investment, (1 - irreversibility) * investment)
    moves = np.einsum("ab,k,cd->akcbd", transition, np.ones(size), np.eye(size))
    theirs = DiscreteDP(
        (profit[..., None] - cost).reshape(-1, size),
        moves.reshape(3 * size, size, 3 * size),
        model.discount_factor,
    ).solve("policy_iteration")
    assert policy.value.ravel() == approx(theirs.v, rel=1e-9)
    assert policy.target.ravel() == approx(capital[theirs.sigma], rel=1e-12)


@pytest.mark.parametrize("choice", ["on_grid", "continuous"])
@pytest.mark.parametrize("seed", range(3))
def test_the_peaks_equal_a_full_search_however_rugged_the_value(choice, seed):
    model = Firms(capital_choice=choice, capital_step=0.02, fixed_cost=0)
    grid = CapitalGrid(model, 1, 2)
    capital, _, held, top_up = grid.nodes
    noise = np.random.default_rng(seed).normal(0, 0.1, len(capital))
    worth = 3.5 * np.sqrt(capital) + noise
    economy = Economy(model, equations.tauchen(model), grid)
    value = economy.decide(worth[None, None], np.zeros((1, 1))).value

    last = len(capital) - 1
    idle = np.maximum(np.arange(last + 1) - grid.drift, 0.5 * grid.smooth)
    fine = np.linspace(0.5, last - 0.5, 400 * last) if grid.smooth else np.arange(last + 1.0)
    worths, amounts = (
        np.array([grid.read_at(array, at) for at in [*fine, *idle]]) for array in (worth, capital)
    )
    bought = amounts - held[:, None]
    best = (worths - np.maximum(bought, 0.661 * bought)).max(axis=1)
    assert value[0, 0] + top_up == approx(best, abs=1e-6 if grid.smooth else 1e-12)


def test_firms_with_scattered_targets_keep_their_mass_and_get_their_capital():
    economy = economy_of(Firms(capital_step=0.02, productivity_points=1), 1, 2)
    grid = economy.grid
    random = np.random.default_rng(0)
    firms, chance = random.uniform(size=(2, 2, 1, len(grid.capital)))
    target = random.uniform(3, 7, firms.shape)
    moved = economy.advance(firms, Policy(firms, chance, target))
    assert moved.sum(axis=-1) == approx(firms.sum(axis=-1))
    intended = firms * (chance * target + (1 - chance) * grid.nodes[2])
    assert moved @ grid.capital == approx(intended.sum(axis=-1), rel=1e-12)


@pytest.mark.parametrize(
    "changes", [{}, {"variant": "2019"}, {"capital_choice": "on_grid"}, {"irreversibility": 0.02}]
)
def test_the_steady_states_identities(changes):
    model = Firms(**changes)
    steady = model.steady_state()
    level = {n.removeprefix("baseline_"): x.item() for n, x in steady.items() if not x.ndim}
    wage_bill = model.wage * level["hours"]
    assert level["investment"] == approx(model.depreciation * level["capital"], rel=1e-8)
    assert wage_bill == approx(model.labour_elasticity * level["gdp"], rel=1e-12)
    dividends = level["consumption"] - wage_bill
    assert level["stock_market"] == approx(dividends / (1 - model.discount_factor), rel=1e-8)


@pytest.mark.parametrize("innovation", [0, 0.051])
def test_without_frictions_capital_earns_its_user_cost(innovation):
    model = Firms(fixed_cost=0, irreversibility=0, productivity_innovation=innovation)
    steady = model.steady_state()
    user_cost = 1 / model.discount_factor - 1 + model.depreciation
    marginal_product = (
        model.capital_elasticity * steady["baseline_gdp"] / steady["baseline_capital"]
    )
    assert marginal_product == approx(user_cost, rel=1e-4)
    assert steady["invest_up_to"].values == approx(steady["disinvest_down_to"].values)


def test_irreversibility_opens_a_band_in_which_no_firm_adjusts():
    steady = Firms().steady_state()
    held = 0.98 * steady["capital"]
    inside = (held > steady["invest_up_to"]) & (held < steady["disinvest_down_to"])
    assert inside.sum() > 1000
    assert steady["adjustment_probability"].where(inside).max() == 0
    assert steady["adjustment_probability"].where(held < 0.95 * steady["invest_up_to"]).min() == 1


def test_a_grid_that_is_too_narrow_widens_itself(monkeypatch):
    roomy = Firms().steady_state()
    monkeypatch.setattr(steps, "_first_grid", lambda p, *_: CapitalGrid(p, 2.0, 2.6))
    widened = Firms().steady_state()
    assert widened["baseline_gdp"] == approx(roomy["baseline_gdp"].item(), rel=1e-8)
    assert widened["firm_distribution"].isel(capital=[0, -1]).sum() < 1e-9


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"discount_factor": 1}, "discount_factor"),
        ({"profit_share": 0}, "profit_share"),
        ({"depreciation": 0}, "depreciation"),
        ({"irreversibility": 1.2}, "irreversibility"),
        ({"productivity_persistence": 1}, "productivity_persistence"),
        ({"productivity_persistence": 0.9999}, "productivity_points"),
        ({"profit_share": 0.01}, "profit_share"),
        ({"wage": 1e-200}, "wage"),
        ({"capital_step": 1e-4, "profit_share": 0.1}, "capital_step"),
        ({"labour_market": "clearing", "capital_choice": "on_grid"}, "capital_choice"),
        ({"depreciaton": 0.1}, "Did you mean 'depreciation'"),
    ],
)
def test_parameters_with_no_usable_steady_state_are_refused(changes, named):
    with pytest.raises(InputError, match=named):
        Firms(**changes).steady_state()


def test_an_iteration_that_runs_out_raises(monkeypatch):
    monkeypatch.setattr(stationary, "MOST_SWEEPS", 16)
    with pytest.raises(ConvergenceError, match="Bellman equation in the steady state of"):
        Firms().steady_state()


def test_with_no_fixed_cost_the_first_guess_on_the_grid_is_the_answer():
    model = Firms(fixed_cost=0, capital_choice="on_grid")
    economy = economy_of(model, 0, 4.6)
    level = economy.output_level(regime_of(None), model.wage)
    guess = stationary._first_guess(economy, level)
    after = economy.decide(economy.continuation(guess), level).value
    assert np.ptp(after - guess, axis=-1).max() < 1e-10


def test_no_shock_moves_nothing_even_where_investment_is_most_sensitive(story):
    model = Firms(
        discount_factor=0.998,
        depreciation=0.01,
        productivity_persistence=0,
        fixed_cost=7.5e-4,
        irreversibility=0,
    )
    result = model.solve(story({}, (2018, "member", {"a": 0.5, "b": 0.5})))
    assert abs(result["investment"]).max() < 1e-6
