"""From a file to its grids of cells, whether it is text or a workbook."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.tables._common import listed
from brexitlab.tables.cells.delimited import read_delimited
from brexitlab.tables.cells.files import File, file_at, files_in, is_workbook
from brexitlab.tables.cells.grid import Grid
from brexitlab.tables.cells.workbooks import read_workbook

_Found = TypeVar("_Found")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def grids_in(file: File, sheet: str | None, decimal: str | None) -> Iterator[Grid]:
    """The one grid of a text file, or those of a workbook's sheets."""
    archive = file.archive
    if archive and not is_workbook(archive):
        raise InputError(f"{file.name}: is an archive itself. Unpack it, or give it directly.")
    if archive or file.head(len(_OLD_EXCEL)) == _OLD_EXCEL:
        yield from read_workbook(file, archive, sheet, decimal)
    elif sheet is not None:
        raise InputError(f"{file.name}: is not a workbook, so it has no sheet {sheet!r}.")
    else:
        yield read_delimited(file, decimal)


def only_file(path: PathLike) -> File:
    """The file at `path`, or the only one in the archive there."""
    files = files_in(file_at(path))
    if len(files) != 1:
        raise InputError(f"{path}: the archive holds {len(files)} files. Unpack the one to read.")
    return files[0]


def on_one_sheet(
    name: str, grids: Iterable[Grid], recognise: Callable[[Grid], _Found | None], expected: str
) -> _Found:
    """What `recognise` finds, which must be on just one of the sheets."""
    filled = [grid for grid in grids if len(grid)]
    if not filled:
        raise InputError(f"{name}: the file is empty.")
    found = {grid.name: what for grid in filled if (what := recognise(grid)) is not None}
    if not found:
        raise InputError(f"{name}: {expected}")
    if len(found) > 1:
        titles = listed([title.removeprefix(f"{name}, sheet ") for title in found])
        raise InputError(
            f"{name}: more than one sheet could be meant ({titles}). Choose one with sheet=, or "
            "save it as a file of its own."
        )
    return next(iter(found.values()))


def read_grid(path: PathLike, *, sheet: str | None = None, decimal: str | None = None) -> Grid:
    """The cells of a delimited text file, or of a workbook with one filled sheet."""
    file = only_file(path)
    return on_one_sheet(file.name, grids_in(file, sheet, decimal), lambda grid: grid, "no cells.")
