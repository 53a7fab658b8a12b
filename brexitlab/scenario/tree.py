"""The tree of histories: one node for each way in which the chain can have run so far."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from brexitlab.errors import InputError
from brexitlab.scenario.calendar import Calendar
from brexitlab.scenario.chain import Floats

MOST_NODES = 100_000

Indices = NDArray[np.intp]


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

    def follow(self, states: Sequence[int] | Indices) -> Indices:
        """The nodes along a history, given its state in each period."""
        nodes = [-1]
        for state in states:
            first, last = np.searchsorted(self.parent, [nodes[-1], nodes[-1] + 1])
            nodes.append(int(first + np.flatnonzero(self.state[first:last] == state)[0]))
        return np.array(nodes[1:], dtype=np.intp)


def count_nodes(calendar: Calendar, last_period: int, *, cut: int | None = None) -> float:
    """The size of the tree, found without building it."""
    histories = (calendar.initial > 0).astype(float)
    total = histories.sum()
    with np.errstate(over="ignore", invalid="ignore"):
        for period in range(last_period):
            histories = histories @ (_transition(calendar, period, cut) > 0)
            total += histories.sum()
    return float(np.nan_to_num(total, nan=np.inf, posinf=np.inf))


def build_tree(
    calendar: Calendar, last_period: int, *, cut: int | None = None, most_nodes: int = MOST_NODES
) -> Tree:
    """Every history from period 0 to `last_period`. After period `cut`, states no longer change."""
    size = count_nodes(calendar, last_period, cut=cut)
    if size > most_nodes:
        raise InputError(
            f"The tree of histories would have {size:,.0f} nodes, and the limit is {most_nodes:,}. "
            "End repeated events sooner, or allow fewer reversals."
        )
    state = np.flatnonzero(calendar.initial)
    probability = calendar.initial[state]
    levels = [(np.full(len(state), -1), np.zeros_like(state), state, probability, probability)]
    first = 0
    for period in range(last_period):
        rows = _transition(calendar, period, cut)[state]
        parent, state = np.nonzero(rows)
        chance = rows[parent, state]
        probability = probability[parent] * chance
        levels.append((first + parent, np.full(len(state), period + 1), state, chance, probability))
        first += len(rows)
    return Tree(*(np.concatenate(column) for column in zip(*levels, strict=True)))


def _transition(calendar: Calendar, period: int, cut: int | None) -> Floats:
    frozen = cut is not None and period >= cut
    return np.eye(len(calendar.states)) if frozen else calendar.transition(period)
