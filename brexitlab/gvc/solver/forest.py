"""Every year that is solved: the tree of histories, and each history again as if foreseen."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from brexitlab.errors import InputError
from brexitlab.gvc.economics.capital import Choice
from brexitlab.gvc.economics.equations import Allocation
from brexitlab.gvc.parameters import GVCParameters
from brexitlab.numerics.arrays import Floats, Indices, Mask
from brexitlab.scenario import Calendar
from brexitlab.scenario.tree import MOST_NODES, Cut, Tree, build_tree, count_nodes, find_cut

# A node takes time in proportion to the table's cells, and memory in proportion to its lines and
# regions. At these limits a solve takes some minutes and about 2 GB.
MOST_CELLS = 1e11
MOST_NUMBERS = 2e8
_NUMBERS_A_REGION = 50


class Prospect(NamedTuple):
    """The futures that a vantage point sees, as nodes by history and year."""

    probability: Floats
    uncertain: Indices
    foreseen: Indices


class Paths(NamedTuple):
    """The solution, by node. `volume` is for the realised histories' nodes alone, in order."""

    allocation: Allocation
    capital: Floats
    choice: Choice
    consumer_price: Floats
    tariff_revenue: Floats
    volume: Floats
    error: float


@dataclass(frozen=True, eq=False)
class Forest:
    """The tree's nodes, and then the foresight paths by vantage point, history and year.

    Attributes:
        parent: The node whose choice of capital each inherits, or -1 for the start state's.
        state: The position of the state in force.
        chance: The weight that its parent gives each node. A foresight path begins as a surprise.
        prospects: One for each of the calendar's vantage points.
        realised: The history of each outcome, by year.
        foreseen: The same, had it been known from the announcement.
    """

    tree: Tree
    parent: Indices
    state: Indices
    chance: Floats
    prospects: list[Prospect]
    realised: Indices
    foreseen: Indices

    def __len__(self) -> int:
        return len(self.parent)

    @cached_property
    def is_last(self) -> Mask:
        """Whether a node ends its history, and so is held for ever."""
        return ~np.isin(np.arange(len(self)), self.parent)

    @classmethod
    def around(cls, tree: Tree, calendar: Calendar) -> "Forest":
        """The tree with its foresight paths."""
        parts, size = [(tree.parent, tree.state, tree.chance)], len(tree)
        prospects, known_at_once = [], tree.histories.copy()
        for period, rows in _views(tree, calendar):
            uncertain = foreseen = tree.histories[rows, period:]
            if len(rows) > 1:
                fresh = np.diff(uncertain, prepend=-1) != 0  # short histories repeat their end
                foreseen = size - 1 + fresh.cumsum().reshape(fresh.shape)
                parent, chance = foreseen - 1, np.ones(fresh.shape)
                parent[:, 0], chance[:, 0] = tree.parent[uncertain[:, 0]], 0
                parts.append((parent[fresh], tree.state[uncertain[fresh]], chance[fresh]))
                size += int(fresh.sum())
            if period == 0:
                known_at_once[rows] = foreseen
            odds = tree.probability[tree.leaves[rows]]
            prospects.append(Prospect(odds / odds.sum(), uncertain, foreseen))
        years = tree.histories.shape[1]
        ends = [tree.beginning_with(calendar.history(end, years))[0] for end in calendar.outcomes]
        parents, states, chances = map(np.concatenate, zip(*parts, strict=True))
        return cls(
            tree, parents, states, chances, prospects, tree.histories[ends], known_at_once[ends]
        )


def plant(calendar: Calendar, p: GVCParameters, regions: int, sectors: int) -> tuple[Forest, Cut]:
    """The forest of a calendar, unless it is too large for a table of this size."""
    cut = find_cut(calendar, p.horizon, p.discount_factor)
    shape = (calendar, p.horizon, cut.period, p.horizon // 2)
    if (size := count_nodes(*shape)) <= MOST_NODES:
        _require_room(size, regions, sectors, bound="at least ")
    tree = build_tree(*shape)
    # Listing the histories takes memory too, so first count them as seen from the announcement.
    if len(tree.leaves) > 1 and not calendar.separate:
        size += int((tree.period[tree.leaves] + 1).sum())
        _require_room(size, regions, sectors, bound="at least " * (len(calendar.vantages) > 1))
    forest = Forest.around(tree, calendar)
    _require_room(len(forest), regions, sectors)
    return forest, cut


def _views(tree: Tree, calendar: Calendar) -> list[tuple[int, Indices]]:
    return [(max(len(path) - 1, 0), tree.beginning_with(path)) for _, path in calendar.vantages]


def _most_nodes(regions: int, sectors: int) -> int:
    numbers = regions * (2 * sectors + _NUMBERS_A_REGION)
    return int(min(MOST_CELLS / (regions * sectors) ** 2, MOST_NUMBERS / numbers))


def _require_room(nodes: float, regions: int, sectors: int, *, bound: str = "") -> None:
    if nodes <= (most := _most_nodes(regions, sectors)):
        return
    fewer_regions = sum(nodes <= _most_nodes(count, sectors) for count in range(1, regions))
    fewer_sectors = sum(nodes <= _most_nodes(regions, count) for count in range(1, sectors))
    fits = [f"{fewer_regions} regions"] * (fewer_regions > 1)
    fits += [f"{fewer_sectors} sector{'s' * (fewer_sectors > 1)}"] * (fewer_sectors > 0)
    coarser = (
        f"Aggregate the table to at most {' or '.join(fits)}, or shorten" if fits else "Shorten"
    )
    raise InputError(
        f"With capital this scenario has {bound}{nodes:,.0f} nodes (years of histories), and a "
        f"table of {regions} regions by {sectors} sectors leaves room for {most:,}. {coarser} "
        "`horizon` or the events that repeat. The static variant has no such limit."
    )
