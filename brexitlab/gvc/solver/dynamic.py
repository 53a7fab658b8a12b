"""The equilibrium with capital, at every node of a forest.

A year's markets depend only on its state and on installed capital, and nearly log-linearly. So each
node leans on an *anchor*: a solved equilibrium of its state, with the model linearised there. In
each round households plan as if that were exact, and then every node's true residuals are found
and corrected by one step. Where a shock takes capital far from all anchors, another is added.
"""

import logging
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from brexitlab.errors import ConvergenceError
from brexitlab.gvc.economics.capital import Savers
from brexitlab.gvc.economics.equations import Allocation, Economy, Policy, policy_under, residuals
from brexitlab.gvc.solver.batch import batches, totals
from brexitlab.gvc.solver.forest import Forest, Paths
from brexitlab.gvc.solver.linearised import Linearised
from brexitlab.gvc.solver.links import ExactLinks
from brexitlab.gvc.solver.saving import Outlook, Plan, Saving
from brexitlab.gvc.solver.static import Equilibrium, allocation_at, solve_equilibrium
from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.trade_costs.costs import TradeCosts

logger = logging.getLogger(__name__)

TOLERANCE = 1e-10
MOST_ROUNDS = 60
_SLOW = 0.4  # a round that leaves more than this share of the error earns another anchor
_WORTH_REPORTING = 3e8  # nodes times cells of the table, from which a solve shows its progress


class _Anchor(NamedTuple):
    costs: TradeCosts
    capital: Floats  # log
    point: Floats
    real: Floats  # the logs of real spending and of the real wage
    moves: Floats  # of the point, with each region's log capital: [j, point]
    slope: Floats  # the same for `real`: [2, j, region]
    model: Linearised


class _World:
    """Each node's markets: the solver's point, and the log capital to which that belongs."""

    def __init__(
        self, economy: Economy, forest: Forest, costs: Mapping[str, TradeCosts], deficit: Floats
    ) -> None:
        self.economy, self.forest, self.deficit = economy, forest, deficit
        self.states, self.costs = list(costs), list(costs.values())
        self.policies: dict[TradeCosts, Policy] = {}
        self.anchors: list[_Anchor] = []
        regions, sectors = economy.output.shape
        self.leans_on = np.full(len(forest), -1)
        self.point = np.empty((len(forest), 2 * regions * (sectors + 1)))
        self.capital, self.revenue, self.log_price = np.zeros((3, len(forest), regions))
        self.real = np.empty((2, len(forest), regions))
        self.is_long = len(forest) * economy.spending.size > _WORTH_REPORTING

    def anchor(self, costs: TradeCosts, solved: Equilibrium, capital: Floats) -> None:
        """Linearise at an equilibrium, and start afresh at the nodes to which it is the nearest."""
        if costs not in self.policies:
            self.policies[costs] = policy_under(self.economy, costs, self.deficit)
        policy = replace(self.policies[costs], capital=np.exp(capital))
        place = self.economy, policy, solved.allocation, solved.market
        model = Linearised(*place, links := ExactLinks(*place))
        moves, price_moves = model.sensitivity()
        links.coarsen()
        real = np.log([solved.allocation.income, solved.allocation.wage])
        real -= solved.market.input_price[:, -1]
        slope = self._real_part(moves, price_moves)
        self.anchors.append(_Anchor(costs, capital, solved.point, real, moves, slope, model))
        nodes = np.flatnonzero(np.array([same is costs for same in self.costs])[self.forest.state])
        theirs = np.array([anchor.capital for anchor in self.anchors])[self.leans_on[nodes]]
        old, new = (abs(self.capital[nodes] - place).max(axis=1) for place in (theirs, capital))
        nodes = nodes[(self.leans_on[nodes] < 0) | (new <= old)]
        self.leans_on[nodes] = len(self.anchors) - 1
        self.restart(nodes)

    def anchor_at(self, node: int) -> None:
        """Solve one node in full, and lean on it."""
        state, capital = self.forest.state[node], self.capital[node].copy()
        costs, name = self.costs[state], self.states[state]
        solved = solve_equilibrium(
            self.economy, costs, self.deficit, state=name, capital=np.exp(capital)
        )
        self.anchor(costs, solved, capital)

    def restart(self, nodes: Indices) -> None:
        """Put these nodes back at their anchors."""
        for anchor, some in self._groups():
            some = np.intersect1d(some, nodes, assume_unique=True)
            self.point[some], self.capital[some] = anchor.point, anchor.capital
            self.real[:, some] = anchor.real[:, None]

    def outlook(self) -> Outlook:
        """The markets as households take them: as last found, and log-linear from there."""
        groups = list(self._groups())

        def at(capital: Floats) -> Floats:
            real, moved = self.real.copy(), capital - self.capital
            for anchor, nodes in groups:
                real[:, nodes] += moved[nodes] @ anchor.slope
            return real

        own = np.array([anchor.slope.diagonal(axis1=1, axis2=2) for anchor in self.anchors])
        return Outlook(at, own[self.leans_on].swapaxes(0, 1))

    def clear(self, capital: Floats, number: int) -> Floats:
        """Each node's largest residual at this capital. One that is too large is then corrected."""
        errors, done = np.empty(len(capital)), 0
        for anchor, group in self._groups():
            for lot in batches(self.economy, len(group)):
                if self.is_long:
                    share = 100 * done // len(errors)
                    logger.info("Solving gvc with capital: round %d, %d%% done", number, share)
                nodes = group[lot]
                errors[nodes] = self._clear(anchor, nodes, capital[nodes])
                done += len(nodes)
        self.capital = capital.copy()
        return errors

    def _clear(self, anchor: _Anchor, nodes: Indices, capital: Floats) -> Floats:
        moved = (capital - self.capital[nodes]) @ anchor.moves
        point, at = allocation_at(self.economy, self.point[nodes] + moved)
        policy = replace(self.policies[anchor.costs], capital=np.exp(capital))
        market, _ = totals(self.economy, policy, at)
        gaps = residuals(self.economy, policy, at, market)
        errors = np.max([abs(gap).reshape(len(nodes), -1).max(axis=1) for gap in gaps.values()], 0)
        self.log_price[nodes] = market.input_price[..., -1]
        self.revenue[nodes] = market.tariff_revenue
        real = np.log([at.income, at.wage]) - self.log_price[nodes]
        if (off := np.flatnonzero(~(errors <= TOLERANCE))).size:
            step, price_step = anchor.model.step({name: gap[off] for name, gap in gaps.items()})
            point[off] += step
            real[:, off] += self._real_part(step, price_step)
        self.point[nodes], self.real[:, nodes] = point, real
        return np.asarray(np.nan_to_num(errors, nan=np.inf, posinf=np.inf))

    def _real_part(self, step: Floats, price_step: Floats) -> Floats:
        wage_and_income = step.reshape(*price_step.shape, -1)[..., :2]
        return np.asarray(np.moveaxis(wage_and_income, -1, 0)[::-1] - price_step)

    def _groups(self) -> Iterator[tuple[_Anchor, Indices]]:
        for position, anchor in enumerate(self.anchors):
            yield anchor, np.flatnonzero(self.leans_on == position)

    def finish(self, plan: Plan, error: float, prices: Floats) -> Paths:
        """The solution. The points become its levels in place, since they can fill the memory."""
        economy, regions = self.economy, len(self.economy.regions)
        levels = np.exp(self.point, out=self.point).reshape(len(self.point), regions, -1)
        price, output = np.split(levels[..., 2:], 2, axis=2)
        output *= economy.output
        at = Allocation(levels[..., 0], price, output, levels[..., 1] * economy.final_spending)
        shown = np.unique(self.forest.realised)
        volume = np.empty((len(shown), regions, regions))
        for anchor, group in self._groups():
            rows = np.flatnonzero(np.isin(shown, group))
            for lot in batches(economy, len(rows)):
                some = Allocation(*(values[shown[rows[lot]]] for values in at))
                _, volume[rows[lot]] = totals(economy, self.policies[anchor.costs], some, prices)
        capital, deflator = np.exp([plan.installed, self.log_price])
        return Paths(at, capital, plan.choice, deflator, self.revenue, volume, error)


def solve_paths(
    economy: Economy,
    savers: Savers,
    forest: Forest,
    costs: Mapping[str, TradeCosts],
    deficit: Floats,
    long_runs: Mapping[str, Equilibrium],
    start: str,
) -> Paths:
    """Every node's equilibrium, beginning with the capital of the long run of `start`."""
    world = _World(economy, forest, costs, deficit)
    visited = [world.states[state] for state in np.unique(forest.state)]
    for same, state in {costs[state]: state for state in visited}.items():
        if world.is_long:
            logger.info("Solving gvc with capital: preparing %s", state)
        world.anchor(same, long_runs[state], np.log(long_runs[state].real_wage))
    saving = Saving(savers, forest, np.log(long_runs[start].real_wage))
    # A step too long overflows. It shows as a residual that is not finite, and is taken back.
    with np.errstate(all="ignore"):
        fallback = chosen = saving.first_guess(world.outlook(), long_runs[start].real_spending)
        before, wanted = 1.0, 1e-6
        for number in range(1, MOST_ROUNDS + 1):
            plan = saving.solve(chosen, world.outlook(), wanted)
            if plan.error == np.inf:
                plan = saving.solve(fallback, world.outlook(), wanted)
            if not plan.error <= max(wanted, TOLERANCE):
                break
            errors = world.clear(plan.installed, number)
            chosen, worst = plan.chosen, float(errors.max())
            logger.debug("Round %d: markets are off by %.1e", number, worst)
            if worst <= TOLERANCE:
                plan = saving.plan(chosen, world.outlook())
                if plan.error <= TOLERANCE:
                    prices = long_runs[start].allocation.price
                    return world.finish(plan, max(worst, plan.error), prices)
            elif worst > _SLOW * before:
                world.anchor_at(int(errors.argmax()))
                world.restart(np.flatnonzero(errors > _SLOW))
                worst = 1.0
            # Near the tolerance an error that no longer falls is no fault of the anchors.
            before = max(worst, 1e3 * TOLERANCE)
            # Households need plan no more exactly than the markets will be known next time.
            wanted = max(1e-4 * min(worst, 1e-2), TOLERANCE / 10)
        else:
            raise _failure("the markets", errors[:, None], world)
    raise _failure("the Euler equation", abs(plan.gap), world)


def _failure(what: str, gaps: Floats, world: _World) -> ConvergenceError:
    node, region = np.unravel_index(gaps.argmax(), gaps.shape)
    place = f" of {world.economy.regions[region]}" if gaps.shape[1] > 1 else ""
    return ConvergenceError(
        f"gvc found no path of capital. The worst gap is in {what}{place} in the state "
        f"{world.states[world.forest.state[node]]!r}: {gaps[node, region]:.1e}. A large shock can "
        "drive investment or consumption to zero. Try a smaller one, or a lower "
        "investment_curvature."
    )
