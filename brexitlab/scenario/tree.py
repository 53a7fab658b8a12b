"""The tree of histories: one node for each way in which the chain can have run so far."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats, Indices, Mask
from brexitlab.scenario.calendar import Calendar

MOST_NODES = 100_000
NEGLIGIBLE = 1e-5  # discounted probability that a state may still change


class Cut(NamedTuple):
    """The period from which no state changes, and the probability that one still could have."""

    period: int
    probability: float = 0.0


@dataclass(frozen=True, eq=False)
class Tree:
    """Nodes in order of period, siblings side by side.

    Attributes:
        parent: Each node's parent, or -1 for a root.
        period: Periods since the announcement.
        state: The position of the state in force.
        chance: The node's probability, given its parent.
        probability: The node's probability, as seen at the announcement.
    """

    parent: Indices
    period: Indices
    state: Indices
    chance: Floats
    probability: Floats

    def __len__(self) -> int:
        return len(self.parent)

    @cached_property
    def leaves(self) -> Indices:
        """The last node of each history."""
        return np.setdiff1d(np.arange(len(self)), self.parent)

    @cached_property
    def histories(self) -> Indices:
        """The nodes of each history, by period. One that ends early repeats its last node."""
        nodes, columns = self.leaves, []
        for period in range(self.period[-1], -1, -1):
            nodes = np.where(self.period[nodes] > period, self.parent[nodes], nodes)
            columns.append(nodes)
        return np.column_stack(columns[::-1])

    def beginning_with(self, states: tuple[int, ...] | Indices) -> Indices:
        """The rows of `histories` whose first states are these."""
        beginnings = self.state[self.histories[:, : len(states)]]
        return np.flatnonzero((beginnings == states).all(axis=1))


def find_cut(calendar: Calendar, horizon: int, discount_factor: float = 1.0) -> Cut:
    """Where the branching ends.

    Events that are over by `horizon` are kept whole. Longer ones are cut once the discounted
    probability of a further change is negligible, as seen from the last date that is reported.
    """
    lengths = [len(calendar.history(outcome)) for outcome in calendar.outcomes]
    seen_from = max(*lengths, *(len(vantage.path) for vantage in calendar.vantages)) - 1
    final = _final_states(calendar)
    chances, possible = calendar.initial, calendar.initial > 0
    cut, threshold, period = None, NEGLIGIBLE, 0
    while cut is None or period <= horizon:
        still_open = ~final[min(period, calendar.settled)]
        if not (possible & still_open).any():
            return Cut(period)
        remaining = float(chances[still_open].sum())
        if period < seen_from:
            threshold = NEGLIGIBLE * remaining * discount_factor**period
        elif cut is None and period > seen_from:
            negligible = remaining * discount_factor**period <= threshold
            cut = Cut(period, remaining) if negligible or period >= MOST_NODES else None
        matrix = calendar.transition(period)
        chances, possible = chances @ matrix, possible @ (matrix > 0)
        period += 1
    return cut


def count_nodes(calendar: Calendar, horizon: int, cut: int, settling: int = 0) -> float:
    """The size of the tree that `build_tree` would make, found without making it."""
    final = _final_states(calendar, cut)
    histories, total = (calendar.initial > 0).astype(float), 0.0
    with np.errstate(over="ignore", invalid="ignore"):
        for period in range(cut + 1):
            ended = final[period]
            remaining = max(horizon - period, settling)
            total += histories.sum() + remaining * histories[ended].sum()
            histories = (histories * ~ended) @ (calendar.transition(period) > 0)
    return float(np.nan_to_num(total, nan=np.inf, posinf=np.inf))


def build_tree(calendar: Calendar, horizon: int, cut: int, settling: int = 0) -> Tree:
    """Every history, each up to `horizon` and for `settling` periods after its last uncertainty.

    From period `cut` on, states no longer change.
    """
    size = count_nodes(calendar, horizon, cut, settling)
    if size > MOST_NODES:
        nodes = f"{size:,.0f}" if size < 1e12 else f"{size:.1e}".replace("inf", "over 1e+308")
        raise InputError(
            f"The tree of histories would have {nodes} nodes, and the limit is {MOST_NODES:,}. "
            "End repeated events sooner, or allow fewer reversals."
        )
    final, frozen = _final_states(calendar, cut), np.eye(len(calendar.states))
    state = np.flatnonzero(calendar.initial)
    parent, end = np.full(len(state), -1), np.full(len(state), np.inf)
    chance = probability = calendar.initial[state]
    levels, first, period = [], 0, 0
    while len(state):
        levels.append((parent, np.full(len(state), period), state, chance, probability))
        if period <= cut:
            ended = final[period, state]
            end[ended] = np.minimum(end[ended], max(horizon, period + settling))
        matrix = calendar.transition(period) if period < cut else frozen
        rows = matrix[state] * (end > period)[:, None]
        above, state = np.nonzero(rows)
        chance, parent, end = rows[above, state], first + above, end[above]
        probability = probability[above] * chance
        first, period = first + len(rows), period + 1
    return Tree(*(np.concatenate(column) for column in zip(*levels, strict=True)))


def _final_states(calendar: Calendar, cut: int | None = None) -> Mask:
    """By period and state, whether the state is sure never to be left."""
    leaving = (calendar.moves > 0) & ~np.eye(len(calendar.states), dtype=bool)
    stays = np.asarray(~leaving.any(axis=2))
    if cut is not None:
        stays = stays[np.minimum(np.arange(cut + 1), calendar.settled)]
        stays[cut] = True
    return np.asarray(np.logical_and.accumulate(stays[::-1], axis=0)[::-1])
