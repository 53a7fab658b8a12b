"""What is WIOD's own: its final uses, and the flat file of 2016."""

import re
from collections.abc import Sequence
from dataclasses import replace

from brexitlab.errors import InputError
from brexitlab.tables._common import listed, plain
from brexitlab.tables.cells import Grid
from brexitlab.tables.dating import year_in
from brexitlab.tables.layouts.labels import Label, Labelled, Publisher
from brexitlab.tables.layouts.unread import on_sheet

WIOD = Publisher("WIOD", "million", "USD")
_ADB = Publisher("ADB MRIO", "million", "USD")
_HEADER_ROWS = 20
_LABEL_COLUMNS = 8
_FLAT_LABELS = ("industrycode", "industrydescription", "country", "rnr", "year")
FINAL_USES = ("CONS_h", "CONS_np", "CONS_g", "GFCF", "INVEN")
_FLAT_USES = dict(enumerate(FINAL_USES, start=57))


def framed_publisher(columns: Sequence[Label]) -> Publisher | None:
    """WIOD or ADB, if a sheet with stacked labels has their final uses."""
    uses = {column.code.casefold() for column in columns}
    return _ADB if {"c1", "f1"} <= uses else WIOD if uses & {"c37", "cons_h"} else None


def _is_total(region: str) -> bool:
    return plain(region) in ("", "tot", "total")


def is_flat(header: Sequence[str]) -> bool:
    """Whether these are the columns of WIOD 2016 as it comes for R and Stata."""
    return {"industrycode", "country", "rnr"} <= set(map(plain, header))


def flat_labels(
    header: Sequence[str], sides: dict[int, list[str]]
) -> tuple[list[Label], list[Label]]:
    """The rows and columns of the flat layout, from its header and each row's first cells.

    A column is a region and a number, such as AUS1. The rows' RNr says which sector that is.
    """
    code, country, number = map(list(map(plain, header)).index, ("industrycode", "country", "rnr"))
    rows = [
        Label(row, "" if _is_total(cells[country]) else cells[country], cells[code])
        for row, cells in sides.items()
        if cells[country]
    ]
    names = {
        re.sub(r"[.,]0*$", "", sides[row.position][number]): row.code for row in rows if row.region
    }
    found = {j: re.fullmatch(r"v?([a-z]{3})(\d{1,4})", text, re.I) for j, text in enumerate(header)}
    numbered = [Label(j, match[1], match[2]) for j, match in found.items() if match]
    uses = sorted({int(column.code) for column in numbered if column.code not in names})
    if len(uses) == len(_FLAT_USES):
        names |= dict(zip(map(str, uses), _FLAT_USES.values(), strict=True))
    names = {str(use): name for use, name in _FLAT_USES.items()} | names
    if lost := [header[column.position] for column in numbered if column.code not in names]:
        raise InputError(f"row and column labels differ: no row has the RNr of {listed(lost)}.")
    columns = [column._replace(code=names[column.code]) for column in numbered]
    totals = [Label(j, "", "OUT") for j, text in enumerate(header) if plain(text) == "tot"]
    return rows, columns + totals


def flat_year(header: Sequence[str], sides: dict[int, list[str]]) -> int | None:
    """The year in the flat layout's column for it."""
    dated = [j for j, text in enumerate(header[:_LABEL_COLUMNS]) if plain(text) == "year"]
    return year_in(" ".join({cells[j] for cells in sides.values() for j in dated}))


def find_flat(grid: Grid) -> Labelled | None:
    """The table in a copy of WIOD 2016's flat layout."""
    for top in range(min(len(grid), _HEADER_ROWS)):
        if is_flat(grid.row(top, _LABEL_COLUMNS)):
            sides = {row: grid.row(row, _LABEL_COLUMNS) for row in range(top + 1, len(grid))}
            header = grid.row(top)
            for row in sides:
                grid.require_width(row, len(header))
            rows, columns = flat_labels(header, sides)
            labels = [j for j, text in enumerate(header) if plain(text) in _FLAT_LABELS]
            found = on_sheet(grid, rows, columns, heads=[top], sides=labels, publisher=WIOD)
            return replace(found, year=flat_year(header, sides))
    return None
