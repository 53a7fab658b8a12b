"""The firm model: one firm's problem against QuantEcon's `DiscreteDP`, and whole scenarios.

    python benchmarks/firms.py [FOLDER OF THE LAST RELEASE]

Both solve the same problem: 15 productivities by 460 capital nodes, choice on the grid, no fixed
cost. `DiscreteDP` gets it in sparse form, and its time for building that is not counted. Its
fastest method is the best of modified policy iteration, at several depths, and policy iteration.
With no fixed cost and a choice on the grid our first guess is already the answer, so the time of
the papers' own problem, with its fixed cost, is printed too.

Against the last release (by default made with `git archive`), each side runs in a process of its
own with an empty cache. They take turns, and each one's best of three counts.
"""

import math
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from quantecon.markov import DiscreteDP
from release import ROOT, last_release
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
FRESH = """
import time, brexitlab as bl
from brexitlab.firms import Firms
scenario = bl.load_scenario("faccini2020")
for market in ("fixed_wage", "clearing"):
    start = time.process_time()
    Firms(labour_market=market).solve(scenario)
    print(time.process_time() - start)
"""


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
    papers = Economy(Firms(), economy.productivity, CapitalGrid(Firms(), 0, 4.63))
    harder = seconds(partial(solve_bellman, papers, level, "the benchmark"), repeats=20)
    print(f"DiscreteDP, {fastest}: {times[fastest]:.2f} s. Ours: {1000 * our_time:.1f} ms.")
    print(f"Ours with the fixed cost and a continuous choice: {1000 * harder:.1f} ms.")
    return times[fastest] / our_time


def in_a_fresh_process(folder: Path) -> np.ndarray:
    """Processor seconds for the first solution, which compiles, and then for a clearing wage."""
    with tempfile.TemporaryDirectory() as cache:
        settings = os.environ | {"PYTHONPATH": str(folder), "BREXITLAB_CACHE": cache}
        printed = subprocess.check_output([sys.executable, "-c", FRESH], cwd=folder, env=settings)
    return np.array(printed.split(), dtype=float)


def against_the_release() -> np.ndarray:
    with last_release(*sys.argv[1:2]) as folder:
        turns = [(in_a_fresh_process(folder), in_a_fresh_process(ROOT)) for _ in range(3)]
    theirs, ours = np.min(turns, axis=0)
    print(
        f"First solution, and a clearing wage: {ours.round(1)} s; released {theirs.round(1)} s.\n"
    )
    return theirs / ours


def with_groups(count: int) -> bl.Scenario:
    """News, and then an outcome in which each group keeps its name and has its own wedge."""
    losses = np.linspace(0, 5, count)
    groups = [{"name": f"g{n}", "share": 1 / count, "sales_pct": -x} for n, x in enumerate(losses)]
    events = [
        {"date": 2016, "from": "member", "to": {"news": 1}},
        {"date": 2018, "from": "news", "to": {"out": 1}},
    ]
    known = [group | {"sales_pct": 0} for group in groups]
    states = {
        "member": {},
        "news": {"wedge": {"groups": known}},
        "out": {"wedge": {"groups": groups}},
    }
    return bl.Scenario(announced=2016, start="member", states=states, events=events)


def main() -> None:
    scenario = bl.load_scenario("faccini2020")
    ratio = against_discrete_dp()
    first, clearing = against_the_release()
    default = seconds(partial(Firms().solve, scenario))
    finer = seconds(partial(Firms(capital_step=Firms().capital_step / 10).solve, scenario), 2)
    coarse = Firms(productivity_points=5, capital_step=0.02)
    few, many = (seconds(partial(coarse.solve, with_groups(n)), 2) for n in (100, 1000))
    rows = [
        ("one firm problem, times faster than DiscreteDP", ratio, "at least 150", ratio >= 150),
        ("faccini2020, seconds", default, "under 0.4", default < 0.4),
        ("with a clearing wage, times faster than released", clearing, "at least 2", clearing >= 2),
        ("the first time, times faster than released", first, "at least 1.5", first >= 1.5),
        ("ten times the grid, times as long", finer / default, "at most 12", finer <= 12 * default),
        ("ten times the groups, times as long", many / few, "at most 12", many <= 12 * few),
    ]
    for task, figure, target, met in rows:
        print(f"{task:<50}{figure:>8.2f}   {target:<14}{'met' if met else 'MISSED'}")


if __name__ == "__main__":
    main()
