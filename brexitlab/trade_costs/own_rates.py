"""Bilateral tariffs that a user brings, placed on a table's flows."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Scenario
from brexitlab.tables import Table
from brexitlab.tables._common import listed
from brexitlab.trade_costs.places import Places, sector_positions


class CellText(str):
    """A name from a user's file, which remembers its cell until a table shows it to be wrong."""

    where: str


def origin_of(name: str, key: str) -> str:
    """Where a name in the parameter `key` came from, to begin a message with."""
    return name.where if isinstance(name, CellText) else key


class TariffRate(NamedTuple):
    """The rates on some flows, in percent. None leaves a rate as it would be."""

    importer: str
    exporter: str
    sector: str = "*"
    tariff_pct: float | None = None
    mfn_pct: float | None = None


def place_rates(
    tariffs: Sequence[TariffRate], scenario: Scenario, table: Table
) -> tuple[dict[str, Floats], list[str]]:
    """The "applied" and "mfn" rates as fractions, NaN where none is given, and notes.

    The narrower row wins, so the order of the rows does not matter.
    """
    names = dict.fromkeys(name for row in tariffs for name in row[:2])
    places = Places(scenario, table, names)
    regions = {name: tuple(places.find(name)) for name in names}
    absent = [name for name in names if not regions[name]]
    for name in absent:
        places.require_real(places.spelt_out(name), origin_of(name, "tariffs"))
    sectors = {
        name: sector_positions(table, name, origin_of(name, "tariffs"))
        for name in dict.fromkeys(row.sector for row in tariffs)
    }
    placed = [
        ((regions[importer], sectors[sector], regions[exporter]), percents)
        for importer, exporter, sector, *percents in tariffs
    ]
    rates = np.full((2, len(table.regions), len(table.sectors), len(table.regions)), np.nan)
    for axes, percents in sorted(placed, key=lambda row: _breadth(row[0]), reverse=True):
        # Most rows of a long file name a single flow, for which `ix_` is slow.
        flows = sum(axes, ()) if set(map(len, axes)) == {1} else np.ix_(*axes)
        for schedule, percent in zip(rates, percents, strict=True):
            if percent is not None:
                schedule[flows] = percent / 100
    if np.isnan(rates).all():
        raise InputError(f"tariffs: no row is about the table's regions ({listed(table.regions)}).")
    ignored = f"Ignored the tariffs of {listed(absent)}, which the table does not show apart."
    applied, mfn = rates[..., None]
    return {"applied": applied, "mfn": mfn}, [ignored, *places.notes] if absent else places.notes


def _breadth(axes: tuple[tuple[int, ...], ...]) -> tuple[int, ...]:
    """How many flows a row covers. Its importers, sectors and exporters break a tie, in turn."""
    return math.prod(map(len, axes)), *map(len, axes)
