"""The firm model: one firm's problem against QuantEcon's `DiscreteDP`, and whole scenarios.

    python benchmarks/firms.py

Both solve the same problem: 15 productivities by 460 capital nodes, choice on the grid, no fixed
cost. `DiscreteDP` gets it in sparse form, and its time for building that is not counted. Its
fastest method is the best of modified policy iteration, at several depths, and policy iteration.
"""

import math
from functools import partial

import numpy as np
from quantecon.markov import DiscreteDP
from scipy import sparse
from timing import seconds

import brexitlab as bl
from brexitlab.firms import Firms
from brexitlab.firms.economics import equations
from brexitlab.firms.economics.regimes import regime_of
from brexitlab.firms.solver.economy import Economy
from brexitlab.firms.solver.grid import CapitalGrid
from brexitlab.firms.solver.stationary import solve_bellman

ACCURACY = 1e-7  # of values that lie between 30 and 200


def as_discrete_dp(economy: Economy, output_level: np.ndarray) -> DiscreteDP:
    model, (capital, scale) = economy.parameters, economy.grid.nodes[:2]
    levels, size = len(economy.productivity.levels), len(capital)
    profit = equations.profit(model, output_level)[0, :, None] * scale
    investment = capital - (1 - model.depreciation) * capital[:, None]
    reward = profit[..., None] - np.maximum(investment, (1 - model.irreversibility) * investment)
    chosen = sparse.kron(np.ones((size, 1)), sparse.eye_array(size), format="csr")
    moves = sparse.kron(economy.productivity.transition, chosen, format="csr")
    states, actions = np.divmod(np.arange(levels * size * size), size)
    return DiscreteDP(reward.ravel(), moves, model.discount_factor, states, actions)


def against_discrete_dp() -> float:
    model = Firms(fixed_cost=0, capital_choice="on_grid", capital_step=-math.log(0.98) / 2)
    economy = Economy(model, equations.tauchen(model), CapitalGrid(model, 0, 4.63))
    level = economy.output_level(regime_of(None), model.wage)
    ours = partial(solve_bellman, economy, level, "the benchmark")
    problem = as_discrete_dp(economy, level)
    exact = problem.solve("policy_iteration").v  # which also compiles QuantEcon's kernels
    assert abs(ours()[0].value.ravel() - exact).max() < ACCURACY

    methods = {"policy iteration": partial(problem.solve, "policy_iteration")}
    for depth in (20, 50, 100, 200):
        solve = partial(problem.solve, "modified_policy_iteration", epsilon=ACCURACY, k=depth)
        assert abs(solve().v - exact).max() < ACCURACY
        methods[f"modified policy iteration, k = {depth}"] = solve
    times = {name: seconds(solve, repeats=1) for name, solve in methods.items()}
    fastest, our_time = min(times, key=times.get), seconds(ours, repeats=20)
    print(f"DiscreteDP, {fastest}: {times[fastest]:.2f} s. Ours: {1000 * our_time:.1f} ms.\n")
    return times[fastest] / our_time


def main() -> None:
    scenario = bl.load_scenario("faccini2020")
    ratio = against_discrete_dp()
    default = seconds(partial(Firms().solve, scenario))
    finer = seconds(partial(Firms(capital_step=Firms().capital_step / 10).solve, scenario), 2)
    clearing = seconds(partial(Firms(labour_market="clearing").solve, scenario), 1)
    rows = [
        ("one firm problem, times faster than DiscreteDP", ratio, "at least 100", ratio >= 100),
        ("faccini2020, seconds", default, "under 0.4", default < 0.4),
        ("faccini2020 with a clearing wage, seconds", clearing, "under 60", clearing < 60),
        ("ten times the grid, times as long", finer / default, "at most 12", finer <= 12 * default),
    ]
    for task, figure, target, met in rows:
        print(f"{task:<50}{figure:>8.2f}   {target:<14}{'met' if met else 'MISSED'}")


if __name__ == "__main__":
    main()
