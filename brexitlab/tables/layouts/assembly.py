"""Make a table from labelled numbers, and hold its stated totals against its flows."""

from collections.abc import Sequence

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.tables._common import counted, listed
from brexitlab.tables.aggregation import sum_cells
from brexitlab.tables.layouts.labels import Edge, Label, Labelled, money_in
from brexitlab.tables.layouts.matching import Matching
from brexitlab.tables.sectors import kinds_of, names_of
from brexitlab.tables.table import Table

_ROUNDING = 1e-7
# A stated total contradicts the flows if it misses by this share of its own line and of the world.
# The second spares tiny sectors, whose cells are rounded away in real tables.
_SHARE_OF_LINE = 0.1
_SHARE_OF_WORLD = 1e-4


def assemble(found: Labelled, name: str) -> Table:
    """The table that these rows and columns describe."""
    match = Matching(found.rows, found.columns)
    lines, size = np.array(match.lines), match.size
    columns = [*match.buyers, *match.uses, *(label for label, _ in match.edge_columns)]
    cells = found.numbers(_positions(match.sellers), _positions(columns))
    bought, used, beside = np.split(cells, np.cumsum([len(lines), len(match.uses)]), axis=1)
    intermediate = sum_cells(bought, lines, lines, (size, size))
    intermediate.flags.writeable = False
    width = len(match.regions) * len(match.categories)
    table = Table(
        intermediate,
        sum_cells(used, lines, np.array(match.use_columns), (size, width)),
        regions=match.regions,
        sectors=match.sectors,
        categories=match.categories,
        sector_kinds=kinds_of(match.sectors, published=found.publisher is not None),
        sector_names=names_of(match.sectors, published=found.publisher is not None),
        name=name,
    )
    below = found.numbers(_positions([row for row, _ in match.edge_rows]), _positions(match.buyers))
    totals = _Totals(table, strict=found.publisher is None)
    totals.read_columns(match.edge_columns, _by_line(beside.T, lines, size))
    totals.read_rows(match.edge_rows, _by_line(below, lines, size))
    unit, currency = money_in(found.title)
    if found.publisher:
        unit, currency = unit or found.publisher.unit, currency or found.publisher.currency
    return table.replace(
        name=f"{found.publisher.name}, {name}" if found.publisher else name,
        output=totals.output,
        unit=unit,
        currency=currency,
        notes=[*found.notes, *match.notes, *totals.notes],
    )


def _positions(labels: Sequence[Label]) -> list[int]:
    return [label.position for label in labels]


def _by_line(edges: Floats, lines: Indices, size: int) -> Floats:
    return sum_cells(edges, np.arange(len(edges)), lines, (len(edges), size))


class _Totals:
    """The totals round a table's edges, which give its output and are checked against its flows.

    A contradiction is an error in a user's own table. In a publisher's it is noted, since the
    user cannot mend it.
    """

    def __init__(self, table: Table, *, strict: bool) -> None:
        self.table, self.strict = table, strict
        self.output = table.sales
        self.stated = False
        self.notes: list[str] = []

    def read_columns(self, edges: Sequence[tuple[Label, Edge | None]], values: Floats) -> None:
        columns: dict[Edge, tuple[Label, Floats]] = {}
        for (label, edge), column in zip(edges, values, strict=True):
            if edge in (Edge.OUTPUT, Edge.TOTAL):
                if column.any():
                    columns[edge] = label, column
            elif edge is Edge.DISCREPANCY:
                self.notes.append(f"Left out the statistical discrepancy (column {label}).")
            elif edge is not Edge.SUBTOTAL and column.any() and not self._is_sales(column):
                raise InputError(
                    f"the column {str(label)!r} is neither a sector, final demand nor a total. "
                    "Label it REGION_CATEGORY if it is final demand, or OUT if it is output."
                )
        if best := columns.get(Edge.OUTPUT) or columns.get(Edge.TOTAL):
            self._take_output(f"the column {best[0]}", best[1])

    def read_rows(self, edges: Sequence[tuple[Label, Edge | None]], values: Floats) -> None:
        rows = [(*edge, row) for edge, row in zip(edges, values, strict=True) if row.any()]
        for label, edge, row in rows:
            if edge is Edge.OUTPUT and self.stated:
                self._agrees(f"the row {label}", row, "the column of output", self.output)
            elif edge is Edge.OUTPUT:
                self._take_output(f"the row {label}", row)
        if unknown := [str(label) for label, edge, _ in rows if edge is None]:
            self.notes.append(
                f"Ignored the rows {listed(unknown)}: value added is output less intermediate "
                "purchases."
            )
        elif any(edge is Edge.VALUE_ADDED for _, edge, _ in rows):
            primary = [found for found in rows if found[1] in (Edge.VALUE_ADDED, Edge.TAXES)]
            self._agrees(
                f"value added with taxes ({listed([str(label) for label, *_ in primary], 3)})",
                np.sum([row for *_, row in primary], axis=0),
                "output less intermediate purchases, which is used instead",
                self.output - self.table.intermediate.sum(axis=0),
            )

    def _is_sales(self, column: Floats) -> bool:
        return bool(np.allclose(column, self.table.sales, rtol=1e-3, atol=0))

    def _take_output(self, what: str, stated: Floats) -> None:
        sales = self.table.sales
        if self._agrees(what, stated, "total sales", sales):
            self.stated = True
            if not np.allclose(stated, sales, rtol=_ROUNDING, atol=0):
                self.output = stated
        else:
            self.notes.append(f"Output is taken to be total sales, not {what}.")

    def _agrees(self, what: str, stated: Floats, other: str, implied: Floats) -> bool:
        """Note any gap beyond rounding, and tell whether it is small enough to live with."""
        size = np.abs(self.output)
        gaps = np.abs(stated - implied)
        gaps[gaps <= _ROUNDING * size] = 0.0
        if not gaps.any():
            return True
        serious = gaps > np.maximum(_SHARE_OF_LINE * size, _SHARE_OF_WORLD * size.sum())
        worst = int((gaps * serious if serious.any() else gaps).argmax())
        example = f"{self.table.labels[worst]}, {stated[worst]:.8g} against {implied[worst]:.8g}"
        if serious.any() and self.strict:
            raise InputError(
                f"{what} contradicts {other.partition(',')[0]} for {example}. Correct it, or "
                "delete it and it will be worked out from the flows."
            )
        self.notes.append(
            f"In {counted(int(np.count_nonzero(gaps)), 'sector')} {what} differs from {other} "
            f"(most in {example})."
        )
        return not serious.any()
