"""RAS and GRAS: scale a matrix's rows and columns until they add up to given totals.

With P the positive cells and N the size of the negative ones, GRAS (Junius and Oosterhaven 2003,
as corrected by Lenzen, Wood and Gallego 2007) finds multipliers r and s such that

    X[i,j] = r[i] P[i,j] s[j] - N[i,j] / (r[i] s[j])

has the row totals u and the column totals v. RAS is the case without N. The multipliers minimise

    sum |X| - u . log r - v . log s,

which is convex in their logarithms. Scaling rows and columns in turn gets there slowly on a world
table, whose regions are only loosely linked, so each such sweep is followed by a Newton step.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from brexitlab.errors import ConvergenceError, InputError
from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.tables._common import as_numbers
from brexitlab.tables.feasibility import (
    Margin,
    require_common_total,
    require_room,
    without_vanishing_lines,
)
from brexitlab.tables.signed_matrix import SignedMatrix

_MAX_STEPS = 200
_MAX_GRADIENT_STEPS = 300
_LONGEST_LOG_STEP = 3.0
# Multipliers that wander this far, in logarithms, are chasing totals that cannot be met.
_RUNAWAY = 250.0


def ras(
    matrix: ArrayLike,
    row_totals: ArrayLike,
    column_totals: ArrayLike,
    *,
    tolerance: float = 1e-10,
    row_labels: Sequence[str] | None = None,
    column_labels: Sequence[str] | None = None,
) -> Floats:
    """A copy of a matrix without negative cells, scaled to the given row and column totals.

    Zeros stay zero. Every total is verified to `tolerance`, relative to its own size. Totals that
    cannot be met raise `InputError`, which names the rows or columns at fault by their labels: the
    given ones, a DataFrame's own, or else positions counted from 0.
    """
    cells, rows, columns = _problem(matrix, row_totals, column_totals, row_labels, column_labels)
    if cells.min() < 0:
        i, j = np.argwhere(cells < 0)[0]
        raise InputError(
            f"RAS cannot scale the negative cell in row {rows.labels[i]}, column "
            f"{columns.labels[j]} ({cells[i, j]:g}). Use gras, which keeps each cell's sign."
        )
    return scale_in_place(cells, rows, columns, tolerance)


def gras(
    matrix: ArrayLike,
    row_totals: ArrayLike,
    column_totals: ArrayLike,
    *,
    tolerance: float = 1e-10,
    row_labels: Sequence[str] | None = None,
    column_labels: Sequence[str] | None = None,
) -> Floats:
    """As `ras`, for a matrix that may have negative cells. Every cell keeps its sign.

    `tolerance` is relative to the sum of the absolute values in a row or column.
    """
    problem = _problem(matrix, row_totals, column_totals, row_labels, column_labels)
    return scale_in_place(*problem, tolerance)


def _problem(
    matrix: ArrayLike,
    row_totals: ArrayLike,
    column_totals: ArrayLike,
    row_labels: Sequence[str] | None,
    column_labels: Sequence[str] | None,
) -> tuple[Floats, Margin, Margin]:
    """A checked copy of the matrix, with its two margins."""
    cells = np.array(as_numbers(matrix, "the matrix"), order="C")
    if cells.ndim != 2 or cells.size == 0:
        raise InputError(f"the matrix must have rows and columns, but its shape is {cells.shape}.")
    index, header = getattr(matrix, "axes", (None, None))
    rows = _margin("row", row_totals, cells.shape[0], row_labels, index)
    columns = _margin("column", column_totals, cells.shape[1], column_labels, header)
    if not np.isfinite(cells).all():
        i, j = np.argwhere(~np.isfinite(cells))[0]
        raise InputError(
            f"the cell in row {rows.labels[i]}, column {columns.labels[j]} is {cells[i, j]}. "
            "Every cell must be a finite number."
        )
    return cells, rows, columns


def _margin(
    axis: str,
    totals: ArrayLike,
    size: int,
    labels: Sequence[str] | None,
    frame_labels: Sequence[object] | None,
) -> Margin:
    values = as_numbers(totals, f"the {axis} totals")
    own = list(range(size) if frame_labels is None else frame_labels)
    names = [str(name) for name in (own if labels is None else labels)]
    if values.shape != (size,) or len(names) != size:
        raise InputError(
            f"the matrix has {size} {axis}s, but there are {len(names)} labels and the {axis} "
            f"totals have the shape {values.shape}."
        )
    if frame_labels is not None and hasattr(totals, "axes"):
        position = {label: i for i, label in enumerate(totals.axes[0])}
        if len(position) == size and position.keys() == set(own):
            values = values[[position[label] for label in own]]
    if not np.isfinite(values).all():
        first = int(np.argmin(np.isfinite(values)))
        raise InputError(f"the total of {axis} {names[first]} is {values[first]}, not a number.")
    return Margin(axis, values, names)


def _multipliers(positive: Floats, negative: Floats, totals: Floats) -> Floats:
    """The positive root of `positive * m - negative / m = totals`; 1 for an empty line."""
    root = np.hypot(totals, 2 * np.sqrt(positive) * np.sqrt(negative))
    # Two forms of the same root, each where it suffers no cancellation.
    above = np.where(totals >= 0, totals + root, 2 * negative)
    below = np.where(totals >= 0, 2 * positive, root - totals)
    return np.divide(above, below, out=np.ones_like(totals), where=below > 0)


class _Point:
    """Column multipliers `s`, with the row multipliers `r` that meet every row total."""

    def __init__(self, matrix: SignedMatrix, u: Floats, v: Floats, s: Floats) -> None:
        self.matrix, self.u, self.v, self.s = matrix, u, v, s
        positive, negative = matrix.row_sums(s)
        self.r = r = _multipliers(positive, negative, u)
        self.row_size = r * positive + negative / r
        self.column_parts = positive, negative = matrix.transposed.row_sums(r)
        self.column_size = s * positive + negative / s
        self.gap = s * positive - negative / s - v
        self.errors = ratio(np.abs(self.gap), self.column_size)
        self.objective = float(self.row_size.sum() - u @ np.log(r) - v @ np.log(s))

    def swept(self) -> "_Point":
        """The classic step: scale every column to its total, then every row."""
        return _Point(self.matrix, self.u, self.v, _multipliers(*self.column_parts, self.v))

    def curvature_times(self, change: Floats) -> Floats:
        """How the column sums move with log s, when the rows adjust to keep their totals."""
        positive, negative = self.matrix.row_sums(self.s, change)
        row_change = ratio(self.r * positive + negative / self.r, self.row_size)
        positive, negative = self.matrix.transposed.row_sums(self.r, row_change)
        # Raising every s and lowering every r changes nothing; the ridge pins that down.
        return (1 + 1e-12) * self.column_size * change - self.s * positive - negative / self.s

    def newton_direction(self, tolerance: float) -> Floats:
        """Solve for the change in log s by conjugate gradients, no more exactly than pays."""
        from scipy.sparse.linalg import LinearOperator, cg

        weight = ratio(np.ones_like(self.s), np.sqrt(self.column_size))
        curvature = LinearOperator(
            (len(weight), len(weight)),
            lambda change: weight * self.curvature_times(weight * change),
            dtype=np.float64,
        )
        error = float(self.errors.max())
        solution, _ = cg(
            curvature,
            -weight * self.gap,
            rtol=min(max(error, 1e-6, 0.03 * tolerance / error), 0.03),
            maxiter=_MAX_GRADIENT_STEPS,
        )
        return np.nan_to_num(weight * solution)

    def improved(self, tolerance: float) -> "_Point":
        """A Newton step, shortened until it does not raise the objective."""
        direction = self.newton_direction(tolerance)
        direction /= max(1.0, np.abs(direction).max() / _LONGEST_LOG_STEP)
        rounding = 1e-13 * self.row_size.sum()
        for length in (1.0, 0.5, 0.2, 0.05, 0.01):
            trial = _Point(self.matrix, self.u, self.v, self.s * np.exp(length * direction))
            if trial.objective <= self.objective + rounding:
                return trial
        return self


def scale_in_place(cells: Floats, rows: Margin, columns: Margin, tolerance: float) -> Floats:
    """GRAS on an array that the caller gives up, so that a large table is not copied again."""
    if not 0 < tolerance < 1:
        raise InputError(f"the tolerance must lie between 0 and 1, not {tolerance}.")
    column_totals = require_common_total(rows, columns, tolerance)
    matrix = without_vanishing_lines(SignedMatrix.split(cells), rows, columns)
    with np.errstate(all="ignore"):
        point = _solve(matrix, rows.totals, column_totals, tolerance / 2)
        if not point.errors.max() <= tolerance:
            require_room(matrix, rows, columns, point.r, point.s, tolerance)
        scaled = matrix.rebuild(point.r, point.s)
        _verify(scaled.T, columns, point.column_size, tolerance)
        _verify(scaled, rows, point.row_size, tolerance)
    return scaled


def _solve(matrix: SignedMatrix, u: Floats, v: Floats, tolerance: float) -> _Point:
    point = _Point(matrix, u, v, np.ones_like(v))
    if point.errors.max() <= tolerance:
        return point
    first = point = point.swept()
    for _ in range(_MAX_STEPS):
        drift = np.abs(np.log(point.s / first.s)).max()
        if point.errors.max() <= tolerance or not drift < _RUNAWAY:
            break
        point = point.improved(tolerance).swept()
    return point


def _verify(cells: Floats, margin: Margin, sizes: Floats, tolerance: float) -> None:
    """Add up the finished matrix afresh, and raise unless every total is met."""
    sums = cells @ np.ones(cells.shape[1])
    errors = np.nan_to_num(ratio(np.abs(sums - margin.totals), sizes), nan=np.inf)
    errors[~np.isfinite(sums)] = np.inf
    worst = int(errors.argmax())
    if errors[worst] > tolerance:
        raise ConvergenceError(
            f"the matrix could not be scaled to its totals: {margin.axis} {margin.labels[worst]} "
            f"adds up to {sums[worst]:.12g} and not {margin.totals[worst]:.12g}. Its zeros and "
            "signs may leave no way to meet them all."
        )
