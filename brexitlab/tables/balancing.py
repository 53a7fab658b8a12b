"""Turn a table as published into one that a model can take for an equilibrium.

Afterwards no flow is negative, every sector that produces has positive value added, and each
sector's sales equal its output. Balancing also makes each region spend what it earns.
"""

from typing import Generic

import numpy as np

from brexitlab.errors import BrexitlabError, InputError
from brexitlab.numerics.arrays import Floats, Mask
from brexitlab.numerics.threads import copy_into
from brexitlab.tables._common import counted, listed
from brexitlab.tables.data import AnyTable
from brexitlab.tables.feasibility import Margin
from brexitlab.tables.scaling import scale_in_place

LEAST_VALUE_ADDED_SHARE = 1e-3
_TOLERANCE = 1e-12
_ROUNDING = 1e-11
_SEED_SHARE = 1e-3
_VANISHED = 1e-5
_FLOWS_NAMED = 4


class _Flows(Generic[AnyTable]):
    """A working copy of a table: its sales to each sector and to each region's final demand."""

    def __init__(self, table: AnyTable) -> None:
        self.table = table
        self.notes: list[str] = []
        lines = len(table.output)
        self.cells = np.empty((lines, lines + len(table.regions)))
        self.intermediate, self.final = self.cells[:, :lines], self.cells[:, lines:]
        copy_into(self.intermediate, table.intermediate)
        self.final[:] = table.final_by_region
        self.home = np.arange(lines) // len(table.sectors)
        self.output = table.output.copy()
        self._drop_negative_cells()
        self.sales = self.cells @ np.ones(self.cells.shape[1])
        self.purchases = np.ones(lines) @ self.intermediate

    def _drop_negative_cells(self) -> None:
        if len(self.table.categories) > 1 and (netted := int((self.table.final < 0).sum())):
            self.notes.append(
                f"Netted {counted(netted, 'negative final-demand cell')} against the same "
                "region's other final uses of the product."
            )
        for kind, block in (("intermediate", self.intermediate), ("final-demand", self.final)):
            if block.min() < 0:
                negative = block < 0
                self.notes.append(
                    f"Set {counted(int(negative.sum()), f'negative {kind} flow')} to zero "
                    f"({self._share(-block[negative].sum())})."
                )
                block[negative] = 0.0

    def _share(self, amount: float) -> str:
        world = np.abs(self.table.output).sum() or 1.0
        return f"{100 * amount / world:.2g}% of world output"

    def _sectors(self, amounts: Floats) -> str:
        """The sectors with a positive amount, largest first."""
        order = np.argsort(-amounts, kind="stable")[: np.count_nonzero(amounts > 0)]
        return listed([self.table.labels[line] for line in order], most=3)

    def _sell_at_home(self, amounts: Floats) -> None:
        self.final[np.arange(len(amounts)), self.home] += amounts
        self.sales += amounts

    def take_sales_as_output(self, where: Mask | bool = True) -> None:
        gaps = np.abs(self.sales - self.output) * where
        gaps[gaps <= _ROUNDING * self.sales] = 0.0
        if gaps.any():
            self.notes.append(
                f"Replaced output by total sales in {self._sectors(gaps)} "
                f"({self._share(gaps.sum())})."
            )
        self.output = np.where(where, self.sales, self.output)

    def sell_unsold_output(self) -> None:
        unsold = np.where(self.sales == 0, self.output, 0.0)
        if unsold.any():
            self._sell_at_home(unsold)
            self.notes.append(
                f"Booked the output of {self._sectors(unsold)}, which had no sales, as final "
                f"demand at home ({self._share(unsold.sum())})."
            )

    def raise_value_added(self) -> None:
        shortfall = self.purchases / (1 - LEAST_VALUE_ADDED_SHARE) - self.output
        shortfall[shortfall <= _ROUNDING * self.output] = 0.0
        if shortfall.any():
            self._sell_at_home(shortfall)
            self.output += shortfall
            self.notes.append(
                f"Raised negative or vanishing value added to {LEAST_VALUE_ADDED_SHARE:.1%} of "
                f"output in {self._sectors(shortfall)}, by adding to output and to final demand "
                f"at home ({self._share(shortfall.sum())})."
            )

    def income(self) -> Floats:
        """Each region's value added."""
        income = np.bincount(self.home, self.output - self.purchases).astype(np.float64)
        if idle := [self.table.regions[region] for region in np.flatnonzero(income <= 0)]:
            raise InputError(
                f"{self.table.name}: nothing is produced in {listed(idle)}. Aggregate such a "
                "region with another."
            )
        return income

    def open_home_markets(self) -> None:
        """Let every sector sell to itself and to final demand at home, so that RAS has room."""
        lines = np.arange(len(self.output))
        self._sell_at_home(_SEED_SHARE * self.output * (self.final[lines, self.home] == 0))
        unlinked = self.intermediate[lines, lines] == 0
        self.intermediate[lines, lines] += _SEED_SHARE * self.purchases * unlinked
        self.notes.append(
            "The table's zeros left no way to balance it, so each sector was given small sales to "
            f"itself and to final demand at home ({_SEED_SHARE:.1%}) where it had none."
        )

    def _trade(self) -> Floats:
        """Each region's sales (row) to each other region (column)."""
        count, lines = len(self.table.regions), len(self.output)
        sold = np.ones(len(self.table.sectors)) @ self.cells.reshape(count, -1, self.cells.shape[1])
        trade: Floats = sold[:, :lines].reshape(count, count, -1).sum(axis=2) + sold[:, lines:]
        np.fill_diagonal(trade, 0.0)
        return trade

    def _note_changes(self, before: Floats, after: Floats, income: Floats) -> None:
        """Name the flows between regions that changed by the largest amounts, or vanished."""
        regions, changes = self.table.regions, np.abs(after - before)
        largest = np.argsort(-changes, axis=None, kind="stable")[:_FLOWS_NAMED]
        flows = [
            f"{regions[i]} to {regions[j]} {after[i, j] / before[i, j] - 1:+.1%}"
            for i, j in zip(*np.unravel_index(largest, changes.shape), strict=True)
            if changes[i, j] > _VANISHED * before[i, j]
        ]
        if flows:
            self.notes[-1] += (
                f" That moved {changes.sum() / before.sum():.1%} of world trade, most of all the "
                f"exports of {', '.join(flows)}."
            )
        had, has = (trade.sum(axis=0) + trade.sum(axis=1) for trade in (before, after))
        if (vanished := (had > _VANISHED * income) & (has < _VANISHED * had)).any():
            names = listed([regions[region] for region in np.flatnonzero(vanished)])
            self.notes.append(f"The trade of {names} ran one way only, so balancing removed it.")

    def balance_trade(self) -> None:
        """RAS, keeping each output and each value added, to final demand equal to income."""
        table, income = self.table, self.income()
        deficits = self.final.sum(axis=0) / income - 1
        misfit = np.abs(self.sales - self.output)
        if np.abs(deficits).max() <= _ROUNDING and (misfit <= _ROUNDING * self.output).all():
            return
        trade = self._trade()
        buyers = [*table.labels, *(f"{region} final demand" for region in table.regions)]
        scale_in_place(
            self.cells,
            Margin("row", self.output, table.labels),
            Margin("column", np.concatenate([self.purchases, income]), buyers),
            _TOLERANCE,
        )
        worst = int(np.abs(deficits).argmax())
        self.notes.append(
            "Balanced by RAS, keeping output and value added, so that each region's final demand "
            f"equals its value added (largest gap before: {table.regions[worst]}, "
            f"{deficits[worst]:+.1%})."
        )
        self._note_changes(trade, self._trade(), income)

    def _give_up_intermediate(self) -> Floats:
        """The intermediate flows, closed up in place and read-only, so that no copy is needed."""
        lines = len(self.output)
        square = self.cells.reshape(-1)[: lines * lines].reshape(lines, lines)
        for target, row in zip(square, self.intermediate, strict=True):
            target[:] = row
        self.cells.flags.writeable = square.flags.writeable = False
        return square

    def finished(self) -> AnyTable:
        """The table again, with final demand shared among the categories that were positive."""
        table = self.table
        final = np.maximum(table.final, 0.0, order="C")
        uses = final.reshape(*self.final.shape, -1)
        totals = uses @ np.ones(len(table.categories))
        uses[totals == 0, 0] = totals[totals == 0] = 1.0
        uses *= (self.final / totals)[..., None]
        final.flags.writeable = False  # so that the table takes it without a copy
        return table.replace(
            intermediate=self._give_up_intermediate(),
            final=final,
            output=self.output,
            notes=(*table.notes, *self.notes),
        )


def repair(table: AnyTable) -> AnyTable:
    """Mend the table and leave its trade imbalances as they are."""
    flows = _Flows(table)
    flows.take_sales_as_output()
    flows.raise_value_added()
    flows.income()
    return flows.finished() if flows.notes else table


def balance(table: AnyTable) -> AnyTable:
    """Mend the table and balance each region's trade."""
    try:
        return _balanced(table, open_home_markets=False)
    except BrexitlabError:
        return _balanced(table, open_home_markets=True)


def _balanced(table: AnyTable, *, open_home_markets: bool) -> AnyTable:
    flows = _Flows(table)
    flows.take_sales_as_output(where=flows.output <= 0)
    flows.raise_value_added()
    flows.sell_unsold_output()
    if open_home_markets:
        flows.open_home_markets()
    flows.balance_trade()
    return flows.finished() if flows.notes else table
