"""Solving with the Leontief matrix I - A, which is factorised once."""

from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike, NDArray

from brexitlab.numerics.arrays import Floats

_Factors = tuple[NDArray[Any], NDArray[np.int32]]

# From this size on, factors in single precision halve the time and memory. Refining the answer
# against the flows themselves brings it back to double precision.
LARGE = 1000
_MOST_REFINEMENTS = 4
_ACCURACY = 1e-11
_LONGEST_CHAIN = 1e10


class Leontief:
    """The system with input coefficients `A = row_scale * flows * column_scale`.

    Args:
        flows: Sales from each row to each column. They are read, never copied or changed.
        column_scale: One over each buyer's output, and zero for an empty sector.
        row_scale: A correction to each seller's flows. None by default.
    """

    def __init__(self, flows: Floats, column_scale: Floats, row_scale: Floats | None = None):
        self._flows = flows
        self._columns = column_scale[:, None]
        self._rows = None if row_scale is None else row_scale[:, None]

    def output_for(self, demand: Floats) -> Floats:
        """(I - A)^-1 times each column: the output that a final demand calls for."""
        return self._solve(demand, transposed=False)

    def content_of(self, intensity: Floats) -> Floats:
        """(I - A')^-1 times each column: what a unit of each product embodies, over all stages."""
        return self._solve(intensity, transposed=True)

    def own_blocks(self, size: int) -> Floats:
        """The diagonal blocks of (I - A)^-1, `[block, row, column]`. This alone inverts it."""
        from scipy.linalg.lapack import dgetri

        count = len(self._flows) // size
        workspace = 64 * len(self._flows)
        transposed, _ = dgetri(*self._factorise(np.float64), lwork=workspace, overwrite_lu=True)
        return np.array(np.einsum("iris->irs", transposed.T.reshape(count, size, count, size)))

    def _solve(self, right: Floats, *, transposed: bool) -> Floats:
        if len(self._flows) >= LARGE:
            with np.errstate(all="ignore"):
                refined = self._refined(right, transposed)
            if refined is not None:
                return refined
        solution = _substitute(self._double, right, transposed)
        if not (abs(solution).max(axis=0) <= _LONGEST_CHAIN * abs(right).max(axis=0)).all():
            raise np.linalg.LinAlgError("I - A is singular.")
        return solution

    def _refined(self, right: Floats, transposed: bool) -> Floats | None:
        """The answer from the single-precision factors, or None if they are too coarse."""
        solution = _substitute(self._single, right, transposed)
        sizes = []
        for _ in range(_MOST_REFINEMENTS):
            residual = right - solution + self._times_coefficients(solution, transposed)
            correction = _substitute(self._single, residual, transposed)
            solution += correction
            # Contents are shares and counts of stages. Outputs are money, each on its own scale.
            scale = 1 if transposed else abs(solution) + np.finfo(float).tiny
            sizes.append(np.max(abs(correction) / scale))
            # Each round shrinks the error by about the size of the first correction.
            if sizes[0] * sizes[-1] < _ACCURACY:
                return solution
        return None

    def _times_coefficients(self, values: Floats, transposed: bool) -> Floats:
        rows = 1.0 if self._rows is None else self._rows
        if transposed:
            return np.asarray(self._columns * (self._flows.T @ (rows * values)))
        return np.asarray(rows * (self._flows @ (self._columns * values)))

    @cached_property
    def _single(self) -> _Factors:
        return self._factorise(np.float32)

    @cached_property
    def _double(self) -> _Factors:
        return self._factorise(np.float64)

    def _factorise(self, precision: DTypeLike) -> _Factors:
        from scipy.linalg import get_lapack_funcs

        matrix = np.empty(self._flows.shape, precision)
        np.multiply(self._flows, -self._columns.T, matrix, casting="same_kind")
        if self._rows is not None:
            matrix *= self._rows
        matrix[np.diag_indices_from(matrix)] += 1
        # The transpose is in Fortran's order, so LAPACK overwrites it and makes no copy.
        getrf: Any = get_lapack_funcs("getrf", [matrix])
        factors, pivots, _ = getrf(matrix.T, overwrite_a=True)
        return factors, pivots


def _substitute(factors: _Factors, right: Floats, transposed: bool) -> Floats:
    from scipy.linalg import lu_solve

    right_side = right.astype(factors[0].dtype, order="F")
    trans: Literal[0, 1] = 0 if transposed else 1
    solution = lu_solve(factors, right_side, trans=trans, overwrite_b=True, check_finite=False)
    return np.asarray(solution, dtype=float)
