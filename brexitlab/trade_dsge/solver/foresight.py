"""The histories of a tree, each solved again as if it had been foreseen."""

import logging
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.trade_dsge.solver.ledger import Ledger, Role
from brexitlab.trade_dsge.solver.limits import nodes_at_a_time


def add_foresight(ledger: Ledger, histories: Indices) -> Indices:
    """Each history solved again as a certain future, from what its first node inherits.

    Histories that pass through the same states differ mainly in the date of their last change. So
    the earliest and the latest are solved first, and each other starts between two solved ones.
    """
    states, years = ledger.nodes.state[histories], np.arange(histories.shape[1])
    changes = np.diff(states, axis=1, prepend=states[:, :1]) != 0
    date, foreseen = (changes * years).max(axis=1), np.full_like(histories, -1)
    kinds: dict[tuple[int, ...], list[int]] = {}
    for row in np.argsort(date, kind="stable").tolist():
        kinds.setdefault((states[row, 0], *states[row, changes[row]]), []).append(row)

    def solve(rows: Indices, guess: Callable[[Indices], Floats]) -> None:
        most = max(nodes_at_a_time(ledger.structure) // len(years), 1)
        for batch in np.split(np.arange(len(rows)), range(most, len(rows), most)):
            if done := np.count_nonzero(foreseen[:, 0] >= 0):
                logging.getLogger(__name__).info("Foresight path %d of %d", done, len(histories))
            foreseen[rows[batch]] = _add_certain(ledger, histories[rows[batch]], guess(batch))

    def between(trios: Indices, batch: Indices) -> Floats:
        row, *sides = trios[batch].T
        early, late = (
            ledger.unknowns[foreseen[side[:, None], np.clip(years + shift[:, None], 0, years[-1])]]
            for side, shift in [(side, date[side] - date[row]) for side in sides]
        )
        share = (date[row] - date[sides[0]]) / np.maximum(date[sides[1]] - date[sides[0]], 1)
        return np.asarray(early + share[:, None, None] * (late - early))

    ends = np.unique([[rows[0], rows[-1]] for rows in kinds.values()])
    solve(ends, lambda batch: ledger.unknowns[histories[ends[batch]]])
    for rows in kinds.values():
        for wave in _bisections(len(rows)):
            trios = np.array(rows)[wave]
            solve(trios[:, 0], partial(between, trios))
    return foreseen


def _bisections(size: int) -> Iterator[list[tuple[int, int, int]]]:
    """The inner positions of a list in waves, each with the nearest earlier ones on either side."""
    gaps = [(0, size - 1)]
    while wave := [((low + high) // 2, low, high) for low, high in gaps if high - low > 1]:
        yield wave
        gaps = [gap for middle, low, high in wave for gap in [(low, middle), (middle, high)]]


def _add_certain(ledger: Ledger, histories: Indices, guess: Floats) -> Indices:
    distinct = np.diff(histories, axis=1, prepend=-1) != 0  # short ones repeat their last node
    numbers = len(ledger) + np.cumsum(distinct).reshape(histories.shape) - 1
    parent = np.column_stack([ledger.nodes.parent[histories[:, 0]], numbers[:, :-1]])
    twins = histories[distinct]
    period, state = ledger.nodes.period[twins], ledger.nodes.state[twins]
    ledger.add(Role.FORESIGHT, parent[distinct], period, state, guess=guess[distinct])
    return np.asarray(numbers)
