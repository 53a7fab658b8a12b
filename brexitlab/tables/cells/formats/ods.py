"""OpenDocument spreadsheets."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from brexitlab.tables.cells.formats.common import (
    UNCALCULATED,
    Shown,
    as_percent,
    require_small_sheet,
)

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_ERROR = re.compile(r"#[\w/]+[!?]|#N/?[A-Z]|Err:\d+")


def _shown(cell: ElementTree.Element) -> str | None:
    kinds = [kind for key, kind in cell.items() if key.endswith("}value-type")]
    text = "".join("".join(line.itertext()) for line in cell.iterfind("{*}p"))
    # Some programs store an error as the number zero, and tell only in the text.
    if "error" in kinds or _ERROR.fullmatch(text):
        return text or "#ERROR"
    if "percentage" in kinds:
        return as_percent(float(cell.attrib[f"{_OFFICE}value"]))
    return UNCALCULATED if f"{_TABLE}formula" in cell.attrib and not (kinds or len(cell)) else None


class Ods:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive

    def _rows(self, title: str) -> Iterator[ElementTree.Element]:
        wanted = False
        with self.archive.open("content.xml") as stream:
            for event, element in ElementTree.iterparse(stream, ("start", "end")):
                if element.tag == f"{_TABLE}table":
                    if wanted:
                        return
                    wanted = event == "start" and element.get(f"{_TABLE}name") == title
                elif event == "end" and element.tag == f"{_TABLE}table-row":
                    if wanted:
                        yield element
                    element.clear()

    def shown_otherwise(self, title: str, name: str) -> Shown:
        shown: Shown = {}
        rows, width = range(0), 0
        for row in self._rows(title):
            rows, columns = _next(rows, row, "rows"), range(0)
            for cell in row:
                columns = _next(columns, cell, "columns")
                text = _shown(cell)
                if text or len(cell) or f"{_OFFICE}value-type" in cell.attrib:
                    width = max(width, columns.stop)
                    require_small_sheet(name, rows.stop, width)
                if text:
                    shown |= {(i, j): text for i in rows for j in columns}
        return shown


def _next(before: range, element: ElementTree.Element, axis: str) -> range:
    """The rows or columns that an element stands for, as equal ones are written only once."""
    return range(before.stop, before.stop + int(element.get(f"{_TABLE}number-{axis}-repeated", 1)))
