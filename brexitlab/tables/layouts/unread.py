"""The numbers of a sheet that a layout made no use of, which the table's notes must name."""

from collections.abc import Collection, Sequence
from functools import partial

from brexitlab._notes import Caveat
from brexitlab.errors import InputError
from brexitlab.tables._common import counted, listed
from brexitlab.tables.cells import Grid
from brexitlab.tables.cells.grid import cell_name
from brexitlab.tables.cells.numerals import readings
from brexitlab.tables.dating import year_in
from brexitlab.tables.layouts.labels import Label, Labelled, Publisher, money_in

# Numbers left out are a caveat once they are this many for each number that was read.
_MANY = 0.1


def on_sheet(
    grid: Grid,
    rows: Sequence[Label],
    columns: Sequence[Label],
    *,
    heads: Collection[int],
    sides: Collection[int],
    publisher: Publisher | None,
    names: dict[str, str] | None = None,
) -> Labelled:
    """The table in these rows and columns, whose labels stand in `heads` and `sides`."""
    read = {row.position for row in rows}
    above = [row for row in range(min(read, default=0)) if row not in heads]
    corner = min((column.position for column in columns), default=0)
    texts = [grid.row(row, max(corner, max(sides) + 1)) for row in heads] + [*map(grid.row, above)]
    title = dict.fromkeys(text for cells in texts for text in cells if text)
    for row in above:
        _require_one_unit(grid, row, corner)
    used = {*sides, *(column.position for column in columns)}
    cells = _unread(grid, read, used, heads)
    notes = []
    if cells:
        note = f"Left out {counted(len(cells), 'number')} beside the table, in {listed(cells)}."
        notes.append(Caveat(note) if len(cells) > _MANY * len(rows) * len(columns) else note)
    return Labelled(
        rows,
        columns,
        partial(grid.numbers, blank=0.0),
        publisher,
        "\n".join(title),
        notes,
        names=names or {},
    )


def _require_one_unit(grid: Grid, row: int, start: int) -> None:
    """Refuse a row of units in which the columns differ."""
    texts = [text for text in dict.fromkeys(grid.row(row)[start:]) if len(text) < 25]
    for kind in zip(*map(money_in, texts), strict=True):
        if len(named := sorted(set(kind) - {""})) > 1:
            raise InputError(
                f"{grid.where(row, start)}: the columns are in different units ({listed(named)}). "
                "Convert them to one."
            )


def _unread(grid: Grid, rows: set[int], columns: set[int], heads: Collection[int]) -> list[str]:
    """The cells with numbers in other rows or columns, but for years and mere numbering."""
    other_rows = [row for row in range(len(grid)) if row not in rows and row not in heads]
    lines = [[(row, *cell) for cell in enumerate(grid.row(row))] for row in other_rows]
    width = max(len(grid.row(head)) for head in heads)
    if spare := sorted(set(range(width)) - columns):
        sides = {row: grid.row(row, spare[-1] + 1) for row in sorted(rows)}
        lines += [[(row, j, cells[j]) for row, cells in sides.items()] for j in spare]
    found = []
    for line in lines:
        numbers = [cell for cell in line if any(readings(cell[2]).values())]
        if not _is_numbering([text for *_, text in numbers]):
            found += [cell_name(grid.lines[row], column) for row, column, _ in numbers]
    return found


def _is_numbering(texts: Sequence[str]) -> bool:
    """1, 2, 3 and so on, or a year."""
    if len(set(texts)) == 1:
        return len(texts[0]) == 4 and year_in(texts[0]) is not None
    return list(texts) == [str(number + 1) for number in range(len(texts))]
