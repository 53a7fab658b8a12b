"""A result's solved nodes, and how they are related."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from brexitlab.numerics.arrays import Floats, Indices, Mask
from brexitlab.results.common import SOLUTION, format_of
from brexitlab.trade_dsge.parameters import Geography, TradeDSGEParameters

STEADY_STATE, BENCHMARK, TREE, FORESIGHT = range(4)
REGION, ROUTE, INDUSTRY = ("region",), ("importer", "exporter"), ("region", "sector")
FLOW = (*ROUTE, "sector", "use")
TOLERANCE = 1e-9  # in proportion: ten times what the solver may leave
_SMALL = 1e-4  # below this a relative gap turns into an absolute one


class Allocation(NamedTuple):
    """What either economy does at each node. Flows are by node, importer, exporter and kind.

    Attributes:
        gaps: How far each of its conditions is from holding, in proportion.
        volume: What arrives, at calibrated prices before tariffs.
        shipped: What leaves the seller, at the same prices.
        factory_price: What the seller gets for a unit of that.
        by_sector: With two sectors, the levels of each `sector_*` variable.
    """

    gaps: dict[str, float]
    consumption: Floats
    investment: Floats
    price: Floats
    investment_price: Floats
    income: Floats
    volume: Floats
    shipped: Floats
    factory_price: Floats
    by_sector: dict[str, Floats]


def largest(gaps: ArrayLike, where: ArrayLike = True) -> float:
    """The largest gap in size, or NaN if any is."""
    return float(np.max(np.abs(np.where(where, gaps, 0.0)), initial=0.0))


def mismatch(
    result: xr.Dataset, name: str, dims: Sequence[str], ours: ArrayLike, *, relative: bool = False
) -> float:
    """How far a variable is from `ours`: infinitely if it is absent, or NaN where ours is not."""
    ours = np.asarray(ours, dtype=float)
    if name not in result or set(result.variables[name].dims) != set(dims):
        return np.inf
    theirs = result.variables[name].transpose(*dims).values
    if theirs.shape != ours.shape:
        return np.inf
    gaps = (theirs - ours) / (abs(ours) + _SMALL if relative else 1)
    return largest(gaps, ~(np.isnan(theirs) & np.isnan(ours)))


class Nodes:
    """The `solution_*` variables of a result, by name, and the three ways to reach other nodes.

    Attributes:
        flows: The table's purchases before tariffs, by importer, exporter, sector and use.
        table_tariff: The rates on them, by sector and use only if there are two sectors.
        spending: The same purchases with those tariffs.
        inputs: The cost of inputs with them, by region, product and user.
    """

    def __init__(self, result: xr.Dataset, p: TradeDSGEParameters, geography: Geography) -> None:
        self.result, self.p, self.geography = result, p, geography
        if format_of(result) > 1:
            self.table_tariff = self["table_tariff"]
        else:
            self.table_tariff = np.zeros_like(self["tariff"][0])
        gross = 1 + self.table_tariff.reshape(*self["final"].shape, -1)
        self.flows = np.stack([self["inputs"].sum(axis=3), self["final"]], axis=3)
        self.spending = gross * self.flows
        self.inputs = (gross[..., :1] * self["inputs"]).sum(axis=1)
        self.gdp = self.flows.sum(axis=(0, 2, 3)) - self["inputs"].sum(axis=(1, 2, 3))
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
        children = np.flatnonzero(self.expected_by_parent)
        self._chances = csr_array(
            (self["chance"][children], (self.parent[children], children)), (len(self.role),) * 2
        )

    def __getitem__(self, name: str) -> Floats:
        return np.asarray(self.result.variables[SOLUTION + name].values, dtype=float)

    def calibrated(self, name: str) -> Floats:
        """A parameter that the result reports."""
        return np.asarray(self.result.variables[f"calibrated_{name}"].values, dtype=float)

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
        total = np.asarray(self._chances @ values.reshape(len(values), -1))
        return self.at(self.last, values, total.reshape(values.shape))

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
