"""Anderson mixing, which speeds up an iteration that would converge slowly by itself."""

import numpy as np

from brexitlab.numerics.arrays import Floats, ratio

_ROUNDING = 1e-14


class Anderson:
    """Mixes the last `memory` steps, leaving out directions weaker than `cutoff` of the strongest.

    With `equalise`, the small late steps count as much as the large early ones in that test.
    Clearing `tried` forgets the past.

    The changes from step to step are kept as coordinates in an orthonormal basis, so that the least
    squares are those of a small matrix however many unknowns there are.
    """

    def __init__(self, memory: int, cutoff: float, *, equalise: bool = False) -> None:
        self.memory, self.cutoff, self.equalise = memory, cutoff, equalise
        self.tried: list[tuple[Floats, Floats]] = []

    def move(self, point: Floats, step: Floats) -> Floats:
        """The move from `point` to where the recent steps, mixed, would be shortest."""
        last, self.tried = self.tried, [(point, step)]
        if not last or not self.memory:
            self._basis = np.empty((2 * self.memory, len(step)))
            self._shifts = np.empty((self.memory, len(step)))
            self._changes = np.zeros((2 * self.memory, self.memory))
            self._rank = self._count = 0
            return np.array(step, dtype=float)
        [(last_point, last_step)] = last
        change, slot = step - last_step, self._count % self.memory
        self._shifts[slot] = point - last_point + change
        self._changes[:, slot] = self._coordinates(change)
        self._count += 1
        changes = self._changes[: self._rank, : self._count]
        lengths = np.linalg.norm(changes, axis=0) if self.equalise else np.ones(changes.shape[1])
        wanted = self._basis[: self._rank] @ step
        weights = np.linalg.lstsq(ratio(changes, lengths), wanted, rcond=self.cutoff)[0]
        return np.asarray(step - ratio(np.asarray(weights), lengths) @ self._shifts[: self._count])

    def _coordinates(self, change: Floats) -> Floats:
        """Of a new change, for which the basis is extended."""
        if self._rank == len(self._basis):  # drop what only forgotten changes needed
            kept, self._changes[: self.memory] = np.linalg.qr(self._changes)
            self._basis[: self.memory] = kept.T @ self._basis
            self._changes[self.memory :], self._rank = 0, self.memory
        basis, found, rest = self._basis[: self._rank], np.zeros(len(self._basis)), change
        for _ in range(2):  # Gram-Schmidt is exact to rounding only the second time
            part = basis @ rest
            found[: self._rank] += part
            rest = rest - part @ basis
        if (length := np.linalg.norm(rest)) > _ROUNDING * np.linalg.norm(change):
            self._basis[self._rank], found[self._rank] = rest / length, length
            self._rank += 1
        return found
