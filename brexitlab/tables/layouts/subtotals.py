"""Find the regions, sectors and final uses that only add up others, and would count them twice.

A total is known by its arithmetic, whatever it is called. Its name only decides a doubtful case.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import permutations

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats, Indices, Mask
from brexitlab.tables._common import listed, plain
from brexitlab.tables.layouts.labels import Label
from brexitlab.tables.layouts.matching import Matching
from brexitlab.tables.sums import adds_up, find_sums
from brexitlab.tables.table import Table

_TOTAL = re.compile(r"(sub)?totals?.*|.*totals?|tot|sum(of.*)?|all(sectors|industries|products)")
_ALL_FINAL = re.compile(r"fd|y|final(demand|uses?)?")
_TRADE = re.compile(r"(ex|im)p(orts?|o)?|p[67]")
# These are final uses in their own right, even in a made-up table where they equal a sum.
_ELEMENTARY = re.compile(
    r"hh|hfce|households?|npish|ggfc|gov(ernment)?|gfcf|invnt|inven(tories)?|dpabr|cons(h|np|g)"
    r"|p3s1\d|p51g|p5m|c(3[789]|4[12])|f[1-5]"
)
_CONSUMPTION = re.compile(r".*(cons|household|gov|private|public).*|hh|hfce|npish|ggfc|c|g")
_INVESTMENT = re.compile(r".*(invest|capital|inventor|stock).*|gf?cf|inv(nt|en)?|i")
_FEWEST_CELLS = 3


class Subtotals:
    """The totals that hide among a table's lines and final uses.

    Attributes:
        rows, columns: The labels to leave out.
    """

    def __init__(self, table: Table, match: Matching) -> None:
        self.table, self.notes = table, list[str]()
        self.size, self.count = len(table.sectors), len(table.regions)
        self.spelt = dict(zip(match.lines, match.buyers, strict=True))
        self.spelt_uses = dict(zip(match.use_columns, match.uses, strict=True))
        self.lines = np.ones(len(table.labels), dtype=bool)
        self.uses = np.ones(table.final.shape[1], dtype=bool)
        self._drop_named_lines()
        self._drop_regions()
        self._in_every_region(self._drop_sectors, self.lines, self.spelt, table.sales != 0)
        self._in_every_region(
            self._drop_uses, self.uses, self.spelt_uses, (table.final != 0).sum(0) > 0
        )
        sides = zip(match.lines, match.sellers, match.buyers, strict=True)
        self.rows = {row for line, row, _ in sides if not self.lines[line]}
        self.columns = [label for line, label in self.spelt.items() if not self.lines[line]]
        self.columns += [label for use, label in self.spelt_uses.items() if not self.uses[use]]
        if self.columns:
            names = listed(list(map(str, self.columns)), most=8)
            self.notes.append(f"Left out {names}, as each is the sum of other rows or columns.")

    def _in_every_region(
        self,
        drop: Callable[[set[str]], None],
        kept: Mask,
        labels: dict[int, Label],
        filled: Mask,
    ) -> None:
        """What is a total in most regions must be one in all; in a few, it is a coincidence."""
        places: dict[str, list[int]] = {}
        items = Counter(label.region.casefold() for label in labels.values())
        for place, label in labels.items():
            if kept[place] and items[label.region.casefold()] > 1:
                places.setdefault(label.code.casefold(), []).append(place)
        drop(set())
        totals = set()
        for code, own in places.items():
            if not kept[own].all() and 2 * (~kept[own]).sum() >= filled[own].sum():
                totals.add(code)
            else:
                kept[own] = True
        doubtful = [place for code in sorted(totals) for place in places[code] if kept[place]]
        if doubtful:
            before = kept.copy()
            drop(totals)
            if odd := [str(labels[place]) for place in doubtful if kept[place] and filled[place]]:
                raise InputError(
                    f"{listed(odd)} does not add up, although in other regions it is the sum of "
                    "other columns. Correct the flows, or delete these totals."
                )
            kept[:] = before
            kept[doubtful] = False

    def _lines_of(self, region: int) -> Indices:
        return region * self.size + np.flatnonzero(self.lines.reshape(self.count, -1)[region])

    def _uses_of(self, region: int) -> Indices:
        kept = self.uses.reshape(self.count, -1)[region]
        return region * len(kept) + np.flatnonzero(kept)

    def _drop_named_lines(self) -> None:
        """A sector called a total is left out if it is one, and refused if it is not."""
        named = [line for line, label in self.spelt.items() if _is_called(label, _TOTAL)]
        others = [line for line in self.spelt if line not in named]
        for line in named:
            parts = [other for other in others if other // self.size == line // self.size]
            bought = self.table.intermediate[np.ix_(others, [line, *parts])].T
            sold = self.table.intermediate[np.ix_([line, *parts], others)]
            flows = np.hstack([bought, sold])
            if not parts:
                continue
            if not (
                not flows[0].any()
                or adds_up(flows[0], flows[1:].sum(axis=0), len(parts))
                or find_sums(flows, lambda total, _: total == 0)
            ):
                raise InputError(
                    f"{str(self.spelt[line])!r} is called a total, but is not the sum of other "
                    "sectors of its region. Delete its row and its column, or rename it."
                )
            self.lines[line] = False

    def _drop_regions(self) -> None:
        """Such as the world, or the EU beside all its members."""
        # Not every region need have the sectors that were totals.
        sectors = self.lines.reshape(self.count, -1).all(axis=0)
        shape, flows = (self.count, self.size, -1), self.table.intermediate
        final = self.table.final.reshape(shape)[:, sectors].reshape(self.count, -1)

        def inputs_agree(total: int, parts: Sequence[int]) -> bool:
            blocks = (m.reshape(shape)[[total, *parts]][:, sectors] for m in (flows, flows.T))
            return len(parts) > 1 and all(
                adds_up(block[0], block[1:].sum(axis=0), len(parts)) for block in blocks
            )

        for region in find_sums(final, inputs_agree):
            self.lines[self._lines_of(region)] = self.uses[self._uses_of(region)] = False

    def _drop_sectors(self, known: set[str]) -> None:
        for region in range(self.count):
            self._drop_among(self._lines_of(region), known)

    def _drop_among(self, lines: Indices, known: set[str]) -> None:
        sold = np.hstack([self.table.intermediate[lines], self.table.final[lines]])

        def buys_alike(total: int, parts: Sequence[int]) -> bool:
            telling = len(parts) > 1 and np.count_nonzero(sold[total]) >= _FEWEST_CELLS
            if not (telling or self.spelt[int(lines[total])].code.casefold() in known):
                return False
            bought = self.table.intermediate[:, lines[[total, *parts]]]
            return adds_up(bought[:, 0], bought[:, 1:].sum(axis=1), len(parts))

        self.lines[lines[list(find_sums(sold, buys_alike))]] = False

    def _drop_uses(self, known: set[str]) -> None:
        table = self.table
        doubtful = {
            use for use, label in self.spelt_uses.items() if not _is_called(label, _ELEMENTARY)
        }
        if not doubtful:
            return
        by_sector = table.intermediate.reshape(-1, self.count, self.size)
        bought = np.einsum("irs,rs->ri", by_sector, self.lines.reshape(self.count, -1) * 1.0)
        for region in sorted({use // len(table.categories) for use in doubtful}):
            # Against all the region's purchases of inputs, and then against each sector's.
            self._drop_sums_of(region, bought[[region]], doubtful, known, whole=True)
            inputs = table.intermediate[:, self._lines_of(region)].T
            self._drop_sums_of(region, inputs, doubtful, known)
        for category in range(len(table.categories)):
            self._drop_margins(
                [u for u in doubtful if u % len(table.categories) == category], bought
            )

    def _drop_sums_of(
        self,
        region: int,
        inputs: Floats,
        doubtful: set[int],
        known: set[str],
        *,
        whole: bool = False,
    ) -> None:
        uses = self._uses_of(region)
        vectors = np.vstack([self.table.final[:, uses].T, inputs])[:, self.lines]

        def accept(total: int, parts: Sequence[int]) -> bool:
            if total >= len(uses) or uses[total] not in doubtful or len(uses) == 1:
                return False
            label = self.spelt_uses[int(uses[total])]
            named = [self.spelt_uses[int(uses[part])] for part in parts if part < len(uses)]
            for one, other in permutations((_CONSUMPTION, _INVESTMENT)):
                pure = _is_called(label, one) and not _is_called(label, other)
                if pure and any(_is_called(part, other) for part in named):
                    return False
            if _is_called(label, _ALL_FINAL) or label.code.casefold() in known:
                return True
            return len(parts) > 1 or (whole and parts[0] == len(uses))

        self.uses[uses[list(find_sums(vectors, accept))]] = False

    def _drop_margins(self, uses: Sequence[int], bought: Floats) -> None:
        """Those of one category's columns that hold all sales, or a region's exports or imports."""
        trade = [use for use, label in self.spelt_uses.items() if _is_called(label, _TRADE)]
        rest = self.uses.copy()
        rest[[*uses, *trade]] = False
        final = (self.table.final * rest).reshape(len(self.lines), self.count, -1).sum(axis=2).T
        sold, home = bought + final, np.arange(len(self.lines)) // self.size
        sales, parts = sold.sum(axis=0), len(self.lines) + len(self.uses)
        for use in uses:
            region = use // len(self.table.categories)
            exports, imports = (
                (sales - sold[region]) * (home == region),
                sold[region] * (home != region),
            )
            column = self.table.final[self.lines, use]
            margins = (sales, final.sum(axis=0), exports, imports)
            if rest.any() and any(adds_up(column, m[self.lines], parts) for m in margins):
                self.uses[use] = False


def _is_called(label: Label, names: re.Pattern[str]) -> bool:
    return names.fullmatch(plain(label.code)) is not None
