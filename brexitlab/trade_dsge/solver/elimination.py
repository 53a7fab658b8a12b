"""A Newton step on a tree, eliminated from the leaves.

Inner loops count with unsigned integers, which spares numba its test for negative indices and lets
it use vector instructions.
"""

import numpy as np
from numba import uint64

from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.numerics.compiled import kernel


@kernel
def eliminate(
    families: Indices,
    parent: Indices,
    chance: Floats,
    residuals: Floats,
    entries: Floats,
    pattern: Indices,
    shared: int,
    outlook: Floats,
    response: Floats,
) -> None:
    """Write each node's Newton step as an affine function of the step in what it inherits.

    Families of siblings are taken last first, so that a node's children are done before it.

    Args:
        families: The first node of each family, and the end of the last.
        entries: The Jacobian's entries at `pattern`, for the nodes from `families[0]` on.
        shared: How many values siblings share.
        outlook: By node, how its expectations move with [1, its bequests]. Read for these nodes,
            and written for their parents.
        response: By node, how [its unknowns, 1, its bequests] move with [1, what it inherits].
    """
    unknowns, expected, carried = residuals.shape[1], outlook.shape[1], outlook.shape[2]
    given = carried + shared
    own, size = unknowns + carried, unknowns + given + expected
    largest = 1
    for family in range(len(families) - 1):
        largest = max(largest, families[family + 1] - families[family])

    # The constant 1 has a row and a column after the unknowns, so that affine maps are matrices.
    jacobian = np.zeros((size, size))
    jacobian[unknowns, unknowns] = 1.0
    system, ahead = np.zeros((unknowns, unknowns + given)), np.zeros((expected, unknowns + 1))
    moves, pooled = np.zeros((largest, size, given)), np.zeros((shared + expected, given))
    sharing, closure = np.zeros((shared, shared + carried)), np.zeros((given, carried))
    for k in range(carried):
        closure[k, k] = 1.0

    for family in range(len(families) - 2, -1, -1):
        first, end = families[family], families[family + 1]
        pooled.fill(0.0)
        for node in range(first, end):
            for k in range(len(pattern)):
                row, column = pattern[k, 0], pattern[k, 1]
                at = uint64(row + (row >= unknowns)), uint64(column + (column >= unknowns))
                jacobian[at] = entries[node - families[0], k]
            for k in range(unknowns):
                jacobian[k, unknowns] = residuals[node, k]

            # The children's response turns expectations into functions of the node's unknowns.
            ahead.fill(0.0)
            _add_product(ahead, outlook[node], 0, jacobian[unknowns:own])
            _take(system, jacobian, 0, 1.0)
            _add_product(system, jacobian[:unknowns], unknowns + given, ahead)
            _solve(system)

            # How the unknowns, and all that the node tells others, move with what it is given.
            move = moves[node - first]
            _take(move[:unknowns], system, unknowns, -1.0)
            _take(move[unknowns:], jacobian[unknowns:], unknowns, 1.0)
            _add_product(move[unknowns:], jacobian[unknowns:], 0, move[:unknowns])
            weight = chance[node] if parent[node] >= 0 else 1.0
            for row in range(shared + expected):
                for column in range(given):
                    pooled[row, column] += weight * move[own + row, column]

        # What the siblings share is the mean of their own values: a small fixed point.
        for row in range(shared):
            for column in range(shared):
                sharing[row, column] = (row == column) - pooled[row, carried + column]
            for column in range(carried):
                sharing[row, shared + column] = pooled[row, column]
        _solve(sharing)
        _take(closure[carried:], sharing, shared, 1.0)
        for node in range(first, end):
            _add_product(response[node], moves[node - first], 0, closure)
        if parent[first] >= 0:
            _add_product(outlook[parent[first]], pooled[shared:], 0, closure)


@kernel
def substitute(parent: Indices, response: Floats, steps: Floats) -> None:
    """From the roots down, fill `steps` with each node's [unknowns, 1, bequests]."""
    _, own, carried = response.shape
    for node in range(len(parent)):
        for row in range(own):
            total = response[node, row, 0]
            if parent[node] >= 0:
                for k in range(1, carried):
                    total += response[node, row, k] * steps[parent[node], own - carried + k]
            steps[node, row] = total


@kernel
def _take(out: Floats, source: Floats, start: int, sign: float) -> None:
    """`out = sign * source[:rows, start : start + columns]`."""
    for row in range(uint64(out.shape[0])):
        for column in range(uint64(out.shape[1])):
            out[row, column] = sign * source[row, uint64(start) + column]


@kernel
def _add_product(out: Floats, left: Floats, start: int, right: Floats) -> None:
    """`out += left[:, start:] @ right`, as far as the shapes overlap, skipping zeros of `left`."""
    columns = uint64(min(out.shape[1], right.shape[1]))
    for row in range(uint64(out.shape[0])):
        for k in range(uint64(right.shape[0])):
            factor = left[row, uint64(start) + k]
            if factor != 0.0:
                for column in range(columns):
                    out[row, column] += factor * right[k, column]


@kernel
def _solve(system: Floats) -> None:
    """Replace B in [A | B] by the solution of AX = B: Gauss with partial pivoting, in place."""
    size, width = uint64(system.shape[0]), uint64(system.shape[1])
    one = uint64(1)
    for k in range(size):
        pivot = k
        for row in range(k + one, size):
            if abs(system[row, k]) > abs(system[pivot, k]):
                pivot = row
        scale = 1.0 / system[pivot, k]
        for column in range(k, width):
            value = system[pivot, column]
            system[pivot, column] = system[k, column]
            system[k, column] = value * scale
        for row in range(k + one, size):
            factor = system[row, k]
            if factor != 0.0:
                for column in range(k, width):
                    system[row, column] -= factor * system[k, column]
    for back in range(size):
        k = size - one - back
        for row in range(k):
            factor = system[row, k]
            if factor != 0.0:
                for column in range(size, width):
                    system[row, column] -= factor * system[k, column]
