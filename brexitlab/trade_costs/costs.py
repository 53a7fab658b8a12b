"""One state's trade costs, flow by flow."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from brexitlab.numerics.arrays import Floats, Mask
from brexitlab.trade_costs.flows import FINAL, INTERMEDIATE, Cells, Flows, by_user, cells_in


@dataclass(frozen=True, eq=False)
class TradeCosts:
    """Fractions, each with the axes `[importer, sector, exporter, use]`.

    Attributes:
        ntb: The rise of the iceberg cost factor from the table's.
        ntb_scale: The rise of the non-tariff barrier that the table's flows imply.
        tariff: The tariff's level.
    """

    ntb: Floats
    ntb_scale: Floats
    tariff: Floats

    def differs_from(self, table_tariff: Floats) -> Mask:
        """Which flows cost anything else than in the table, `[importer, sector, exporter]`."""
        differs = (self.ntb != 0) | (self.ntb_scale != 0) | (self.tariff != table_tariff)
        return np.asarray(differs[..., INTERMEDIATE] | differs[..., FINAL])

    def changed_flows(self, flows: Flows) -> Iterator[Cells]:
        """The flows whose cost changes, a few at a time."""
        return cells_in(self.differs_from(flows.tariff))

    def iceberg_change(self, flows: Flows, cells: Cells) -> Floats:
        """The new iceberg cost factor over the old, by user.

        A scaled barrier follows d' = 1 + (d - 1)(1 + share * rise). Siameh's equations 22 and 23
        would move costs even with no rise.
        """
        sectors = len(flows.sectors)
        change = 1 + by_user(self.ntb[cells], sectors)
        if (rise := self.ntb_scale[cells]).any():
            melting = 1 - 1 / flows.implied_iceberg(cells)
            change *= 1 + melting * flows.ntb_share * by_user(rise, sectors)
        return change
