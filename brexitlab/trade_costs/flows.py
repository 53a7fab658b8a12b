"""A table's flows as trade costs see them, and the iceberg costs that they imply.

Every array has the axes `[importer, sector, exporter]` and then either `use` (intermediate, final)
or `user` (each of the importer's sectors, and last its final demand).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from brexitlab.numerics.arrays import Floats, Indices, Mask, ratio
from brexitlab.numerics.threads import copy_into
from brexitlab.tables import Table

USES = ("intermediate", "final")
INTERMEDIATE, FINAL = 0, 1
_CELLS_AT_A_TIME = 2000


class Cells(NamedTuple):
    """Some flows. It indexes any array of flows."""

    importer: int | Indices
    sector: Indices
    exporter: Indices


def cells_in(chosen: Mask) -> Iterator[Cells]:
    """The chosen flows, a few at a time so that little memory is needed."""
    found = np.nonzero(chosen)
    for first in range(0, len(found[0]), _CELLS_AT_A_TIME):
        yield Cells(*(axis[first : first + _CELLS_AT_A_TIME] for axis in found))


@dataclass(frozen=True, eq=False)
class Flows:
    """Who buys what from whom, and what is needed to read trade costs off it.

    Attributes:
        regions: The labels of importers and exporters.
        sectors: The labels of products.
        spending: What each user pays, tariffs included.
        tariff: The rates that the table contains, by use.
        elasticity: Each product's Armington elasticity (sigma).
        ntb_share: The part of an iceberg cost that is a non-tariff barrier.
    """

    regions: tuple[str, ...]
    sectors: tuple[str, ...]
    spending: Floats
    tariff: Floats
    elasticity: Floats
    ntb_share: float

    def implied_iceberg(self, cells: Cells) -> Floats:
        """The cost factor d at which unit prices give these flows, by user (Siameh's 4.2.4).

        It is at least 1, and exactly 1 for a flow that is zero or has no rival at home.
        """
        abroad = self.spending[cells]
        at_home = self.spending[cells.importer, cells.sector, cells.importer]
        with np.errstate(over="ignore"):  # as sigma nears 1, d may be infinite
            cost = ratio(at_home, abroad) ** (1 / (self.elasticity[cells.sector, None] - 1))
        return np.maximum(cost / by_user(1 + self.tariff[cells], len(self.sectors)), 1)


def purchases_in(table: Table) -> Floats:
    """A fresh array of the table's flows by user, with final demand summed over its categories."""
    regions, sectors = len(table.regions), len(table.sectors)
    flows = np.empty((regions, sectors, regions, sectors + 1))
    inputs = table.intermediate.reshape(regions, sectors, regions, sectors)
    copy_into(flows[..., :-1], inputs.transpose(2, 1, 0, 3))
    flows[..., -1] = table.final_by_region.reshape(regions, sectors, regions).T
    return flows


def add_tariffs(purchases: Floats, tariff: Floats) -> None:
    """Turn purchases into spending, in place."""
    if tariff.any():
        purchases[..., :-1] *= 1 + tariff[..., INTERMEDIATE, None]
        purchases[..., -1] *= 1 + tariff[..., FINAL]


def by_user(by_use: Floats, sectors: int) -> Floats:
    """Repeat the intermediate value for each buying sector, and keep the final one last."""
    return np.repeat(by_use, [sectors, 1], axis=-1)
