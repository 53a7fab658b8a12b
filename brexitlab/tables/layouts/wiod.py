"""WIOD's two layouts: the framed sheet, which ADB uses too, and the flat file of 2016."""

import re
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from brexitlab.errors import InputError
from brexitlab.tables._common import listed, plain
from brexitlab.tables.cells import Grid
from brexitlab.tables.layouts.labels import Label, Labelled, Publisher
from brexitlab.tables.regions import region_code

WIOD = Publisher("WIOD", "million", "USD")
_ADB = Publisher("ADB MRIO", "million", "USD")
_HEADER_ROWS = 20
_LABEL_COLUMNS = 8
FINAL_USES = ("CONS_h", "CONS_np", "CONS_g", "GFCF", "INVEN")
_FLAT_USES = dict(enumerate(FINAL_USES, start=57))


class _Corner(NamedTuple):
    """Where a framed sheet has its regions, and its first number."""

    region_row: int
    region_column: int
    row: int
    column: int


def _find_corner(top: list[list[str]]) -> _Corner | None:
    """The first region heads a column, and further down and to the left it labels a row."""
    for region_row, cells in enumerate(top):
        for column, text in enumerate(cells):
            if column > 1 and len(text) == 3 and region_code(text):
                for row in range(region_row + 1, len(top)):
                    if text in top[row][:column]:
                        return _Corner(region_row, top[row].index(text), row, column)
                break
    return None


def _find_codes(
    top: list[list[str]], header: list[list[str]], corner: _Corner
) -> tuple[int, int] | None:
    """The row and the column of sector codes: WIOD 2016's ISIC codes, or else c1, c2 and so on."""
    pairs = [
        (row, column)
        for row in range(corner.row)
        for column in range(corner.column)
        if top[corner.row][column]
        and top[corner.row][column] == top[row][corner.column]
        and row != corner.region_row
    ]
    isic = [pair for pair in pairs if "consh" in map(plain, header[pair[0]])]
    numbered = [pair for pair in pairs if top[corner.row][pair[1]].casefold() == "c1"]
    return next(iter(isic or numbered or pairs), None)


def _is_total(region: str) -> bool:
    return plain(region) in ("", "tot", "total")


def find_framed(grid: Grid) -> Labelled | None:
    """The table in a sheet that has regions and codes in rows and columns of their own."""
    top = [grid.row(row, _LABEL_COLUMNS) for row in range(min(len(grid), _HEADER_ROWS))]
    if (corner := _find_corner(top)) is None:
        return None
    width = len(grid.row(corner.region_row))
    header = [grid.row(row, width) for row in range(corner.row)]
    if (codes := _find_codes(top, header, corner)) is None:
        return None
    columns = []
    for column in range(corner.column, width):
        region, code = header[corner.region_row][column], header[codes[0]][column]
        if not _is_total(region):
            columns.append(Label(column, region, code))
        elif any(cells[column] for cells in header):
            columns.append(Label(column, "", "OUT"))
    rows = []
    for row in range(corner.row, len(grid)):
        cells = grid.row(row, corner.column)
        region, code = cells[corner.region_column], cells[codes[1]]
        if not _is_total(region) and code:
            rows.append(Label(row, region, code))
        elif grid.filled(row, corner.column) is not None:
            rows.append(Label(row, "", code or max(cells, key=len)))
    title = " ".join(text for cells in header for text in cells[: corner.column])
    uses = {column.code.casefold() for column in columns}
    publisher = _ADB if "f1" in uses else WIOD if uses & {"c37", "cons_h"} else None
    return Labelled(rows, columns, partial(grid.numbers, blank=0.0), publisher, title)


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
    names = {sides[row.position][number]: row.code for row in rows if row.region}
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


def find_flat(grid: Grid) -> Labelled | None:
    """The table in a copy of WIOD 2016's flat layout."""
    for top in range(min(len(grid), _HEADER_ROWS)):
        if is_flat(grid.row(top, _LABEL_COLUMNS)):
            sides = {row: grid.row(row, _LABEL_COLUMNS) for row in range(top + 1, len(grid))}
            header = grid.row(top)
            for row in sides:
                grid.require_width(row, len(header))
            return Labelled(*flat_labels(header, sides), partial(grid.numbers, blank=0.0), WIOD)
    return None
