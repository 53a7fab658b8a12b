"""The plain layout, one matrix labelled REGION_SECTOR, which the OECD and FIGARO use too."""

import re
from collections.abc import Sequence
from functools import partial

from brexitlab.errors import InputError
from brexitlab.tables.cells import Grid
from brexitlab.tables.layouts.labels import Label, Labelled, Publisher, split_label

_TITLE_ROWS = 50
_MARGIN_COLUMNS = 12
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
    rows = [grid.row(row, _MARGIN_COLUMNS) for row in below]
    scores = [
        (sum(text.casefold() in known for text in column), sum("_" in text for text in column))
        for column in zip(*rows, strict=True)
    ]
    return scores.index(max(scores)) if max(scores)[1] else None


def _labelled(grid: Grid, top: int, side: int, header: list[str]) -> Labelled:
    body = range(top + 1, len(grid))
    labels = (grid.row(row, 1)[0].casefold() for row in body)
    if side == 0 and "_" in header[0] and header[0].casefold() in labels:
        header = ["", *header]  # R leaves out the corner cell
    columns = [split_label(j, text) for j, text in enumerate(header) if j > side and text]
    if not columns:
        raise InputError(f"{grid.where(top, side)}: the row labels must stand before the numbers.")
    headings = {text.casefold() for text in header if text}
    rows = []
    for row in body:
        text = grid.row(row, side + 1)[side]
        if grid.filled(row, side + 1) is None and text.casefold() not in headings:
            continue  # a footnote or a subheading
        if not text:
            raise InputError(f"{grid.where(row, side)}: this row has numbers but no label.")
        if not text.startswith("#"):
            grid.require_width(row, columns[-1].position + 1)
            rows.append(split_label(row, text))
    _require_blank(
        grid, top, rows, [j for j in range(side + 1, columns[-1].position) if not header[j]]
    )
    title = " ".join([*(text for row in range(top) for text in grid.row(row)), *header[: side + 1]])
    return Labelled(rows, columns, partial(grid.numbers, blank=0.0), publisher_of(columns), title)


def _require_blank(grid: Grid, top: int, rows: Sequence[Label], unlabelled: Sequence[int]) -> None:
    for row in rows if unlabelled else ():
        cells = grid.row(row.position, unlabelled[-1] + 1)
        for column in unlabelled:
            if cells[column]:
                raise InputError(f"{grid.where(top, column)}: this column has cells but no label.")
