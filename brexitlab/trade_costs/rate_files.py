"""Users' own tariffs and elasticities, from delimited text or a workbook."""

import logging
import re
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.tables._common import listed
from brexitlab.tables.cells import Records, read_records
from brexitlab.tables.regions import region_code
from brexitlab.trade_costs.own_rates import CellText, TariffRate

logger = logging.getLogger(__name__)

_FORMATS_UNREAD = re.compile(r"\.(xls|xlsb|ods)\b", re.IGNORECASE)  # so a percent sign is lost
_SUMMARY = re.compile(r"(grand )?totals?|sum|average|mean", re.IGNORECASE)
_SECTOR = ("sector code", "sectors", "product", "industry")
_ELASTICITY_COLUMNS = {
    "sector": _SECTOR,
    "elasticity": ("armington_elasticity", "armington", "sigma", "σ", "trade_elasticity"),
}


def _rate_headings(*stems: str) -> list[str]:
    units = ("", "pct", "percent", "in percent")
    return [f"{stem} {noun} {unit}" for stem in stems for noun in ("", "rate") for unit in units]


_TARIFF_COLUMNS = {
    "importer": ("destination", "reporter", "to"),
    "exporter": ("origin", "partner", "from"),
    "sector": _SECTOR,
    "tariff_pct": [*_rate_headings("tariff", "applied", "applied tariff"), "rate", "rate pct"],
    "mfn_pct": _rate_headings("mfn", "mfn tariff"),
}
_RATES = ("tariff_pct", "mfn_pct")


def read_elasticities(path: PathLike, key: str) -> dict[str, float]:
    """Elasticities by sector, in the convention `key` whichever the file's heading names."""
    records = _read(path, _ELASTICITY_COLUMNS)
    heading = records.headings["elasticity"].casefold()
    is_sigma = not (key if heading == "elasticity" else heading).startswith("trade")
    values, least = records.numbers("elasticity"), 1 if is_sigma else 0
    _require(records, "elasticity", values > least, f"the elasticity must be above {least}")
    sectors = _names(records, "sector")
    _require_agreement(records, "sector", map(str.casefold, sectors), values.tolist())
    shift = (key != "trade_elasticity") - is_sigma
    return dict(zip(sectors, (values + shift).tolist(), strict=True))


def read_tariffs(path: PathLike) -> tuple[TariffRate, ...]:
    """Bilateral tariffs. A blank sector is every sector, and a blank rate is zero."""
    records = _read(path, _TARIFF_COLUMNS, optional=("sector", *_RATES))
    if not any(column in records for column in _RATES):
        raise InputError(f"{path}: no column of rates. Add tariff_pct, mfn_pct or both.")
    importers, exporters = _names(records, "importer"), _names(records, "exporter")
    sectors = _names(records, "sector", blank="*")
    rates = [
        _percentages(records, column).tolist() if column in records else [None] * len(records)
        for column in _RATES
    ]
    code = {name: region_code(name) or name.casefold() for name in {*importers, *exporters}}
    flows = zip(
        map(code.get, importers), map(code.get, exporters), map(str.casefold, sectors), strict=True
    )
    _require_agreement(records, "importer", flows, zip(*rates, strict=True))
    return tuple(map(TariffRate, importers, exporters, sectors, *rates))


def _read(
    path: PathLike, columns: Mapping[str, Sequence[str]], optional: Collection[str] = ()
) -> Records:
    records = read_records(path, columns, optional=optional)
    absent = [column for column in optional if column not in records]
    for heading in records.ignored:
        if meant := get_close_matches(heading.casefold(), absent, n=1, cutoff=0.7):
            raise InputError(f"{path}: unknown column {heading!r}. Did you mean {meant[0]!r}?")
    if records.ignored:
        logger.warning("%s: ignored the columns %s.", path, listed(records.ignored))
    if len(records) > 1 and _SUMMARY.fullmatch(records.grid.row(records.rows[-1])[0]):
        logger.warning("%s: ignored the last row, which sums up the others.", path)
        return replace(records, rows=records.rows[:-1])
    return records


def _names(records: Records, column: str, blank: str = "") -> list[str]:
    names = [text or blank for text in records.texts(column)]
    _require(records, column, [name != "" for name in names], f"the {column} is blank. Name one")
    located: dict[str, CellText] = {}
    for record, name in enumerate(names):
        if name not in located:
            located[name] = CellText(name)
            located[name].where = records.where(record, column)
    return [located[name] for name in names]


def _percentages(records: Records, column: str) -> Floats:
    """A column of rates, refused where they could as well be fractions or factors."""
    rates = records.numbers(column, blank=0, percent=1)
    _require(records, column, rates > -100, "a tariff must be above -100%")
    largest, heading = abs(rates).max(), records.headings[column]
    if largest == 0 or any(text.endswith("%") for text in records.texts(column)):
        return rates
    where = records.where(int(abs(rates).argmax()), column)
    if largest < 2 and not re.search(r"%|pct|percent", heading, re.IGNORECASE):
        raise InputError(
            f"{where}: the largest rate is {largest:g}, so the column {heading!r} could hold "
            f"percentages, fractions or factors. Give percentages, under the heading {column}."
        )
    if largest < 1 and _FORMATS_UNREAD.search(records.grid.name):
        raise InputError(
            f"{where}: the largest rate is {largest:g}, which is how a workbook stores a cell "
            f"that shows {largest:.2%}. Save the file as .xlsx or CSV."
        )
    return rates


def _require(records: Records, column: str, holds: np.typing.ArrayLike, rule: str) -> None:
    if not np.all(holds):
        raise InputError(f"{records.where(int(np.argmin(holds)), column)}: {rule}.")


def _require_agreement(
    records: Records, column: str, subjects: Iterable[Hashable], values: Iterable[object]
) -> None:
    """Refuse two rows that say different things about the same subject."""
    first: dict[Hashable, tuple[int, object]] = {}
    for record, (subject, value) in enumerate(zip(subjects, values, strict=True)):
        earlier, said = first.setdefault(subject, (record, value))
        if said != value:
            line = records.grid.lines[records.rows[earlier]]
            raise InputError(
                f"{records.where(record, column)}: this row repeats line {line} with another "
                "value. Keep one of them."
            )
