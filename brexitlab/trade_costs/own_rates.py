"""Bilateral tariffs that a user brings, placed on a table's flows."""

import math
from collections.abc import Mapping, Sequence
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from brexitlab._notes import Caveat
from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats, Mask
from brexitlab.scenario import Scenario
from brexitlab.tables import Table
from brexitlab.tables._common import listed
from brexitlab.tables.regions import find_regions, group_members, trade_statistics_code
from brexitlab.trade_costs.places import Places
from brexitlab.trade_costs.products import SectorsOfRates
from brexitlab.trade_costs.rate_rows import (
    CUSTOMS_UNION,
    WORLD,
    ReportedRate,
    Row,
    notes_on,
    origin_of,
)

_COLUMNS = {"applied": 3, "mfn": 4}  # where a row has each rate


def place_rates(
    tariffs: Sequence[Row], scenario: Scenario, table: Table
) -> tuple[dict[str, Floats], list[str]]:
    """The "applied" and "mfn" rates as fractions, NaN where none is given, and notes.

    The narrower row wins, so the order of the rows does not matter.
    """
    regions = _Regions(tariffs, scenario, table)
    sectors = SectorsOfRates(tariffs, table)
    absent = set(regions.absent)
    rows = [row for row in tariffs if row[0] not in absent and row[1] not in absent]
    if not rows:
        raise InputError(f"tariffs: no row is about the table's regions ({listed(table.regions)}).")
    placed, dates, years = {}, _years_of(tariffs), set[int]()
    for name, column in _COLUMNS.items():
        given = [row for row in rows if row[column] is not None]
        if dates:
            given = _nearest_in_time(given, table.year)
            years |= _years_of(given)
        placed[name] = _painted(sectors.averaged(given, column), column, regions, sectors)
    if all(np.isnan(rates).all() for rates in placed.values()):
        reasons = " ".join(sectors.notes)
        raise InputError(f"tariffs: no row is about the table's sectors. {reasons}".strip())
    notes = [*regions.notes, *sectors.notes, *_on_years(years, dates, table)]
    return {name: rates[..., None] for name, rates in placed.items()}, list(dict.fromkeys(notes))


class _Regions:
    """The positions of the importers and exporters, and the routes that a row leaves alone."""

    def __init__(self, tariffs: Sequence[Row], scenario: Scenario, table: Table) -> None:
        names = dict.fromkeys([*map(itemgetter(0), tariffs), *map(itemgetter(1), tariffs)])
        self._meant = {name: _meaning(name, table) for name in names}
        self._places = places = Places(scenario, table, self._meant.values())
        self.at = {name: tuple(places.find(meant)) for name, meant in self._meant.items()}
        self.absent = [name for name in names if not self.at[name]]
        for name in self.absent:
            places.require_real(places.spelt_out(self._meant[name]), origin_of(name, "tariffs"))
        self.count = len(table.regions)
        self._union = tuple(map(table.regions.index, find_regions(CUSTOMS_UNION, table.regions)))
        self._border = tuple(Places(scenario, table).find(side) for side in ("home", "partner"))
        start = scenario.barriers_in(scenario.start)
        self.start_sets_levels = any(barrier.tariff_level_pct is not None for barrier in start)
        self.notes = [*notes_on(names), *places.notes]
        if self.absent:
            lost = listed(self.absent)
            self.notes += [f"Ignored the tariffs of {lost}, which the table does not show apart."]

    def is_world(self, name: str) -> bool:
        return self._meant[name] == "*" != name

    def routes(self, importer: str, exporter: str, *, charged: bool) -> Mask:
        """`[importer, exporter]`. A group's tariff on all is not charged among its members."""
        routes = self._between(self.at[importer], self.at[exporter])
        for name, other in ((importer, exporter), (exporter, importer)) if charged else ():
            is_group = group_members(self._places.spelt_out(self._meant[other]))
            if self.is_world(name) or (name == "*" and is_group):
                members = self._union if self.is_world(name) else self.at[other]
                if (within := routes & self._between(members, members)).any():
                    routes &= ~within
                    self.notes.append(
                        f"Tariffs on '{name}' are not charged among the members of "
                        f"{CUSTOMS_UNION}. A row with {CUSTOMS_UNION} on both sides would be."
                    )
        return routes

    def within_union(self) -> Mask:
        return self._between(self._union, self._union)

    def across_border(self) -> Mask:
        return self._between(*self._border) | self._between(*reversed(self._border))

    def _between(self, importers: Sequence[int], exporters: Sequence[int]) -> Mask:
        routes = np.zeros((self.count, self.count), dtype=bool)
        routes[np.ix_(importers, exporters)] = True
        if len(importers) * len(exporters) > 1:
            np.fill_diagonal(routes, False)
        return routes


def _meaning(name: str, table: Table) -> str:
    """The name itself, unless only trade statistics know it, as they know 826 and "World"."""
    if name in table.regions or find_regions(name, table.regions):
        return name
    return trade_statistics_code(name) or name


def _nearest_in_time(rows: list[Row], year: int | None) -> list[Row]:
    """Of rows that differ only in their year, the one nearest to `year`, or else the latest."""
    dated = [row for row in rows if isinstance(row, ReportedRate)]
    dated.sort(key=lambda row: (abs((row.year or 0) - (year or 9999)), row.year or 0), reverse=True)
    return [*(row for row in rows if len(row) == 5), *{row[:3]: row for row in dated}.values()]


def _years_of(rows: Sequence[Row]) -> set[int]:
    return {row.year for row in rows if type(row) is ReportedRate and row.year}


def _on_years(used: set[int], given: set[int], table: Table) -> list[str]:
    if not used or given == {table.year}:
        return []
    note = f"The tariffs are those of {listed([str(year) for year in sorted(used)])}"
    if len(given) == 1:
        return [f"{note}, and the table is of {table.year}." if table.year else f"{note}."]
    rule = f"nearest to the table's, {table.year}" if table.year else "latest"
    return [f"{note}: of the years {min(given)} to {max(given)}, each flow takes the {rule}."]


def _painted(rows: list[Row], column: int, regions: _Regions, sectors: SectorsOfRates) -> Floats:
    """A column's rates as `[importer, sector, exporter]`, painted from the broadest row on."""
    charged = column == _COLUMNS["applied"]
    painted = np.full((regions.count, regions.count, sectors.count), np.nan)
    wildcard = np.zeros(painted.shape, dtype="U1")
    fractions = np.fromiter(map(itemgetter(column), rows), float) / 100
    # Most rows of a long file name a single flow. Those are painted all at once, and last.
    lone = np.array(
        [_lone(rows, *axis) for axis in enumerate([regions.at, regions.at, sectors.at])]
    )
    is_single = (lone >= 0).all(axis=0)

    def breadth(number: int) -> tuple[int, ...]:
        """How many flows a row covers. Its importers, sectors and exporters break a tie."""
        row = rows[number]
        sizes = len(regions.at[row[0]]), len(sectors.at[row[2]]), len(regions.at[row[1]])
        # An average over the world hides preferences, so any partner's own rate is the narrower.
        return charged and any(map(regions.is_world, row[:2])), math.prod(sizes), *sizes

    broad = sorted(np.flatnonzero(~is_single).tolist(), key=breadth, reverse=True)
    for number in broad:
        importer, exporter, sector = rows[number][:3]
        routes = np.argwhere(regions.routes(importer, exporter, charged=charged))
        flows = routes[:, :1], routes[:, 1:], np.array(sectors.at[sector], dtype=int)
        painted[flows] = fractions[number]
        is_world = regions.is_world(importer) or regions.is_world(exporter)
        wildcard[flows] = "W" if is_world else "*" * ("*" in (importer, exporter))
    single = tuple(lone[:, is_single])
    painted[single], wildcard[single] = fractions[is_single], ""
    if charged and broad and not regions.start_sets_levels:
        regions.notes += _on_wildcards(np.where(painted > 0, wildcard, ""), regions)
    return np.ascontiguousarray(painted.transpose(0, 2, 1))


def _lone(rows: list[Row], column: int, positions: Mapping[str, Sequence[int]]) -> NDArray[np.intp]:
    """The one position that each row's name stands for, or -1."""
    lone = {name: at[0] if len(at) == 1 else -1 for name, at in positions.items()}
    return np.fromiter(map(lone.__getitem__, map(itemgetter(column), rows)), np.intp)


def _on_wildcards(wildcard: NDArray[np.str_], regions: _Regions) -> list[str]:
    """Tariffs that a wildcard charges where trade is likely to have been free."""
    notes: list[str] = []
    if (wildcard[regions.within_union()] == "*").any():
        notes.append(
            Caveat(
                f"Rows with '*' put tariffs on trade among the members of {CUSTOMS_UNION}. To "
                f"spare it, write {WORLD} for '*'."
            )
        )
    if (wildcard[regions.across_border()] == "W").any():
        notes.append(
            Caveat(
                f"The applied tariffs on '{WORLD}' also fall on trade between home and its partner "
                "before the shock. If that was free, add a row for each direction."
            )
        )
    return notes
