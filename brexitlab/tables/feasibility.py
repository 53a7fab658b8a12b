"""Why a matrix cannot be scaled to given totals, in terms of its rows and columns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from brexitlab.errors import InputError
from brexitlab.tables._common import Array, listed


class Margin(NamedTuple):
    """The totals that the rows, or the columns, must add up to."""

    axis: str
    totals: Array
    labels: Sequence[str]

    def naming(self, lines: NDArray[np.intp]) -> str:
        names = listed([self.labels[line] for line in np.sort(lines)])
        return f"{self.axis}{'s' if len(lines) > 1 else ''} {names}"


def require_common_total(rows: Margin, columns: Margin, tolerance: float) -> Array:
    """The column totals, rid of any rounding by which their sum differs from the rows'."""
    sizes = np.abs(columns.totals)
    gap = rows.totals.sum() - columns.totals.sum()
    if abs(gap) > tolerance / 2 * max(sizes.sum(), np.abs(rows.totals).sum()):
        raise InputError(
            f"the row totals add up to {rows.totals.sum():.12g} and the column totals to "
            f"{columns.totals.sum():.12g}. No matrix has both: make the two sums equal."
        )
    return np.asarray(columns.totals + gap * (sizes / (sizes.sum() or 1.0)))


def vanishing_lines(margin: Margin, positive: Array, negative: Array) -> NDArray[np.bool_]:
    """The lines that only a multiplier of zero brings to their total.

    `positive` and `negative` are each line's sums by sign. A total of a sign that the line lacks
    is an error.
    """
    for sign, cells, total in (
        ("positive", positive, margin.totals),
        ("negative", negative, -margin.totals),
    ):
        if (lacking := np.flatnonzero((total > 0) & (cells == 0))).size:
            raise InputError(
                f"{margin.naming(lacking[:1])} must add up to {margin.totals[lacking[0]]:g}, but "
                f"it has no {sign} cell to scale (outside lines whose total is zero)."
            )
    return np.asarray((margin.totals == 0) & ((positive > 0) != (negative > 0)))


def require_room(
    cells: Array, rows: Margin, columns: Margin, multipliers: Array, tolerance: float
) -> None:
    """Raise if a few rows must hold more than all the columns in which they have cells.

    This is Hall's condition, for a matrix without negative cells. The rows that break it are those
    whose multipliers a failed scaling drove highest. Only the smaller half is searched: a larger
    set of rows shows as a small set of columns in the transposed matrix.
    """
    order = np.argsort(-multipliers, kind="stable")
    order = order[rows.totals[order] > 0]
    reached = np.zeros(cells.shape[1], dtype=bool)
    needed = 0.0
    for count, row in enumerate(order, start=1):
        reached |= cells[row] > 0
        needed += rows.totals[row]
        room = columns.totals[reached].sum()
        if count + reached.sum() > sum(cells.shape) / 2:
            return
        if needed > room * (1 + tolerance):
            raise InputError(
                f"the totals cannot be met: {rows.naming(order[:count])} must add up to "
                f"{needed:.10g}, but the only cells are in "
                f"{columns.naming(np.flatnonzero(reached))}, which must add up to {room:.10g}."
            )
