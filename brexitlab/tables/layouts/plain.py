"""The plain layout, one matrix labelled REGION_SECTOR, which the OECD and FIGARO use too."""

import re
from collections.abc import Sequence
from functools import partial

from brexitlab.errors import InputError
from brexitlab.tables.cells import Grid
from brexitlab.tables.cells.numerals import readings
from brexitlab.tables.layouts.labels import Label, Labelled, Publisher, edge_of, split_label

_TITLE_ROWS = 50
_SAMPLE_ROWS = 12


def publisher_of(columns: Sequence[Label]) -> Publisher | None:
    """The OECD or Eurostat, if the columns have their codes."""
    codes = {part.upper() for column in columns for part in (column.region, column.code)}
    if {"P3_S13", "P3_S14"} <= codes:
        return Publisher("FIGARO", "million", "EUR")
    if {"HFCE", "GGFC"} <= codes and any(re.search(r"\d\d[T_]\d\d", code) for code in codes):
        return Publisher("OECD ICIO", "million", "USD")
    return None


def find_plain(grid: Grid) -> Labelled | None:
    """The table in `grid`, if some row of it reads as a header of REGION_CODE labels."""
    rows = [grid.row(row) for row in range(min(len(grid) - 1, _TITLE_ROWS))]
    counts = [sum("_" in text for text in row) for row in rows]
    if max(counts, default=0) < 2:
        return None
    top = counts.index(max(counts))
    side = _label_column(grid, top, rows[top])
    return None if side is None else _labelled(grid, top, side, rows[top])


def _label_column(grid: Grid, top: int, header: list[str]) -> int | None:
    """The column whose first cells best repeat the header's labels."""
    known = {text.casefold() for text in header if "_" in text}
    below = range(top + 1, min(len(grid), top + 1 + _SAMPLE_ROWS))
    scores = [
        (sum(text.casefold() in known for text in column), sum("_" in text for text in column))
        for column in zip(*(grid.row(row, len(header)) for row in below), strict=True)
    ]
    return scores.index(max(scores)) if max(scores)[1] else None


def _labelled(grid: Grid, top: int, side: int, header: list[str]) -> Labelled:
    labels = (grid.row(row, 1)[0].casefold() for row in range(top + 1, len(grid)))
    if side == 0 and "_" in header[0] and header[0].casefold() in labels:
        header = ["", *header]  # R leaves out the corner cell
    rows = _rows(grid, top, side, header)
    regions = {row.region.casefold() for row in rows} - {""}
    named = [split_label(j, text) for j, text in enumerate(header) if text and j != side]
    # Before the labels may stand row numbers and the like.
    columns = [
        label for label in named if label.position > side or label.region.casefold() in regions
    ]
    strange = [c for c in columns if c.region.casefold() not in regions and not edge_of(str(c))]
    first, last = min([side, *(c.position for c in columns)]), max(c.position for c in named)
    unlabelled = [j for j in range(first, last) if j != side and not header[j]]
    numeric = _with_numbers(grid, rows, [*unlabelled, *(c.position for c in strange)])
    if nameless := numeric.intersection(unlabelled):
        raise InputError(f"{grid.where(top, min(nameless))}: this column has numbers but no label.")
    remarks = [column for column in strange if column.position not in numeric]
    return Labelled(
        rows,
        [column for column in columns if column not in remarks],
        partial(grid.numbers, blank=0.0),
        publisher_of(columns),
        title=" ".join([*(text for row in range(top) for text in grid.row(row)), header[side]]),
    )


def _rows(grid: Grid, top: int, side: int, header: list[str]) -> list[Label]:
    """The rows under the header, without subheadings, comments and footnotes."""
    headings = {text.casefold() for text in header if text}
    width = max(side, *(j for j, text in enumerate(header) if text)) + 1
    rows = []
    for row in range(top + 1, len(grid)):
        text = grid.row(row, side + 1)[side]
        alone = grid.filled(row, (grid.filled(row) or 0) + 1) is None
        if text.startswith("#") or (alone and text.casefold() not in headings):
            continue
        if not text:
            raise InputError(f"{grid.where(row, side)}: this row has cells but no label.")
        grid.require_width(row, width)
        rows.append(split_label(row, text))
    return rows


def _with_numbers(grid: Grid, rows: Sequence[Label], columns: Sequence[int]) -> set[int]:
    """Those of the columns that have a number in any of the rows."""
    numeric: set[int] = set()
    for row in rows:
        if not (rest := set(columns) - numeric):
            break
        cells = grid.row(row.position, max(rest) + 1)
        numeric |= {column for column in rest if readings(cells[column])}
    return numeric
