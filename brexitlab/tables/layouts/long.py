"""One row a flow, as databases and Eurostat give tables. A flow that is not listed is zero."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from brexitlab._notes import Caveat
from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.tables._common import MAX_COLUMNS, counted, listed, plain, require_few_enough
from brexitlab.tables.cells import Grid, Records
from brexitlab.tables.cells.records import is_record
from brexitlab.tables.dating import year_in
from brexitlab.tables.layouts.labels import Label, Labelled, edge_of, publisher_of
from brexitlab.tables.layouts.splitting import split_labels
from brexitlab.tables.regions import region_code
from brexitlab.tables.sectors import is_classification

_TITLE_ROWS = 50
_MOST_COLUMNS = 40
_SELLER = r"row|from|orig(in)?|source|src|sell(er|ing)|suppl(y|ier|ying)|export(er|ing)|ref|ava"
_BUYER = (
    r"col(umn)?|to|dest(ination)?|target|buy(er|ing)|purchas(er|ing)|user?|using|import(er|ing)"
    r"|counterpart"
)
_REGION = r"c|country|region|area|economy|geo|iso3?"
_ITEM = r"item|sector|industry|ind|product|prod|prd|pi|ii|activity|category|use|code"
_HEADINGS = {
    **{
        f"{party} {part}": rf"({side})({kind})(code)?|({kind})({side})"
        for party, side in (("seller", _SELLER), ("buyer", _BUYER))
        for part, kind in (("region", _REGION), ("item", _ITEM))
    },
    "seller": rf"(icioi)?({_SELLER})(label)?",
    "buyer": rf"(icioi)?({_BUYER})(label)?",
    "value": r"(obs|flow)?values?((in)?(m|million|thousand|us|eur|gbp).*)?|flows?|amount|val",
    "year": r"year|time|timeperiod|period",
    "unit": r"units?|unitmeasure|currency",
}


def long_columns(header: Sequence[str]) -> dict[str, int] | None:
    """Where the seller, the buyer and the value stand, if this is the header of a long table."""
    found: dict[str, int] = {}
    for column, heading in enumerate(header[:_MOST_COLUMNS]):
        roles = (role for role, name in _HEADINGS.items() if re.fullmatch(name, plain(heading)))
        if heading[:1].isalpha() and (role := next(roles, None)):
            found.setdefault(role, column)
    for party in ("seller", "buyer"):
        if party in found and f"{party} item" in found:
            found.setdefault(f"{party} region", found.pop(party))
        if party not in found and not {f"{party} region", f"{party} item"} <= found.keys():
            return None
    return found if "value" in found and len(header) <= _MOST_COLUMNS else None


def find_long(grid: Grid, year: int | None) -> Labelled | None:
    """The table in a sheet with one row for each flow."""
    for top in range(min(len(grid), _TITLE_ROWS)):
        if columns := long_columns(grid.row(top, _MOST_COLUMNS)):
            break
    else:
        return None
    header = grid.row(top)
    width = max(column for column, heading in enumerate(header) if heading) + 1
    cells = {row: grid.row(row, len(header)) for row in range(top + 1, len(grid))}
    rows = [row for row, texts in cells.items() if is_record(texts, header)]
    parties = [column for role, column in columns.items() if role.startswith(("seller", "buyer"))]
    # A row of units or a closing total has one label at most, and so is no flow.
    aside = {row for row in rows if sum(bool(cells[row][column]) for column in parties) < 2}
    rows = [row for row in rows if row not in aside]
    for row in rows:
        grid.require_width(row, width)
    records = Records(grid, rows, columns, {}, ())
    found = from_records(
        {role: [cells[row][column] for row in rows] for role, column in columns.items()},
        records.numbers("value"),
        partial(records.where, column="value"),
        year,
        "\n".join([*(t for row in range(top) for t in grid.row(row)), header[columns["value"]]]),
    )
    if lost := [str(grid.lines[row]) for row in sorted(aside) if grid.has_number(row)]:
        note = f"Left out the numbers without a seller or a buyer, on line {listed(lost)}."
        return replace(found, notes=[*found.notes, Caveat(note) if len(lost) > 1 else note])
    return found


def from_records(
    texts: dict[str, list[str]],
    values: Floats,
    where: Callable[[int], str],
    year: int | None,
    title: str = "",
) -> Labelled:
    """The table of these records, whose columns are those of `long_columns`."""
    kept, own_year = _of_one_year(texts.get("year", [""] * len(values)), year)
    units = sorted({texts["unit"][record] for record in kept}) if "unit" in texts else []
    if len(units) > 1:
        raise InputError(f"the flows are in different units ({listed(units)}). Keep one.")
    sellers, buyers = _parties(texts, kept)
    rows, columns = ({key: i for i, key in enumerate(dict.fromkeys(k))} for k in (sellers, buyers))
    _complete(rows, columns)
    require_few_enough(len(rows))
    if len(columns) > MAX_COLUMNS:
        raise InputError(f"too large. The limit is {MAX_COLUMNS:,} buyers.")
    cells, listing = np.zeros((len(rows), len(columns))), set()
    for record, seller, buyer in zip(kept, sellers, buyers, strict=True):
        place = rows[seller], columns[buyer]
        if place in listing or not (any(seller) and any(buyer)):
            fault = "is listed twice" if place in listing else "lacks its seller or its buyer"
            flow = f"{Label(0, *seller)} to {Label(0, *buyer)}"
            raise InputError(f"{where(record)}: the flow from {flow} {fault}.")
        listing.add(place)
        cells[place] = values[record]
    heads = [Label(i, *key) for key, i in columns.items()]
    lines = [i for key, i in rows.items() if key in columns and key[0]]
    absent = len(lines) * len(columns) - sum(map(set(lines).__contains__, (i for i, _ in listing)))
    return Labelled(
        [Label(i, *key) for key, i in rows.items()],
        heads,
        lambda down, across: cells[np.ix_(down, across)],
        publisher_of(heads),
        "\n".join([title, *units]),
        [f"The file lists no value for {counted(absent, 'flow')}; zero is taken."] * (absent > 0),
        year=own_year,
    )


def _of_one_year(years: Sequence[str], year: int | None) -> tuple[list[int], int | None]:
    held = sorted(set(years))
    if not held:
        raise InputError("there are no rows under the header.")
    if len(held) == 1:
        return list(range(len(years))), year_in(held[0])
    if str(year) not in held:
        raise InputError(f"holds the years {listed(held, 30)}. Choose one with year= or --year.")
    return [record for record, own in enumerate(years) if own == str(year)], year


def _parties(texts: dict[str, list[str]], kept: Sequence[int]) -> list[list[tuple[str, str]]]:
    """The region and the code of each record's seller, and of its buyer, each spelt one way."""
    if {"seller", "buyer"} <= texts.keys():
        written = [[texts[party][record] for record in kept] for party in ("seller", "buyer")]
        distinct = [list(dict.fromkeys(labels)) for labels in written]
        split = split_labels(*(dict(enumerate(labels)) for labels in distinct))
        parts = {distinct[i][label.position]: label[1:] for i in (0, 1) for label in split[i]}
        found = [[parts[label] for label in labels] for labels in written]
    elif {"seller region", "buyer region"} <= texts.keys():
        found = [
            [(texts[f"{party} region"][i], texts[f"{party} item"][i]) for i in kept]
            for party in ("seller", "buyer")
        ]
    else:
        raise InputError("give the seller and the buyer alike: both in one column, or both in two.")
    spelt: dict[tuple[str, str], tuple[str, str]] = {}
    usual = {}
    for region, code in dict.fromkeys(found[0] + found[1]):
        # Eurostat's database books value added and taxes to the region DOM.
        own = ("W2", code) if region == "DOM" and edge_of(f"W2{code}") else (region, code)
        key = region_code(region) or region.casefold(), code.casefold()
        usual[region, code] = spelt.setdefault(key, own if all(own) else ("", region or code))
    return [[usual[pair] for pair in pairs] for pairs in found]


def _complete(rows: dict[tuple[str, str], int], columns: dict[tuple[str, str], int]) -> None:
    """Give a row to each sector that sells nothing, and a column to each that buys nothing."""
    sold = {code for _, code in rows}
    sectors = sold & {code for _, code in columns}
    # A sector that buys nothing anywhere is known only by its code. It could as well be wages.
    sectors |= {code for code in sold - sectors if sectors and is_classification([*sectors, code])}
    regions = {region for region, _ in rows} & {region for region, _ in columns} - {""}
    for key in [*rows, *columns]:
        if key[0] in regions and key[1] in sectors:
            rows.setdefault(key, len(rows))
            columns.setdefault(key, len(columns))
