"""Hold the totals round a table's edges against its flows."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from brexitlab._notes import Caveat
from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.tables._common import counted, listed
from brexitlab.tables.layouts.labels import Edge, Label
from brexitlab.tables.sums import adds_up, find_sums
from brexitlab.tables.table import Table

_ROUNDING = 1e-7
# A stated total contradicts the flows if it misses by this share of its own line and of the world.
# The second spares tiny sectors, whose cells are rounded away in real tables.
_SHARE_OF_LINE = 0.1
_SHARE_OF_WORLD = 1e-4


class Totals:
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
        """Take output from the columns beside the flows, and account for the others."""
        columns: dict[Edge, tuple[Label, Floats]] = {}
        for (label, edge), column in zip(edges, values, strict=True):
            if not column.any():
                continue
            if edge is Edge.DISCREPANCY:
                self.notes.append(f"Left out the statistical discrepancy (column {label}).")
            elif edge is Edge.OUTPUT or (edge is Edge.TOTAL and not self._sums_columns(column)):
                columns[edge] = label, column
            elif self._sums_columns(column):
                if edge is Edge.TOTAL and adds_up(column, self.table.sales, len(column)):
                    columns[edge] = label, column
            elif edge is Edge.SUBTOTAL:
                self.notes.append(
                    Caveat(f"Left out the column {label}, although it is no sum of the others.")
                )
            else:
                raise InputError(
                    f"the column {str(label)!r} is neither a sector, final demand nor a total. "
                    "Label it REGION_CATEGORY if it is final demand, or OUT if it is output."
                )
        if best := columns.get(Edge.OUTPUT) or columns.get(Edge.TOTAL):
            self._take_output(f"the column {best[0]}", best[1])

    def _sums_columns(self, column: Floats) -> bool:
        """Whether a column is sales or exports, or adds up some regions, sectors or categories."""
        table = self.table
        parts = len(column) + table.final.shape[1]
        if adds_up(column, table.sales, parts):
            return True
        by_region, by_sector, by_use = self._sums_across
        home = np.arange(len(column)) // len(table.sectors), np.arange(len(column))
        buyers = (by_region, table.final_by_region.T, by_region + table.final_by_region.T)
        exports = [block.sum(axis=0) - block[home] for block in buyers]
        wholes = [by_region.sum(axis=0), by_use.sum(axis=0), *exports]
        wholes.append(table.sales - wholes[-1])
        return any(adds_up(column, whole, parts) for whole in wholes) or any(
            find_sums(np.vstack([column, some]), lambda total, _: total == 0)
            or any(adds_up(column, one, parts) for one in some)
            for some in (*buyers, by_sector, by_use)
        )

    @cached_property
    def _sums_across(self) -> tuple[Floats, Floats, Floats]:
        """Sales of inputs to each region and to each sector, and sales to each final use."""
        shape = len(self.output), len(self.table.regions), -1
        inputs, final = self.table.intermediate.reshape(shape), self.table.final.reshape(shape)
        return inputs.sum(axis=2).T, inputs.sum(axis=1).T, final.sum(axis=1).T

    @cached_property
    def _sums_down(self) -> list[Floats]:
        """Purchases of inputs: in all, from each region and from each sector."""
        bought = self.table.intermediate.reshape(len(self.table.regions), -1, len(self.output))
        return [bought.sum(axis=(0, 1)), *bought.sum(axis=1), *bought.sum(axis=0)]

    def read_rows(self, edges: Sequence[tuple[Label, Edge | None]], values: Floats) -> None:
        rows = [(*edge, row) for edge, row in zip(edges, values, strict=True) if row.any()]
        for label, edge, row in rows:
            if edge is Edge.OUTPUT and self.stated:
                self._agrees(f"the row {label}", row, "the column of output", self.output)
            elif edge is Edge.OUTPUT:
                self._take_output(f"the row {label}", row)
        sums = [found for found in rows if found[1] in (None, Edge.TOTAL, Edge.SUBTOTAL)]
        others = [found for found in sums if not self._sums_rows(found[2])]
        others += [found for found in rows if found[1] is Edge.DISCREPANCY]
        unknown = [label for label, edge, _ in others if edge is None]
        if others:
            self.notes.append(
                f"Ignored the rows {listed([str(label) for label, *_ in others])}: value added is "
                "output less intermediate purchases."
            )
        if not unknown and any(edge is Edge.VALUE_ADDED for _, edge, _ in rows):
            primary = [found for found in rows if found[1] in (Edge.VALUE_ADDED, Edge.TAXES)]
            self._agrees(
                f"value added with taxes ({listed([str(label) for label, *_ in primary], 3)})",
                np.sum([row for *_, row in primary], axis=0),
                "output less intermediate purchases, which is used instead",
                self.output - self.table.intermediate.sum(axis=0),
            )

    def _sums_rows(self, row: Floats) -> bool:
        return any(adds_up(row, whole, len(row)) for whole in (self.output, *self._sums_down))

    def read_corner(self, rows: Mapping[Label, Floats]) -> None:
        """Note the taxes and the like that stand under final demand."""
        if names := [str(label) for label, row in rows.items() if row.any()]:
            share = np.sum(list(rows.values())) / (np.abs(self.table.final).sum() or 1.0)
            self.notes.append(
                f"Left out what the rows {listed(names, 3)} add to final demand ({share:.1%}), "
                "which is thus at the prices that sellers receive."
            )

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
