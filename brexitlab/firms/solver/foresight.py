"""The value of knowing the history: welfare along it, with and without foresight."""

from collections.abc import Sequence
from typing import NamedTuple

from brexitlab.firms.solver.beliefs import Node, World
from brexitlab.firms.solver.histories import History, final_from, fold
from brexitlab.firms.solver.labour_market import foreseen_tree
from brexitlab.firms.solver.visits import Visit

# With a clearing wage, how long the wage is followed after an outcome has arrived.
SETTLING_QUARTERS = 60


class Hindsight(NamedTuple):
    """Welfare along one history, valued from some quarter of it on.

    Attributes:
        realised: If firms do not know the history.
        foreseen: If they learn it in that quarter.
        wages: The wages that then clear the labour market, if they are not the long-run ones.
    """

    realised: float
    foreseen: float
    wages: tuple[float, ...] = ()


def settled(world: World, history: History) -> History:
    """A history, continued while the wage settles if it has reached its outcome."""
    is_over = final_from(world.calendar)[history[-1]] <= len(history) - 1
    return history + history[-1:] * (SETTLING_QUARTERS if is_over else 0)


def look_back(start: Visit, period: int, histories: Sequence[History]) -> dict[History, Hindsight]:
    """Compare the two for histories that all pass through `start` in `period`."""
    ahead = {history[period + 1 :]: history for history in histories}
    realised = {ahead[rest]: end.welfare for rest, end in fold(list(ahead), start, Visit.then)}
    if not start.world.calendar.is_open(start.node.state, period):
        return {history: Hindsight(welfare, welfare) for history, welfare in realised.items()}
    if start.world.economy.parameters.labour_market == "clearing":
        return {h: Hindsight(realised[h], *_with_clearing_wage(start, period, h)) for h in realised}
    foreseen = _with_fixed_wage(start, period, histories)
    return {history: Hindsight(realised[history], foreseen[history]) for history in histories}


def _with_fixed_wage(
    start: Visit, period: int, histories: Sequence[History]
) -> dict[History, float]:
    """Backward from each history's end. Histories that end alike share the work."""
    world = start.world

    def earlier(later: Node, state: int) -> Node:
        node = world.appraise(Node(state, later.wage, {later.state: (1.0, later)}))
        node.successors.clear()  # lets the later values go
        return node

    by_end: dict[Node, dict[History, History]] = {}
    for history in histories:
        end = world.node(len(history) - 1, history[-1])
        by_end.setdefault(end, {})[history[period:-1][::-1]] = history
    return {
        backward[states]: Visit(world, first, start.firms).welfare
        for end, backward in by_end.items()
        for states, first in fold(list(backward), end, earlier)
    }


def _with_clearing_wage(
    start: Visit, period: int, history: History
) -> tuple[float, tuple[float, ...]]:
    """Each foreseen history is an equilibrium of its own."""
    world, state = start.world, start.node.state
    tree = foreseen_tree(world, settled(world, history)[period:], period)
    world.error = max(world.error, tree.clear({state: start.firms}))
    welfare = Visit(world, tree.roots[state], start.firms).welfare
    return welfare, tuple(node.wage for node in tree.periods)
