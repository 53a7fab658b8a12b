"""Excel's usual workbook, whose parts are XML."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from brexitlab.tables.cells.formats.common import (
    UNCALCULATED,
    Shown,
    as_percent,
    percent_formats,
    require_small_sheet,
)

_CHUNK = 1 << 22
_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"([^>]*?)(?:/>|>(.*?)</c>)', re.DOTALL)
_VALUE = re.compile(rb"<v>([^<]+)</v>")


def _elements(archive: zipfile.ZipFile, part: str, tag: str) -> list[ElementTree.Element]:
    if part not in archive.namelist():
        return []
    return ElementTree.fromstring(archive.read(part)).findall(f".//{{*}}{tag}")


def linked_parts(archive: zipfile.ZipFile, links: str) -> dict[str, str]:
    """The part of the archive that each of a workbook's links leads to."""
    return {
        link.get("Id", ""): "xl/" + link.get("Target", "").removeprefix("/").removeprefix("xl/")
        for link in _elements(archive, links, "Relationship")
    }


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


class Xlsx:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        targets = linked_parts(archive, "xl/_rels/workbook.xml.rels")
        self.parts = {
            sheet.get("name"): targets[link]
            for sheet in _elements(archive, "xl/workbook.xml", "sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        codes = _elements(archive, "xl/styles.xml", "numFmts/{*}numFmt")
        formats = percent_formats(
            {int(c.attrib["numFmtId"]): c.get("formatCode", "") for c in codes}
        )
        self.percent_styles = [
            b' s="%d"' % index
            for index, style in enumerate(_elements(archive, "xl/styles.xml", "cellXfs/{*}xf"))
            if int(style.get("numFmtId", 0)) in formats
        ]

    def _whole_rows(self, title: str) -> Iterator[bytes]:
        with self.archive.open(self.parts[title]) as stream:
            rest = b""
            while chunk := stream.read(_CHUNK):
                rows, end, rest = (rest + chunk).rpartition(b"</row>")
                yield rows if end else rest
                rest = rest if end else b""

    def shown_otherwise(self, title: str, name: str) -> Shown:
        shown: Shown = {}
        height = width = 0
        for rows in self._whole_rows(title):
            for row, column in _row_ends(rows):
                height, width = max(height, row + 1), max(width, column + 1)
            require_small_sheet(name, height, width)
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
            return UNCALCULATED if b"<f" in content else None
        if any(style in attributes for style in self.percent_styles):
            return as_percent(float(value[1]))
        return None
