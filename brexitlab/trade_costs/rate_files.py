"""Users' own tariffs and elasticities, from delimited text, a workbook or a DataFrame."""

import math
import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from brexitlab._files import PathLike
from brexitlab._notes import Caveat
from brexitlab.errors import InputError
from brexitlab.tables._common import listed, plain
from brexitlab.tables.cells import Grid, Records, read_records
from brexitlab.tables.cells.numerals import readings
from brexitlab.tables.cells.sheets import grids_in, only_file
from brexitlab.tables.regions import trade_statistics_code
from brexitlab.trade_costs.rate_columns import (
    name_of,
    names_in,
    percentages,
    require,
    require_agreement,
    years_in,
)
from brexitlab.trade_costs.rate_rows import CellText, ReportedRate, Row, TariffRate
from brexitlab.trade_costs.wits import is_from_wits, read_wits

_TITLE_ROWS = 50
_SUMMARY = re.compile(r"(grand )?totals?|sum|average|mean", re.IGNORECASE)
_SECTOR = ("sector code", "sectors", "product", "industry")
_SIGMA = ("armington_elasticity", "armington", "sigma", "σ", "elasticity of substitution")
_THETA = ("trade_elasticity", "theta", "θ")
_ELASTICITY_COLUMNS = {"sector": _SECTOR, "elasticity": (*_SIGMA, *_THETA)}


def _rate_headings(duty: str, *stems: str) -> list[str]:
    units = ("", "pct", "percent", "in percent")
    usual = [f"{stem} {noun} {unit}" for stem in stems for noun in ("", "rate") for unit in units]
    return [*usual, f"{duty} weighted average", f"{duty} simple average"]


_TARIFF_COLUMNS = {
    "importer": ("destination", "reporter", "reporter name", "to"),
    "exporter": ("origin", "partner", "partner name", "from"),
    "sector": _SECTOR,
    "tariff_pct": [
        *_rate_headings("ahs", "tariff", "applied", "applied tariff"),
        "rate",
        "rate pct",
    ],
    "mfn_pct": _rate_headings("mfn", "mfn", "mfn tariff"),
    "year": ("tariff year",),
}
_RATES = ("tariff_pct", "mfn_pct")
# Words by which an unknown heading seems meant as a column that the file lacks.
_HINTS = {
    "sector": r"sector|industr|product|commodit|\bhs|isic|nace",
    "tariff_pct": r"applied|\bahs|preferential|effective",
    "mfn_pct": r"mfn|favou?red|\bwto|erga omnes|third.country",
}
_NO_RATE = re.compile(r"year|lines|share|source|bound|trade|import|export|value|weight$|^id$", re.I)


class Tariffs(tuple[Row, ...]):
    """Rows that have been checked, and may be too many to print."""

    def __repr__(self) -> str:
        return repr([*self]) if len(self) <= 3 else f"<{len(self):,} rows>"


def as_tariffs(given: Any) -> Tariffs:
    """The parameter `tariffs`, checked: from a file, a DataFrame or a list of rows."""
    if isinstance(given, Tariffs):
        return given
    if isinstance(given, str | os.PathLike):
        return read_tariffs(given)
    if hasattr(given, "columns"):
        if is_from_wits(list(map(str, given.columns))):
            return Tariffs(read_wits(_frame_records(given), []))
        given = given.to_dict("records")
    if not isinstance(given, list | tuple | None):
        raise ValueError("give a file, a DataFrame or a list of rows")
    return Tariffs(map(_row, given or ()))


def _row(row: Any) -> Row:
    try:
        rate = ReportedRate(**row) if hasattr(row, "keys") else ReportedRate(*row)
        importer, exporter, sector, applied, mfn, year, imports = rate
        checked = _name(importer), _name(exporter), _name(sector), _rate(applied), _rate(mfn)
        if applied is None and mfn is None:
            raise ValueError(row)
        if year is None and imports is None:
            return TariffRate._make(checked)
        return ReportedRate(*checked, year and int(year), imports and max(0.0, float(imports)))
    except (TypeError, ValueError, OverflowError):
        raise ValueError(
            f"{row!r} is not a row of {', '.join(TariffRate._fields)} with a rate above -100"
        ) from None


def _name(value: Any) -> str:
    # A name from a file is kept as it is, since it remembers its cell.
    return value if type(value) is CellText else str(value).strip()


def _rate(value: Any) -> float | None:
    if value is None:
        return None
    if type(value) is bool or not -100 < (rate := float(value)) < math.inf:
        raise ValueError(value)
    return rate


def _frame_records(frame: Any) -> Records:
    header = list(map(str, frame.columns))
    cells = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    grid = Grid("DataFrame", [header, *cells], range(1, len(cells) + 2))
    columns = {heading: at for at, heading in enumerate(header)}
    return Records(grid, range(1, len(grid)), columns, {name: name for name in header}, ())


def read_elasticities(path: PathLike, key: str) -> dict[str, float]:
    """Elasticities by sector, in the convention `key` whichever the file's heading names."""
    records, notes = _read(path, _ELASTICITY_COLUMNS)
    heading = plain(records.headings["elasticity"])
    is_sigma = plain(key if heading == "elasticity" else heading) not in map(plain, _THETA)
    values, least = records.numbers("elasticity"), 1 if is_sigma else 0
    require(records, "elasticity", values > least, f"the elasticity must be above {least}")
    sectors = names_in(records, "sector", notes)
    require_agreement(records, "sector", map(str.casefold, sectors), values.tolist())
    shift = (key != "trade_elasticity") - is_sigma
    return dict(zip(sectors, (values + shift).tolist(), strict=True))


def read_tariffs(path: PathLike) -> Tariffs:
    """Bilateral tariffs. A blank sector is every sector, and a blank rate is zero."""
    if header := _header_from_wits(path):
        return Tariffs(read_wits(read_records(path, dict.fromkeys(header, ())), []))
    records, notes = _read(path, _TARIFF_COLUMNS, optional=("sector", "year", *_RATES))
    if not any(column in records for column in _RATES):
        found = f" The columns {listed(records.ignored)} are unknown." if records.ignored else ""
        raise InputError(f"{path}: no column of rates. Add tariff_pct, mfn_pct or both.{found}")
    importers, exporters = (names_in(records, side, notes) for side in ("importer", "exporter"))
    sectors = names_in(records, "sector", notes, blank="*")
    rates = [
        percentages(records, column, notes).tolist() if column in records else [None] * len(records)
        for column in _RATES
    ]
    dates = records.texts("year")
    dated = len(set(dates)) > 1
    years = years_in(records, "year", dates) if dated else [None] * len(records)
    code = {
        name: trade_statistics_code(name) or name.casefold() for name in {*importers, *exporters}
    }
    places = map(code.get, importers), map(code.get, exporters), map(str.casefold, sectors)
    require_agreement(
        records, "importer", zip(*places, years, strict=True), zip(*rates, strict=True)
    )
    if dated:
        return Tariffs(map(ReportedRate, importers, exporters, sectors, *rates, years))
    return Tariffs(map(TariffRate, importers, exporters, sectors, *rates))


def _header_from_wits(path: PathLike) -> list[str]:
    """The headings of a file that WITS laid out; none for any other."""
    if not os.path.isfile(Path(path).expanduser()):  # noqa: PTH113  (a pipe can be read only once)
        return []
    for grid in grids_in(only_file(path), None, None):
        for header in map(grid.row, range(min(len(grid), _TITLE_ROWS))):
            if is_from_wits(header) and not {*_RATES} & {*header}:
                return [heading for heading in header if plain(heading)]
    return []


def _read(
    path: PathLike, columns: Mapping[str, Sequence[str]], optional: Collection[str] = ()
) -> tuple[Records, list[str]]:
    """A file's records, and notes on what they leave out."""
    records = read_records(path, columns, optional=optional)
    notes = []
    if len(records) > 1 and _SUMMARY.fullmatch(records.grid.row(records.rows[-1])[0]):
        notes.append(f"{name_of(records)}: ignored the last row, which sums up the others.")
        records = replace(records, rows=records.rows[:-1])
    absent = [column for column in _HINTS if column in optional and column not in records]
    numeric = [heading for heading in records.ignored if _may_hold_rates(records, heading)]
    for heading in records.ignored:
        meant = get_close_matches(heading.casefold(), absent, n=1, cutoff=0.7) or [
            column
            for column in absent
            if re.search(_HINTS[column], heading, re.IGNORECASE)
            and (column == "sector" or heading in numeric)
        ]
        if meant:
            raise InputError(f"{path}: unknown column {heading!r}. Did you mean {meant[0]!r}?")
    if records.ignored:
        note = f"{name_of(records)}: ignored the columns {listed(records.ignored)}."
        if numeric and (lacking := [column for column in absent if column in _RATES]):
            note = Caveat(f"{note} If {numeric[0]!r} holds rates, head it {lacking[-1]}.")
        notes.append(note)
    return records, notes


def _may_hold_rates(records: Records, heading: str) -> bool:
    above = (records.grid.row(row) for row in reversed(range(records.rows[0])))
    column = next(row.index(heading) for row in above if heading in row)
    cells = [records.grid.row(row, column + 1)[-1] for row in records.rows[:_TITLE_ROWS]]
    says_rate = re.search(r"%|pct|percent|rate|average", heading, re.IGNORECASE)
    return any(map(readings, cells)) and bool(says_rate or not _NO_RATE.search(heading))
