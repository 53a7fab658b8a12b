"""Nodes that are solved together, and how they are related."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from brexitlab.numerics.arrays import Floats, Indices, Mask


@dataclass(frozen=True, eq=False)
class Forest:
    """Nodes to be solved together: parents before children, and siblings side by side.

    Attributes:
        parent: Each node's parent, or -1 for a root. A root has no siblings: it sees its own news.
        chance: Each node's probability, given its parent.
        costs: The trade costs in force, by node.
        endowment: What each root inherits, by root.
        steady: Whether each node is a steady state, with foreign assets held at its endowment.
    """

    parent: Indices
    chance: Floats
    costs: Floats
    endowment: Floats
    steady: bool = False

    def __len__(self) -> int:
        return len(self.parent)

    @cached_property
    def _starts_family(self) -> Mask:
        return np.asarray((self.parent < 0) | (np.diff(self.parent, prepend=-1) != 0))

    @cached_property
    def alone(self) -> Mask:
        """Whether each node has no siblings."""
        return np.asarray(self._starts_family & np.append(self._starts_family[1:], True))

    @cached_property
    def siblings(self) -> tuple[Indices, Indices, Indices]:
        """The nodes that have some, where each family starts among them, and each one's family."""
        starts = self._starts_family[~self.alone]
        return np.flatnonzero(~self.alone), np.flatnonzero(starts), np.cumsum(starts) - 1

    @cached_property
    def flags(self) -> Floats:
        """Each node's indicators, in the order of `FLAGS`."""
        flags = np.zeros((len(self) + 1, 5))  # the spare row is the parent of roots
        flags[:, :2] = self.steady, 1
        flags[self.parent, 1] = 0
        for column in (2, 3):
            flags[self.parent[flags[:-1, column - 1] > 0], column] = 1
        flags[:-1, 4] = self.alone
        return flags[:-1]

    def batches(self, size: int) -> list[list[int]]:
        """About `size` nodes at a time, as the bounds of families and of runs of only children."""
        families = np.append(np.flatnonzero(self._starts_family), len(self))
        cuts = np.unique([*families[families.searchsorted(range(0, len(self), size))], len(self)])
        within_run = self.alone & np.roll(self.alone, 1)
        bounds = np.union1d(cuts, np.flatnonzero(self._starts_family & ~within_run))
        return [bounds[a : b + 1].tolist() for a, b in pairwise(bounds.searchsorted(cuts))]
