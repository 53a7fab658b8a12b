"""The world input-output table."""

from typing import Self

from brexitlab._files import PathLike
from brexitlab._html import card
from brexitlab.tables import aggregation, balancing, writing
from brexitlab.tables._common import listed
from brexitlab.tables.aggregation import Grouping
from brexitlab.tables.data import TableData
from brexitlab.tables.regions import region_name
from brexitlab.tables.sectors import with_name

_MOST_SHOWN = 80


class Table(TableData):
    """Who sells what to whom, for N regions, S sectors and K categories of final demand.

    Lines run region first, then sector. A table never changes: its arrays are read-only and each
    method returns a new one. Two tables are equal when their checksums are.

    Attributes:
        intermediate: Sales of each line (row) to each line (column), NS by NS.
        final: Sales of each line to final demand, NS by NK; column `region * K + category`.
        output: Gross output, NS. By default each line's total sales.
        sector_kinds: For each sector one of Siameh's twelve codes ("SERV" for services), "goods"
            if it spans several of them, or None if unknown. By default from the labels.
        unit: "million", "thousand" and so on; empty if unknown.
        currency: "USD", "EUR" and so on; empty if unknown.
        notes: Everything that was assumed, repaired or left out on the way to this table.
        source: The path that it was read from, if any.
        year: The year that it describes, if known.
        citation: How to credit its publisher, if known.
        sector_names: Each sector in words. By default its usual name if the labels are a
            publisher's, and else its label.
    """

    def aggregate(
        self, *, regions: Grouping | None = None, sectors: Grouping | None = None
    ) -> Self:
        """Add regions or sectors together. Each grouping is one of:

        - a list of the names to keep, such as `["GBR", "EU27"]`; the others become "ROW", or the
          sector "other";
        - a dict, `{new: [old, ...]}` or `{old: new}`; what it does not mention stays as it is;
        - for sectors, "all" (one sector), "goods_services" or "siameh" (his twelve).
        """
        return aggregation.aggregate(self, regions, sectors)

    def around(self, home: str, partner: str) -> Self:
        """Three regions: `home`, `partner` without home, and all others (if any) as ROW."""
        return aggregation.around(self, home, partner)

    def repair(self) -> Self:
        """The table without negative flows or value added, and with output equal to sales.

        Trade imbalances stay. Each repair is added to `notes`.
        """
        return balancing.repair(self)

    def balance(self) -> Self:
        """The table repaired, and scaled by RAS until each region spends its value added.

        Each sector keeps its output and its value added. Each step is added to `notes`.
        """
        return balancing.balance(self)

    def save(self, path: PathLike) -> None:
        """Write the table, whole or not at all: `.npz` (exact, quick), `.csv` or `.xlsx`."""
        writing.write_table(self, path)

    def _repr_html_(self) -> str:
        regions = [with_name(region, region_name(region)) for region in self.regions]
        sectors = list(map(with_name, self.sectors, self.sector_names))
        rows = [
            ("Year", str(self.year or "not stated")),
            ("Size", self._size),
            ("Unit", f"{self.unit} {self.currency}".strip() or "not stated"),
            ("Regions", listed(regions, _MOST_SHOWN, "; ")),
            ("Sectors", listed(sectors, _MOST_SHOWN, "; ")),
            ("Citation", self.citation),
            ("Notes", "\n".join(self.notes)),
        ]
        return card(self.name, rows)
