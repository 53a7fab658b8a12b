"""A Newton step on a tree, eliminated from the leaves.

Each node's step is an affine function of the step in what it inherits: a matrix whose first column
is the constant. Its children's functions tell it how its expectations will move.
"""

from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.trade_dsge.solver import kernels
from brexitlab.trade_dsge.solver.forest import Forest
from brexitlab.trade_dsge.symbolic.programs import System

_ENTRIES_AT_A_TIME = 2**18  # of Jacobians: few enough to stay in the processor's cache
_LEAST_BATCH = 32


class _Layout(NamedTuple):
    """The Jacobian row by row, with the `pivots` first and the constant after the unknowns."""

    equations: Indices
    unknowns: Indices
    entries: Indices
    starts: Indices
    columns: Indices


@cache
def _layout(system: System) -> _Layout:
    size = system.sizes.unknowns
    equations, unknowns = (
        np.concatenate([first, np.setdiff1d(np.arange(size), first)]) for first in system.pivots.T
    )
    rest = np.arange(size, sum(system.sizes))
    rows = np.concatenate([equations.argsort(), rest])[system.pattern[:, 0]]
    columns = np.concatenate([unknowns.argsort(), rest + 1])[system.pattern[:, 1]]
    order = np.lexsort((columns, rows))
    starts = rows[order].searchsorted(np.arange(sum(system.sizes) + 1))
    return _Layout(equations, unknowns, order, starts, columns[order])


def newton_step(
    system: System, forest: Forest, residuals: Floats, jacobian: Callable[[slice, Indices], Floats]
) -> Floats:
    """The change of the unknowns that would remove `residuals` if the equations were linear.

    `jacobian` gives some nodes' entries, in the order asked for.
    """
    sizes, layout, local = system.sizes, _layout(system), len(system.pivots)
    carried, own = 1 + sizes.inherited, sizes.unknowns + sizes.inherited
    residuals = np.ascontiguousarray(residuals[:, layout.equations])
    outlook = np.empty((len(forest), sizes.expected, carried))
    response = np.empty((len(forest), own, carried))
    widest = sizes.unknowns + carried + sizes.shared
    lists = (
        np.zeros(local + 1, np.intp),
        np.empty(local * widest, np.intp),
        np.empty(local * widest),
    )

    def respond(first: int, entries: Floats, moves: Floats) -> Floats:
        core = np.empty((sizes.unknowns - local, sizes.unknowns - local + moves.shape[2]))
        given = first, forest.parent, residuals, entries, layout.starts, layout.columns
        kernels.respond(*given, outlook, moves, np.empty(widest), core, *lists)
        return moves

    most = max(_ENTRIES_AT_A_TIME // len(layout.entries), _LEAST_BATCH)
    for batch in reversed(forest.batches(most)):
        entries = jacobian(slice(batch[0], batch[-1]), layout.entries)
        for first, end in reversed(list(pairwise(batch))):
            theirs = entries[first - batch[0] : end - batch[0]]
            if forest.alone[first]:
                respond(first, theirs, response[first:end])
                continue
            moves = np.empty((end - first, sum(sizes), carried + sizes.shared))
            pooled = np.tensordot(forest.chance[first:end], respond(first, theirs, moves), 1)[own:]
            closure = _what_siblings_share(pooled[: sizes.shared], carried)
            response[first:end] = moves[:, :own] @ closure
            outlook[forest.parent[first]] = pooled[sizes.shared :] @ closure
    steps = np.empty(response.shape[:2])
    kernels.substitute(forest.parent, response, steps)
    return steps[:, layout.unknowns.argsort()]


def _what_siblings_share(mean: Floats, carried: int) -> Floats:
    """All that they are given, from what they inherit. They share their own `mean`."""
    try:
        shared = np.linalg.solve(np.eye(len(mean)) - mean[:, carried:], mean[:, :carried])
    except np.linalg.LinAlgError:
        shared = np.full((len(mean), carried), np.nan)  # a step that Newton will reject
    return np.vstack([np.eye(carried), shared])
