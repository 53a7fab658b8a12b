"""Why a matrix cannot be scaled to given totals, in terms of its rows and columns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats, Indices, Mask
from brexitlab.tables._common import listed
from brexitlab.tables.signed_matrix import SignedMatrix


class Margin(NamedTuple):
    """The totals that the rows, or the columns, must add up to."""

    axis: str
    totals: Floats
    labels: Sequence[str]

    def naming(self, lines: Indices) -> str:
        names = listed([self.labels[line] for line in np.sort(lines)])
        return f"{self.axis}{'s' if len(lines) > 1 else ''} {names}"


def require_common_total(rows: Margin, columns: Margin, tolerance: float) -> Floats:
    """The column totals, rid of any rounding by which their sum differs from the rows'."""
    sizes = np.abs(columns.totals)
    gap = rows.totals.sum() - columns.totals.sum()
    if abs(gap) > tolerance / 2 * max(sizes.sum(), np.abs(rows.totals).sum()):
        raise InputError(
            f"the row totals add up to {rows.totals.sum():.12g} and the column totals to "
            f"{columns.totals.sum():.12g}. No matrix has both: make the two sums equal."
        )
    return np.asarray(columns.totals + gap * (sizes / (sizes.sum() or 1.0)))


def _vanishing_lines(margin: Margin, positive: Floats, negative: Floats) -> Mask:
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


def without_vanishing_lines(matrix: SignedMatrix, rows: Margin, columns: Margin) -> SignedMatrix:
    """Empty each line of one sign whose total is zero, which may leave others of one sign."""
    height, width = matrix.positive.shape
    while True:
        in_rows = _vanishing_lines(rows, *matrix.row_sums(np.ones(width)))
        in_columns = _vanishing_lines(columns, *matrix.transposed.row_sums(np.ones(height)))
        if not (in_rows.any() or in_columns.any()):
            return matrix
        matrix.positive[in_rows] = 0.0
        matrix.positive[:, in_columns] = 0.0
        kept = ~(in_rows[matrix.row] | in_columns[matrix.column])
        matrix = SignedMatrix(
            matrix.positive, matrix.negative[kept], matrix.row[kept], matrix.column[kept]
        )


def require_room(
    matrix: SignedMatrix, rows: Margin, columns: Margin, r: Floats, s: Floats, tolerance: float
) -> None:
    """Raise if some rows must hold more than the columns that they lie in, or the reverse.

    `r` and `s` are the multipliers of a failed scaling. The fault that takes fewer lines to state
    is reported.
    """
    faults = [
        _overfull(matrix, rows, columns, np.concatenate([r, 1 / s]), tolerance),
        _overfull(matrix.transposed, columns, rows, np.concatenate([s, 1 / r]), tolerance),
    ]
    if any(faults):
        raise InputError(min(filter(None, faults), key=lambda fault: fault[0])[1])


def _overfull(
    matrix: SignedMatrix, rows: Margin, columns: Margin, strain: Floats, tolerance: float
) -> tuple[int, str] | None:
    """A set of lines that breaks Hall's condition: its size, and a message.

    If some rows have all their positive cells in some columns, and those columns have all their
    negative cells in those rows, then the rows cannot add up to more than the columns. The lines
    are tried in order of the `strain` that scaling put on them.
    """
    height = len(rows.totals)
    excess = np.concatenate([rows.totals, -columns.totals])
    taken = np.zeros(len(excess), dtype=bool)
    in_rows, in_columns = taken[:height], taken[height:]
    for line in np.argsort(-strain, kind="stable"):
        if excess[line] <= 0 or taken[line]:
            continue
        taken[line] = True
        new_rows = np.array([line] if line < height else [], dtype=np.intp)
        while True:
            in_columns |= matrix.positive[new_rows].any(axis=0)
            new_rows = np.unique(matrix.row[in_columns[matrix.column] & ~in_rows[matrix.row]])
            if new_rows.size == 0:
                break
            in_rows[new_rows] = True
        if excess[taken].sum() > tolerance * np.abs(excess[taken]).sum():
            return int(taken.sum()), (
                f"the totals cannot be met: {rows.naming(np.flatnonzero(in_rows))} must add up to "
                f"{rows.totals[in_rows].sum():.10g}, with no positive cell outside "
                f"{columns.naming(np.flatnonzero(in_columns))}, which must add up to only "
                f"{columns.totals[in_columns].sum():.10g}."
            )
    return None
