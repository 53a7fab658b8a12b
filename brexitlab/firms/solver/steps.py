"""The order of the solution: grid, steady states, beliefs, wages, then paths and welfare."""

import logging
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from brexitlab.firms.economics import equations
from brexitlab.firms.economics.aggregates import Accounts
from brexitlab.firms.economics.equations import Productivity
from brexitlab.firms.economics.regimes import Regime, regime_of, regimes_of
from brexitlab.firms.parameters import FORESEEN_HISTORIES, FirmsParameters
from brexitlab.firms.solver import kernels
from brexitlab.firms.solver.beliefs import Node, World
from brexitlab.firms.solver.economy import Economy
from brexitlab.firms.solver.foresight import Hindsight, look_back, settled
from brexitlab.firms.solver.grid import CapitalGrid, GridTooNarrow
from brexitlab.firms.solver.histories import (
    Futures,
    History,
    futures,
    lasting_states,
    reachable_states,
    until_final,
)
from brexitlab.firms.solver.labour_market import Tree
from brexitlab.firms.solver.stationary import SteadyState, SteadyStates
from brexitlab.firms.solver.visits import Visit
from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Calendar, Scenario

Answer = TypeVar("Answer")

_ARRAYS_A_GROUP = 8  # a steady state's policy and firms, alone and with the other groups

_log = logging.getLogger(__name__)


class Path(NamedTuple):
    """A reported history: its states and accounts by quarter, and its last visit to each state."""

    states: History
    accounts: list[Accounts]
    last_visits: dict[int, Visit]


@dataclass(frozen=True, eq=False)
class Solution:
    """Everything that the result is made from.

    Attributes:
        tree: The histories along which the wage clears. Empty if the wage is fixed.
        roots: The situations at the announcement, by state.
        paths: One for each outcome.
        futures: One for each of the calendar's vantages.
        hindsight: By the quarter from which welfare is valued, and by history.
    """

    world: World
    tree: Tree
    roots: dict[int, Node]
    paths: list[Path]
    futures: list[Futures]
    hindsight: dict[int, dict[History, Hindsight]]


def solve(p: FirmsParameters, scenario: Scenario) -> Solution:
    """The equilibrium of a scenario."""
    return _solve(p, scenario, _follow)


def solve_long_run(p: FirmsParameters, scenario: Scenario) -> World:
    """Its steady states, without the way there."""
    return _solve(p, scenario, lambda world: world)


def _solve(p: FirmsParameters, scenario: Scenario, finish: Callable[[World], Answer]) -> Answer:
    calendar = scenario.calendar(4)
    regimes = regimes_of(scenario, groups_known=p.groups_known)
    used = sorted({calendar.start}.union(*reachable_states(calendar)))
    productivity = equations.tauchen(p)
    wages = _approximate_wages(p, productivity, regimes, calendar.start)
    grid = _first_grid(p, productivity, [(regimes[state], wages[state]) for state in used])

    def on(economy: Economy) -> Answer:
        return finish(_world(economy, calendar, regimes, {state: wages[state] for state in used}))

    return _with_room(Economy(p, productivity, grid), on)


def solve_baseline(p: FirmsParameters) -> tuple[Economy, SteadyState]:
    """The steady state with no wedges."""
    regime, productivity = regime_of(None), equations.tauchen(p)
    economy = Economy(p, productivity, _first_grid(p, productivity, [(regime, p.wage)]))
    return _with_room(economy, lambda e: (e, SteadyStates(e).at_wage(regime, p.wage, "baseline")))


def _with_room(economy: Economy, solve: Callable[[Economy], Answer]) -> Answer:
    """Widen the grid until its ends are empty. A grid that grows too large raises."""
    if not getattr(kernels.choose, "signatures", True):
        _log.info("Loading the firms' kernels, which are compiled on first use")
    while True:
        try:
            return solve(economy)
        except GridTooNarrow as fault:
            _log.info("Widening the capital grid")
            economy = Economy(economy.parameters, economy.productivity, economy.grid.widened(fault))


def _log_frictionless_capital(
    p: FirmsParameters, productivity: Productivity, regime: Regime, wage: float
) -> Floats:
    """By group and productivity. Extreme parameters overflow here, and the grid refuses them."""
    with np.errstate(all="ignore"):
        efficiency = equations.efficiency(regime.wedges, regime.tilt, productivity.levels)
        level = equations.output_level(p, efficiency, wage)
        return equations.log_frictionless_capital(p, level @ productivity.transition.T)


def _approximate_wages(
    p: FirmsParameters, productivity: Productivity, regimes: Sequence[Regime], start: int
) -> list[float]:
    """Each state's long-run wage as it would be with no frictions, when hours move with capital."""
    if p.labour_market == "fixed_wage":
        return [p.wage] * len(regimes)
    with np.errstate(all="ignore"):
        capital = np.array(
            [
                regime.shares
                @ np.exp(_log_frictionless_capital(p, productivity, regime, p.wage))
                @ productivity.shares
                for regime in regimes
            ]
        )
        rise = (capital / capital[start]) ** (1 / equations.wage_elasticities(p)[1])
    return [float(p.wage * factor) for factor in rise]


def _first_grid(
    p: FirmsParameters, productivity: Productivity, cases: Iterable[tuple[Regime, float]]
) -> CapitalGrid:
    """From the smallest to the largest capital that any firm would want with no frictions."""
    wanted = np.concatenate([_log_frictionless_capital(p, productivity, *case) for case in cases])
    margin = 0.1 - math.log1p(-p.depreciation)
    return CapitalGrid(p, float(wanted.min()) - 3 * margin, float(wanted.max()) + margin)


def _world(
    economy: Economy, calendar: Calendar, regimes: tuple[Regime, ...], wages: dict[int, float]
) -> World:
    """The steady states: of the start and the outcomes, and of all states if their wages differ."""
    p, names, start = economy.parameters, calendar.states, calendar.start
    economy.require_memory(_ARRAYS_A_GROUP * sum(len(regimes[state].shares) for state in wages))
    solver = SteadyStates(economy)
    steady = {start: solver.at_wage(regimes[start], p.wage, names[start])}
    if p.labour_market == "clearing":
        hours = steady[start].accounts.hours
        for state in sorted(wages.keys() - {start}):
            steady[state] = solver.with_hours(regimes[state], hours, wages[state], names[state])
    else:
        for state in sorted({*lasting_states(calendar).final} - {start}):
            steady[state] = solver.at_wage(regimes[state], p.wage, names[state])
    return World(economy, calendar, regimes, steady, solver.error)


def _follow(world: World) -> Solution:
    p, calendar = world.economy.parameters, world.calendar
    quarters = 4 * calendar.years.stop - calendar.first
    arrivals = [until_final(calendar, outcome) for outcome in calendar.outcomes]
    reported = [tuple(calendar.history(name, quarters).tolist()) for name in calendar.outcomes]
    each = FORESEEN_HISTORIES[p.labour_market]
    ahead = [futures(calendar, vantage.path, each) for vantage in calendar.vantages]

    # The histories to look back on, by the past from which they are valued.
    cases: dict[History, set[History]] = defaultdict(set)
    for history in arrivals:
        cases[history[:1]].add(history)
    for vantage, future in zip(calendar.vantages, ahead, strict=True):
        for history in future.weights:
            cases[vantage.path or history[:1]].add(history)

    tree = Tree(world)
    if p.labour_market == "clearing":
        others = sorted(set().union(*cases.values()))
        _clear_labour_market(tree, arrivals, reported, others)
    first_states = np.flatnonzero(calendar.initial).tolist()
    roots = {state: tree.roots.get(state) or world.node(0, state) for state in first_states}

    hindsight: dict[int, dict[History, Hindsight]] = defaultdict(dict)
    for past, histories in cases.items():
        start = Visit.at_announcement(world, roots[past[0]]).along(past[1:])
        hindsight[len(past) - 1] |= look_back(start, len(past) - 1, sorted(histories))
    paths = [
        _walk(Visit.at_announcement(world, roots[history[0]]), history) for history in reported
    ]
    return Solution(world, tree, roots, paths, ahead, dict(hindsight))


def _clear_labour_market(
    tree: Tree, arrivals: list[History], reported: list[History], others: list[History]
) -> None:
    world = tree.world
    deciding = [node for history in arrivals for node in tree.add(history)]
    for history in [*reported, *(settled(world, history) for history in others)]:
        tree.add(history)
    tree.grow(deciding, world.economy.parameters.tree_size)
    _log.info("Clearing the labour market in %d quarters of all histories", len(tree.periods))
    entering = {
        state: Visit.at_announcement(world, root).firms for state, root in tree.roots.items()
    }
    world.error = max(world.error, tree.clear(entering))


def _walk(visit: Visit, history: History) -> Path:
    accounts, last_visits = [], {}
    for period, state in enumerate(history):
        if period:
            visit = visit.then(state)
        visit.world.economy.grid.require_room(visit.firms)
        accounts.append(visit.accounts)
        last_visits[state] = visit
    return Path(history, accounts, last_visits)
