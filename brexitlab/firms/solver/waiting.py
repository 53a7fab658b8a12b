"""States that may follow one another for any length of time, as one Markov chain over groups."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from brexitlab.firms.economics.regimes import Regrouping
from brexitlab.numerics.arrays import Floats


@dataclass(frozen=True)
class Moves:
    """Arrays have the groups of each state in turn.

    Attributes:
        staying: For each group, the chance that its state goes on.
        changes: Each change of state: the rows before and after, its chance and its regrouping.
    """

    staying: Floats
    changes: Sequence[tuple[slice, slice, float, Regrouping]] = ()

    def expected(self, values: Floats) -> Floats:
        """Next quarter's values, in so far as one of these states is in force."""
        expected = self.staying[:, None, None] * values
        for before, after, chance, regrouping in self.changes:
            expected[before] += regrouping.expected(values[after], chance)
        return expected

    def present_value(self, flow: Floats, discounted_transition: Floats) -> Floats:
        """Of a flow by group and productivity, for as long as these states last."""
        same = np.eye(len(discounted_transition))
        if not self.changes:
            systems = same - self.staying[:, None, None] * discounted_transition
            return np.asarray(np.linalg.solve(systems, flow[..., None])[..., 0], dtype=float)
        from scipy import sparse
        from scipy.sparse.linalg import spsolve

        # The value of drawing a group afresh is one more unknown, so that the system stays sparse.
        groups, size = np.arange(len(flow)), len(flow) + len(self.changes)
        later, now = sparse.lil_array((size, size)), sparse.lil_array((size, size))
        later[groups, groups] = self.staying
        for pool, (before, after, chance, by) in enumerate(self.changes, len(flow)):
            later[groups[before][by.old], groups[after][by.new]] = chance * by.stays
            later[before, [pool]] = chance * by.afresh[:, None]
            now[[pool], after] = by.draws
        today = sparse.kron(sparse.identity(size) - now, same, "csr")
        system = today - sparse.kron(later, discounted_transition, "csr")
        padded = np.pad(flow, [(0, len(self.changes)), (0, 0)])
        return np.asarray(spsolve(system.tocsc(), padded.ravel())).reshape(size, -1)[: len(flow)]
