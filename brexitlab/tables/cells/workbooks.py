"""Workbooks: xlsx, xlsb, xls and ods."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

from brexitlab.errors import InputError, unknown
from brexitlab.tables._common import MAX_SHEET_CELLS
from brexitlab.tables.cells.files import File
from brexitlab.tables.cells.grid import Cell, Grid

_CHUNK = 1 << 22
_BUILT_IN_PERCENT_FORMATS = {"9", "10"}
_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"([^>]*?)(?:/>|>(.*?)</c>)', re.DOTALL)
_VALUE = re.compile(rb"<v>([^<]+)</v>")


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


def read_workbook(
    file: File, archive: zipfile.ZipFile | None, sheet: str | None, decimal: str | None
) -> Iterator[Grid]:
    """The grid of the named sheet, or of each visible worksheet."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _parsing(file.name):
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.read()))
        markup = _Markup(archive) if archive and "xl/workbook.xml" in archive.namelist() else None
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
            shown = markup.shown_otherwise(title, name) if markup else {}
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


def _position(letters: bytes, line: bytes) -> tuple[int, int]:
    column = 0
    for letter in letters:
        column = 26 * column + letter - ord("A") + 1
    return int(line) - 1, column - 1


def _row_ends(rows: bytes) -> Iterator[tuple[int, int]]:
    """The position of each row's last cell."""
    for row in rows.split(b"</row>"):
        if last := _CELL.match(row, max(row.rfind(b'<c r="'), 0)):
            yield _position(last[1], last[2])


class _Markup:
    """What an xlsx file knows and calamine does not pass on.

    calamine gives a blank for an error or for a formula that was never calculated, which would
    count as zero, and 0.045 for a cell that shows 4.5%. It also allocates a sheet's whole extent.
    """

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        targets = {
            link.get("Id"): link.get("Target", "")
            for link in self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        }
        self.parts = {
            sheet.get("name"): "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
            for sheet in self._elements("xl/workbook.xml", "sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        formats = _BUILT_IN_PERCENT_FORMATS | {
            found.get("numFmtId", "")
            for found in self._elements("xl/styles.xml", "numFmt")
            if "%" in re.sub(r'"[^"]*"|\\.', "", found.get("formatCode", ""))
        }
        self.percent_styles = [
            b' s="%d"' % index
            for index, style in enumerate(self._elements("xl/styles.xml", "cellXfs/{*}xf"))
            if style.get("numFmtId") in formats
        ]

    def _elements(self, part: str, tag: str) -> list[ElementTree.Element]:
        if part not in self.archive.namelist():
            return []
        return ElementTree.fromstring(self.archive.read(part)).findall(f".//{{*}}{tag}")

    def _whole_rows(self, title: str) -> Iterator[bytes]:
        with self.archive.open(self.parts[title]) as stream:
            rest = b""
            while chunk := stream.read(_CHUNK):
                rows, end, rest = (rest + chunk).rpartition(b"</row>")
                yield rows if end else rest
                rest = rest if end else b""

    def shown_otherwise(self, title: str, name: str) -> dict[tuple[int, int], str]:
        """The cells of a sheet that do not show what calamine reports, by row and column."""
        shown: dict[tuple[int, int], str] = {}
        height = width = 0
        for rows in self._whole_rows(title):
            for row, column in _row_ends(rows):
                height, width = max(height, row + 1), max(width, column + 1)
            if height * width > MAX_SHEET_CELLS:
                raise InputError(
                    f"{name}: too large. The sheet spans at least {height:,} rows by {width:,} "
                    f"columns and the limit is {MAX_SHEET_CELLS:,} cells."
                )
            if any(sign in rows for sign in (b' t="e"', b"<f", *self.percent_styles)):
                for letters, line, attributes, content in _CELL.findall(rows):
                    if (cell := self._shown(attributes, content)) is not None:
                        shown[_position(letters, line)] = cell
        return shown

    def _shown(self, attributes: bytes, content: bytes) -> str | None:
        value = _VALUE.search(content)
        if b' t="e"' in attributes:
            return value[1].decode() if value else "#ERROR"
        if b' t="' in attributes and b' t="n"' not in attributes:
            return None
        if value is None:
            return "=formula never calculated" if b"<f" in content else None
        if any(style in attributes for style in self.percent_styles):
            return f"{100 * float(value[1]):.13f}%"
        return None
