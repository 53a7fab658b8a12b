"""The compiled loops of `elimination`.

They count with unsigned integers, which spares numba its test for negative indices and lets it use
vector instructions. They allocate nothing, since that would double the time that the first run
spends on compiling them.
"""

from numba import uint64

from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.numerics.compiled import kernel

_PANEL = 8  # pivots whose rows are subtracted together
_ENTRY = {"fastmath": {"contract"}, "no_cfunc_wrapper": True, "no_rewrites": True, "_nrt": False}
_INNER = _ENTRY | {"no_cpython_wrapper": True, "cache": False}


@kernel(**_ENTRY)
def respond(
    first: int,
    parent: Indices,
    residuals: Floats,
    entries: Floats,
    starts: Indices,
    columns: Indices,
    outlook: Floats,
    moves: Floats,
    row: Floats,
    core: Floats,
    ends: Indices,
    kept_columns: Indices,
    kept: Floats,
) -> None:
    """Write how each node's unknowns, and what it tells others, move with what it is given.

    Nodes are taken last first, so that a node's child is done before it.

    Args:
        first: The first node. `entries` and `moves` begin with it.
        entries: The Jacobian's, whose rows and columns are `starts` and `columns`.
        outlook: By node, how its expectations move with [1, its bequests].
        moves: Filled, by node, with how [unknowns, bequests] move with [1, what it inherits], and
            the parent's outlook too. For siblings, rows and columns go on to what they share, and
            rows then to their payoffs.
        row: With all that follows, room to work in.
    """
    unknowns, expected, carried = residuals.shape[1], outlook.shape[1], outlook.shape[2]
    local, rows, given = len(ends) - 1, len(starts) - 1, moves.shape[2]
    width, ahead = unknowns + given, rows + 1 - expected
    for at in range(len(moves) - 1, -1, -1):
        node, values, move = first + at, entries[at], moves[at]
        for r in range(unknowns):
            for c in range(uint64(width)):
                row[c] = 0.0
            row[unknowns] = residuals[node, r]
            for k in range(uint64(starts[r]), uint64(starts[r + 1])):
                column, value = columns[k], values[k]
                if column < width:
                    row[uint64(column)] += value
                elif column >= ahead and value != 0.0:
                    # The child's response turns an expectation into a function of the unknowns.
                    slopes = outlook[node, column - ahead]
                    row[unknowns] += value * slopes[0]
                    for b in range(carried - 1):
                        slope, to = value * slopes[uint64(b + 1)], uint64(unknowns + b)
                        for j in range(uint64(starts[to]), uint64(starts[to + uint64(1)])):
                            row[uint64(columns[j])] += slope * values[j]
            # The first equations each settle one unknown. They are short, and are kept as lists.
            for c in range(uint64(r if r < local else local)):
                factor = row[c]
                if factor != 0.0:
                    for j in range(uint64(ends[c]), uint64(ends[c + uint64(1)])):
                        row[uint64(kept_columns[j])] += factor * kept[j]
            if r < local:
                count, scale = ends[r], -1.0 / row[r]
                for c in range(uint64(r + 1), uint64(width)):
                    if row[c] != 0.0:
                        kept_columns[count], kept[count] = c, scale * row[c]
                        count += 1
                ends[r + 1] = count
            else:
                for c in range(uint64(width - local)):
                    core[uint64(r - local), c] = row[uint64(local) + c]

        _solve(core)
        for r in range(unknowns - local):
            for c in range(uint64(given)):
                move[uint64(local + r), c] = -core[uint64(r), uint64(unknowns - local) + c]
        for r in range(local - 1, -1, -1):
            _combine(move[r], move, unknowns, kept_columns, kept, ends[r], ends[r + 1])
        for r in range(unknowns, rows):
            if r < len(move):
                out = move[r]
            elif r >= rows - expected and parent[node] >= 0:
                out = outlook[parent[node], r - rows + expected]
            else:
                continue
            _combine(out, move, unknowns, columns, values, starts[r], starts[r + 1])


@kernel(**_ENTRY)
def substitute(parent: Indices, response: Floats, steps: Floats) -> None:
    """From the roots down, fill `steps` with each node's [unknowns, bequests]."""
    own, carried = uint64(response.shape[1]), uint64(response.shape[2])
    for node in range(len(parent)):
        for row in range(own):
            total = response[node, row, 0]
            if parent[node] >= 0:
                for k in range(uint64(1), carried):
                    total += response[node, row, k] * steps[uint64(parent[node]), own - carried + k]
            steps[node, row] = total


@kernel(**_INNER)
def _combine(
    out: Floats, move: Floats, unknowns: int, columns: Indices, values: Floats, start: int, end: int
) -> None:
    """How a sum of unknowns and of given values moves, from how the unknowns do."""
    for c in range(uint64(len(out))):
        out[c] = 0.0
    for k in range(uint64(start), uint64(end)):
        column, value = columns[k], values[k]
        if column < unknowns:
            if value != 0.0:
                for c in range(uint64(len(out))):
                    out[c] += value * move[uint64(column), c]
        elif column - unknowns < len(out):
            out[uint64(column - unknowns)] += value


@kernel(**_INNER)
def _solve(system: Floats) -> None:
    """Replace B in [A | B] by the solution of AX = B: Gauss with partial pivoting, in place."""
    size, width = uint64(system.shape[0]), uint64(system.shape[1])
    one, start = uint64(1), uint64(0)
    while start < size:
        stop = start + uint64(_PANEL) if start + uint64(_PANEL) < size else size
        for k in range(start, stop):
            pivot = k
            for row in range(k + one, size):
                if abs(system[row, k]) > abs(system[pivot, k]):
                    pivot = row
            for c in range(start, width if pivot != k else start):
                system[k, c], system[pivot, c] = system[pivot, c], system[k, c]
            system[k, k] = 1.0 / system[k, k]
            for c in range(k + one, stop):
                value = system[k, c] = system[k, c] * system[k, k]
                for row in range(k + one, size if value != 0.0 else k):
                    system[row, c] -= system[row, k] * value
        for row in range(start, size):
            _subtract(system, row, start, row if row < stop else stop, stop)
            if row < stop:
                scale = system[row, row]
                for c in range(stop, width):
                    system[row, c] *= scale
        start = stop
    for back in range(size):
        _subtract(system, size - one - back, size - back, size, size)


@kernel(**_INNER)
def _subtract(system: Floats, row: int, k: int, stop: int, first: int) -> None:
    """From column `first` on, take from `row` its multiples of the rows from `k` to `stop`."""
    width, one = uint64(system.shape[1]), uint64(1)
    while k + uint64(4) <= stop:  # four at a time, which reads and writes the row less often
        k1, k2, k3 = k + one, k + uint64(2), k + uint64(3)
        a, b, c, d = system[row, k], system[row, k1], system[row, k2], system[row, k3]
        if abs(a) + abs(b) + abs(c) + abs(d) != 0.0:
            for j in range(first, width):
                rest = system[row, j] - a * system[k, j] - b * system[k1, j]
                system[row, j] = rest - c * system[k2, j] - d * system[k3, j]
        k = k3 + one
    for last in range(k, stop):
        a = system[row, last]
        for j in range(first, width):
            system[row, j] -= a * system[last, j]
