"""Workbooks: xlsx, xlsb, xls and ods."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from brexitlab.errors import InputError, unknown
from brexitlab.tables.cells.files import File
from brexitlab.tables.cells.formats.common import Markup
from brexitlab.tables.cells.formats.ods import Ods
from brexitlab.tables.cells.formats.xlsb import Xlsb
from brexitlab.tables.cells.formats.xlsx import Xlsx
from brexitlab.tables.cells.grid import Cell, Grid


@contextmanager
def _parsing(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # calamine's panics do not derive from Exception
        raise InputError(
            f"{name}: the workbook cannot be read ({error}). It may be damaged or have a password."
        ) from None


def _markup(file: File, archive: zipfile.ZipFile | None) -> Markup:
    if archive is None:
        from brexitlab.tables.cells.formats.xls import Xls

        return Xls(file.read())
    if "content.xml" in archive.namelist():
        return Ods(archive)
    return Xlsb(archive) if "xl/workbook.bin" in archive.namelist() else Xlsx(archive)


def read_workbook(
    file: File, archive: zipfile.ZipFile | None, sheet: str | None, decimal: str | None
) -> Iterator[Grid]:
    """The grid of the named sheet, or of each visible worksheet."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _parsing(file.name):
        markup = _markup(file, archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.read()))
    if sheet is None:
        titles = [
            found.name
            for found in book.sheets_metadata
            if (found.typ, found.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)
        ]
    elif not (titles := [own for own in book.sheet_names if own.casefold() == sheet.casefold()]):
        raise unknown("sheet", sheet, book.sheet_names, where=file.name)
    for title in titles:
        name = f"{file.name}, sheet {title!r}" if len(book.sheet_names) > 1 else file.name
        with _parsing(name):
            shown = markup.shown_otherwise(title, name)
            rows: list[list[Any]] = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
        for (row, column), text in shown.items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
        kept = [i for i, row in enumerate(rows) if any(str(cell).strip() for cell in row)]
        yield Grid(name, [_cells(rows[i]) for i in kept], [i + 1 for i in kept], decimal=decimal)


def _cells(row: list[Any]) -> list[Cell]:
    """Dates and truth values become text, so that they are never taken for amounts."""
    if set(map(type, row)) <= {float, int, str}:
        return row
    return [cell if type(cell) in (float, int) else str(cell) for cell in row]
