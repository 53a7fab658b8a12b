"""A result's solved nodes, and how they are related."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from brexitlab.numerics.arrays import Floats, Indices, Mask
from brexitlab.results import parameters_of
from brexitlab.results.common import SOLUTION
from brexitlab.trade_dsge.parameters import TradeDSGEParameters

STEADY_STATE, BENCHMARK, TREE, FORESIGHT = range(4)


class Allocation(NamedTuple):
    """What either economy does at each node. Flows are by node, importer and exporter.

    Attributes:
        gaps: How far each of its conditions is from holding, in proportion.
        basket: With two sectors, the consumption of each.
    """

    gaps: dict[str, float]
    consumption: Floats
    investment: Floats
    price: Floats
    income: Floats
    volume: Floats
    value: Floats
    basket: Floats | None = None


def largest(gaps: ArrayLike, where: ArrayLike = True) -> float:
    """The largest gap in size, or NaN if any is."""
    return float(np.max(np.abs(np.where(where, gaps, 0.0)), initial=0.0))


class Nodes:
    """The `solution_*` variables of a result, by name, and the three ways to reach other nodes."""

    def __init__(self, result: xr.Dataset) -> None:
        self.result = result
        self.p = TradeDSGEParameters(**parameters_of(result))
        self.role, self.parent, self.period, self.state = (
            self[name].astype(np.intp) for name in ("role", "parent", "period", "state")
        )
        self.steady = self.role == STEADY_STATE
        # Other nodes begin with a surprise: their parent did not expect them.
        self.expected_by_parent = (
            (self.parent >= 0) & (self.role == self.role[self.parent]) & ~self.steady
        )
        self.last = ~self._parents_of(np.ones(len(self.role), dtype=bool))
        self.one_left = self._parents_of(self.last)
        self.two_left = self._parents_of(self.one_left)

    def __getitem__(self, name: str) -> Floats:
        return np.asarray(self.result[SOLUTION + name].values, dtype=float)

    def calibrated(self, name: str) -> Floats:
        """A parameter that the result reports."""
        return np.asarray(self.result[f"calibrated_{name}"].values, dtype=float)

    def _parents_of(self, children: Mask) -> Mask:
        return np.isin(np.arange(len(children)), self.parent[children & self.expected_by_parent])

    def at(self, nodes: Mask, one: ArrayLike, otherwise: Floats) -> Floats:
        """`one` at these nodes, and `otherwise` at the rest."""
        return np.where(nodes.reshape(-1, *[1] * (otherwise.ndim - 1)), one, otherwise)

    def inherited(self, values: Floats, first: ArrayLike) -> Floats:
        """The parent's values, or `first` where there is no parent."""
        return self.at(self.parent < 0, first, values[self.parent])

    def before(self, values: Floats, first: ArrayLike = 1.0) -> Floats:
        """Last year's values, which in a steady state are this year's."""
        return self.at(self.steady, values, self.inherited(values, first))

    def expected(self, values: Floats) -> Floats:
        """Next year's values as expected now. The last year goes on for ever."""
        children = np.flatnonzero(self.expected_by_parent)
        total = np.zeros_like(values)
        np.add.at(total, self.parent[children], (self["chance"][children] * values[children].T).T)
        return self.at(self.last, values, total)

    def beforehand(self, values: Floats) -> Floats:
        """This year's values as expected before this year's news."""
        return self.at(self.expected_by_parent, self.expected(values)[self.parent], values)

    def paths(self, role: int) -> list[Indices]:
        """Each history of nodes with this role, from its surprise to its last year."""
        parent, linked = self.parent.tolist(), self.expected_by_parent.tolist()
        found = []
        for leaf in np.flatnonzero(self.last & (self.role == role)).tolist():
            path = [leaf]
            while linked[path[-1]] and parent[path[-1]] < path[-1]:
                path.append(parent[path[-1]])
            found.append(np.array(path[::-1], dtype=np.intp))
        return found
