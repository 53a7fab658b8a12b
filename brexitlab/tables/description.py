"""What a table holds and what is amiss in it, before any model sees it."""

from dataclasses import dataclass

import numpy as np

from brexitlab.numerics.arrays import Floats
from brexitlab.tables.table import Table


@dataclass(frozen=True)
class Description:
    """A table's faults, and the accounts of each region.

    Attributes:
        imbalance: The gaps between each sector's output and its sales, summed without their signs.
        empty: The sectors with no output.
        loss_making: The sectors whose value added is negative.
    """

    imbalance: float
    empty: tuple[str, ...]
    loss_making: tuple[str, ...]
    negative_intermediate: int
    negative_final: int
    output: Floats
    value_added: Floats
    exports: Floats
    imports: Floats


def describe(table: Table) -> Description:
    """Count and add up; nothing is changed."""
    count, labels = len(table.regions), np.array(table.labels, dtype=object)
    by_buyer = (
        table.intermediate.reshape(len(labels), count, -1).sum(axis=2) + table.final_by_region
    )
    trade = by_buyer.reshape(count, -1, count).sum(axis=1)
    np.fill_diagonal(trade, 0.0)
    return Description(
        imbalance=float(np.abs(table.output - table.sales).sum()),
        empty=tuple(labels[table.output == 0]),
        loss_making=tuple(labels[table.value_added < 0]),
        negative_intermediate=int(np.count_nonzero(table.intermediate < 0)),
        negative_final=int(np.count_nonzero(table.final < 0)),
        output=table.output.reshape(count, -1).sum(axis=1),
        value_added=table.value_added.reshape(count, -1).sum(axis=1),
        exports=trade.sum(axis=1),
        imports=trade.sum(axis=0),
    )
