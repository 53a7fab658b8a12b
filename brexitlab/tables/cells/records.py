"""Files with one record a row under named columns, such as tariffs or elasticities."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.tables._common import listed, plain
from brexitlab.tables.cells.grid import Grid
from brexitlab.tables.cells.sheets import grids_in, on_one_sheet, only_file

_TITLE_ROWS = 50
_REMARK = re.compile(r"#|(sources?|notes?)\s*:", re.IGNORECASE)


@dataclass(frozen=True)
class Records:
    """The rows under a header. `"name" in records` tells whether a column is there.

    Attributes:
        headings: Each column that was found, with its heading as the file spells it.
        ignored: The headings of the other columns.
    """

    grid: Grid
    rows: Sequence[int]
    columns: Mapping[str, int]
    headings: Mapping[str, str]
    ignored: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: str) -> bool:
        return column in self.columns

    def texts(self, column: str) -> list[str]:
        """A column as trimmed text; all blank if the file does not have it."""
        if column not in self:
            return [""] * len(self)
        return [self.grid.row(row, self.columns[column] + 1)[-1] for row in self.rows]

    def numbers(
        self, column: str, *, blank: float | None = None, percent: float | None = None
    ) -> Floats:
        """A column as numbers. `blank` and `percent` are as in `Grid.numbers`."""
        return self.grid.numbers(self.rows, [self.columns[column]], blank=blank, percent=percent)[
            :, 0
        ]

    def where(self, record: int, column: str) -> str:
        """The file and the cell of a record counted from 0, to begin a message with."""
        return self.grid.where(self.rows[record], self.columns.get(column, 0))


def read_records(
    path: PathLike,
    columns: Mapping[str, Sequence[str]],
    *,
    optional: Collection[str] = (),
    sheet: str | None = None,
    decimal: str | None = None,
) -> Records:
    """Find the header with these columns, in any order, and the records under it.

    Args:
        columns: Each column's name, with the other headings that it may have. Headings are
            compared by their letters and digits alone, in any case.
        optional: The columns that may be absent.
    """
    file = only_file(path)
    names = {plain(heading): name for name, also in columns.items() for heading in (name, *also)}
    required = [name for name in columns if name not in optional]
    grids = list(grids_in(file, sheet, decimal))
    top = [grid.row(row) for grid in grids for row in range(min(len(grid), _TITLE_ROWS))]
    nearest = max(top, key=lambda row: sum(plain(cell) in names for cell in row), default=[])
    missing = [name for name in required if name not in map(names.get, map(plain, nearest))]
    expected = (
        f"no column {listed([repr(name) for name in missing])}. The header must have "
        f"{', '.join(required)}; the nearest row has {listed([repr(c[:30]) for c in nearest], 8)}."
    )
    return on_one_sheet(file.name, grids, lambda grid: _records(grid, names, required), expected)


def _records(grid: Grid, names: Mapping[str, str], required: Sequence[str]) -> Records | None:
    for top in range(min(len(grid), _TITLE_ROWS)):
        header = grid.row(top)
        found = [names.get(plain(heading)) for heading in header]
        if any(found) and set(required) <= set(found):
            break
    else:
        return None
    columns: dict[str, int] = {}
    for column, name in enumerate(found):
        if name and columns.setdefault(name, column) != column:
            raise InputError(
                f"{grid.where(top, column)}: both {header[columns[name]]!r} and "
                f"{header[column]!r} could be the column {name!r}. Keep one."
            )
    width = max(column for column, heading in enumerate(header) if heading) + 1
    rows = [row for row in range(top + 1, len(grid)) if is_record(grid.row(row), header)]
    if not rows:
        raise InputError(f"{grid.name}: there are no rows under the header.")
    for row in rows:
        grid.require_width(row, width)
    headings = {name: header[column] for name, column in columns.items()}
    others = tuple(text for text, name in zip(header, found, strict=True) if text and not name)
    return Records(grid, rows, columns, headings, others)


def is_record(cells: list[str], header: list[str]) -> bool:
    """Not a comment, a footnote, or the header again where two files were joined."""
    return cells != header and not _REMARK.match(next(filter(None, cells), "#"))
