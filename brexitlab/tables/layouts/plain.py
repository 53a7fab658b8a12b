"""The plain layout, one matrix labelled REGION_SECTOR, which the OECD and FIGARO use too."""

import re

from brexitlab.errors import InputError
from brexitlab.tables.cells import Grid
from brexitlab.tables.layouts.labels import Labelled, edge_of, publisher_of
from brexitlab.tables.layouts.splitting import split_labels
from brexitlab.tables.layouts.unread import on_sheet

_TITLE_ROWS = 50
_SAMPLE_ROWS = 12
_NAMES = re.compile(r"((sector|industry|product)[ _]?)?(name|description|title)", re.IGNORECASE)


def find_plain(grid: Grid) -> Labelled | None:
    """The table in `grid`, if some row of it reads as a header of REGION_CODE labels."""
    counts = [len(grid.joined_labels(row)) for row in range(min(len(grid) - 1, _TITLE_ROWS))]
    if max(counts, default=0) < 2:
        return None
    top = counts.index(max(counts))
    header = grid.row(top)
    side = _label_column(grid, top, header)
    return None if side is None else _labelled(grid, top, side, header)


def _label_column(grid: Grid, top: int, header: list[str]) -> int | None:
    """The column whose first cells best repeat the header's labels."""
    known = {text.casefold() for text in header if "_" in text}
    below = range(top + 1, min(len(grid), top + 1 + _SAMPLE_ROWS))
    found = [cell for row in below for cell in grid.joined_labels(row).items()]
    scores: dict[int, tuple[int, int]] = {}
    for column, text in sorted(found):
        repeated, joined = scores.get(column, (0, 0))
        scores[column] = repeated + (text.casefold() in known), joined + 1
    return max((j for j in scores if j < len(header)), key=scores.__getitem__, default=None)


def _labelled(grid: Grid, top: int, side: int, header: list[str]) -> Labelled:
    labels = (grid.row(row, 1)[0].casefold() for row in range(top + 1, len(grid)))
    if side == 0 and "_" in header[0] and header[0].casefold() in labels:
        header = ["", *header]  # R leaves out the corner cell
    heads = {j: text for j, text in enumerate(header) if text and j != side}
    rows, named = split_labels(_rows(grid, top, side, header), heads)
    regions = {row.region.casefold() for row in rows} - {""}
    # Before the labels may stand row numbers and the like.
    columns = [
        label for label in named if label.position > side or label.region.casefold() in regions
    ]
    strange = [c for c in columns if c.region.casefold() not in regions and not edge_of(str(c))]
    first, last = min([side, *(c.position for c in columns)]), max(c.position for c in named)
    unlabelled = [j for j in range(first, last) if j != side and not header[j]]
    numeric = grid.with_numbers(
        (row.position for row in rows), [*unlabelled, *(c.position for c in strange)]
    )
    if nameless := numeric.intersection(unlabelled):
        raise InputError(f"{grid.where(top, min(nameless))}: this column has numbers but no label.")
    remarks = {column for column in strange if column.position not in numeric}
    columns = [column for column in columns if column not in remarks]
    names = {}
    for j, text in heads.items():
        if _NAMES.fullmatch(text):
            names = {r.code.casefold(): grid.row(r.position, j + 1)[j] for r in rows}
    publisher = publisher_of(columns)
    return on_sheet(
        grid, rows, columns, heads=[top], sides=[side], publisher=publisher, names=names
    )


def _rows(grid: Grid, top: int, side: int, header: list[str]) -> dict[int, str]:
    """The labels under the header, without units, subheadings, comments and footnotes."""
    headings = {text.casefold() for text in header if text}
    width = max(side, *(j for j, text in enumerate(header) if text)) + 1
    rows: dict[int, str] = {}
    for row in range(top + 1, len(grid)):
        text = grid.row(row, side + 1)[side]
        if text.startswith("#"):
            continue
        if text.casefold() not in headings:
            alone = grid.filled(row, (grid.filled(row) or 0) + 1) is None
            if alone or not grid.has_number(row):
                continue
        if not text:
            raise InputError(f"{grid.where(row, side)}: this row has cells but no label.")
        grid.require_width(row, width)
        rows[row] = text
    return rows
