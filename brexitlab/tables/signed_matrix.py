"""A matrix whose positive and negative cells are scaled in opposite directions."""

from dataclasses import dataclass

import numpy as np

from brexitlab.numerics.arrays import Floats, Indices

# Few enough rows to stay in the processor's cache between two passes.
_ROWS_AT_ONCE = 64


@dataclass(frozen=True)
class SignedMatrix:
    """The positive cells, dense, and the few negative ones by position."""

    positive: Floats
    negative: Floats
    row: Indices
    column: Indices

    @classmethod
    def split(cls, cells: Floats) -> "SignedMatrix":
        """Take the negative cells out of `cells`."""
        row, column = np.nonzero(cells < 0) if cells.min() < 0 else np.empty((2, 0), np.intp)
        negative = -cells[row, column]
        cells[row, column] = 0.0
        return cls(cells, negative, row, column)

    @property
    def transposed(self) -> "SignedMatrix":
        return SignedMatrix(self.positive.T, self.negative, self.column, self.row)

    def row_sums(self, multipliers: Floats, weights: Floats | float = 1.0) -> tuple[Floats, Floats]:
        """Weighted row sums of the positive and the negative cells, after scaling the columns."""
        negative = self.negative * (weights / multipliers)[self.column]
        return (
            self.positive @ (multipliers * weights),
            np.bincount(self.row, negative, len(self.positive)).astype(np.float64),
        )

    def rebuild(self, r: Floats, s: Floats) -> Floats:
        """Scale the cells where they are, and put the negative ones back."""
        cells = self.positive
        for start in range(0, len(cells), _ROWS_AT_ONCE):
            block = slice(start, start + _ROWS_AT_ONCE)
            cells[block] *= r[block, None]
            cells[block] *= s
        cells[self.row, self.column] = -self.negative / (r[self.row] * s[self.column])
        return cells
