"""The input-output table at the model's own detail: a few regions, and one sector or two."""

from dataclasses import dataclass

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.tables import Table
from brexitlab.trade_dsge.economics.structure import INTERMEDIATE, SECTORS
from brexitlab.trade_dsge.parameters import Geography

HOME_GDP = 100.0


@dataclass(frozen=True, eq=False)
class Accounts:
    """Purchases before tariffs, in units in which home's GDP is 100.

    Attributes:
        intermediate: By importer, exporter, product and using sector.
        final: By importer, exporter and product.
        tariff: The rates that the table contains, by importer, exporter, product and use.
    """

    name: str
    geography: Geography
    intermediate: Floats
    final: Floats
    tariff: Floats
    notes: tuple[str, ...]

    @property
    def regions(self) -> tuple[str, ...]:
        """The labels of the regions that are solved."""
        return tuple(self.geography.members)

    @property
    def flows(self) -> Floats:
        """Purchases by importer, exporter, product and use (intermediate, final)."""
        return np.stack([self.intermediate.sum(axis=3), self.final], axis=3)

    @property
    def spending(self) -> Floats:
        """What buyers pay for the `flows`, tariffs included."""
        return self.flows * (1 + self.tariff)

    @property
    def input_costs(self) -> Floats:
        """What inputs cost, tariffs included, by region, product and using sector."""
        return np.asarray((self.intermediate * (1 + self.tariff[..., [INTERMEDIATE]])).sum(axis=1))

    @property
    def value_added(self) -> Floats:
        """Sales less the cost of inputs, by region and sector."""
        return np.asarray(self.flows.sum(axis=(0, 3)) - self.input_costs.sum(axis=1))

    @property
    def gdp(self) -> Floats:
        """The table's value added, out of which tariffs on inputs are paid, by region."""
        return np.asarray(self.flows.sum(axis=(0, 2, 3)) - self.intermediate.sum(axis=(1, 2, 3)))


def read_accounts(
    table: Table, geography: Geography, tariff: Floats, *, sectors: int, balanced: bool
) -> Accounts:
    """Add the table up into the model's regions, and then balance its trade if asked to."""
    small = table.aggregate(regions=geography.members)
    small = small.aggregate(sectors="all" if sectors == 1 else "goods_services")
    small = small.replace(final=small.final_by_region, categories=("final",), output=small.output)
    _require_trade(small)
    if sectors == 2:
        small = small.repair()  # the author's two-sector output is the sum of sales
    if balanced:
        small = small.balance()
    _require_trade(small)

    size, present = len(small.regions), len(small.sectors)
    kinds = [int(sectors == 2 and kind == "SERV") for kind in small.sector_kinds]
    placed = np.eye(sectors)[kinds]  # a sector that the table lacks stays empty
    inputs = small.intermediate.reshape(size, present, size, present)
    final = small.final.reshape(size, present, size)
    unit = small.value_added[:present].sum() / HOME_GDP
    missing = [SECTORS[kind] for kind in range(sectors) if kind not in kinds]
    return Accounts(
        name=table.name,
        geography=geography,
        intermediate=np.einsum("jaib,as,br->ijsr", inputs, placed, placed) / unit,
        final=np.einsum("jai,as->ijs", final, placed) / unit,
        tariff=tariff.reshape(size, size, sectors, -1),
        notes=(*small.notes, *(f"The table has no {name}." for name in missing)),
    )


def _require_trade(table: Table) -> None:
    """Nothing fixes the exchange rate of a region that does not trade."""
    size = len(table.regions)
    by_region = table.intermediate.reshape(len(table.final), size, -1).sum(axis=2) + table.final
    abroad = by_region.reshape(size, -1, size).sum(axis=1) * (1 - np.eye(size))
    for what, totals in [("exports", abroad.sum(axis=1)), ("imports", abroad.sum(axis=0))]:
        for region, total in zip(table.regions, totals, strict=True):
            if total <= 0:
                raise InputError(
                    f"{table.name}: {region} {what} nothing, so its exchange rate is undefined. "
                    "trade_dsge needs each of its regions to buy and sell abroad."
                )
