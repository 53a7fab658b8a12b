"""Anderson mixing, which speeds up an iteration that would converge slowly by itself."""

import numpy as np

from brexitlab.numerics.arrays import Floats, ratio


class Anderson:
    """Mixes the last `memory` steps, leaving out directions weaker than `cutoff` of the strongest.

    With `equalise`, the small late steps count as much as the large early ones in that test.
    """

    def __init__(self, memory: int, cutoff: float, *, equalise: bool = False) -> None:
        self.memory, self.cutoff, self.equalise = memory, cutoff, equalise
        self.tried: list[tuple[Floats, Floats]] = []

    def move(self, point: Floats, step: Floats) -> Floats:
        """The move from `point` to where the recent steps, mixed, would be shortest."""
        self.tried = [*self.tried[-self.memory :], (point, step)]
        moves, changes = np.diff(np.array(self.tried, dtype=float), axis=0).swapaxes(0, 1)
        lengths = np.linalg.norm(changes, axis=1) if self.equalise else np.ones(len(changes))
        weights = np.linalg.lstsq(ratio(changes.T, lengths), step, rcond=self.cutoff)[0]
        return np.asarray(step - ratio(np.asarray(weights), lengths) @ (moves + changes))
