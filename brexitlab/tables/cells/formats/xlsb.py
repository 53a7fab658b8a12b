"""Excel's binary workbook, whose parts are runs of records ([MS-XLSB], section 2.3)."""

import struct
import zipfile
from collections.abc import Iterator

from brexitlab.tables.cells.formats.common import (
    Shown,
    as_percent,
    error_text,
    percent_formats,
    require_small_sheet,
)
from brexitlab.tables.cells.formats.xlsx import linked_parts

_ROW, _PACKED_NUMBER, _FORMAT, _STYLE, _SHEET, _CELL_STYLES = 0, 2, 44, 47, 156, 617
_VALUES = range(2, 12)
_ERRORS = (3, 11)  # typed, and from a formula
_NUMBERS = (_PACKED_NUMBER, 5, 9)
_CELL = struct.Struct("<II")  # the column and the style, which the value follows


def _records(content: bytes) -> Iterator[tuple[int, int]]:
    """Each record's type and where its data start. Type and length come seven bits a byte."""
    at = 0
    while at < len(content):
        kind = content[at]
        if kind > 127:
            at += 1
            kind += (content[at] << 7) - 128
        at += 1
        length, shift = 0, 0
        while content[at] > 127:
            length |= (content[at] - 128) << shift
            at, shift = at + 1, shift + 7
        yield kind, at + 1
        at += 1 + (length | content[at] << shift)


def _text(content: bytes, at: int) -> tuple[str, int]:
    """A text, and where it ends."""
    end = at + 4 + 2 * max(struct.unpack_from("<i", content, at)[0], 0)
    return content[at + 4 : end].decode("utf-16-le"), end


def _number(kind: int, content: bytes, at: int) -> float:
    if kind != _PACKED_NUMBER:
        return float(struct.unpack_from("<d", content, at)[0])
    # Thirty bits of a whole number or of a float, after a flag for which and one for hundredths.
    (bits,) = struct.unpack_from("<i", content, at)
    value = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return float(value / 100 if bits & 1 else value)


class Xlsb:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive, self.parts = archive, {}
        targets = linked_parts(archive, "xl/_rels/workbook.bin.rels")
        book = archive.read("xl/workbook.bin")
        for kind, at in _records(book):
            if kind == _SHEET:
                link, end = _text(book, at + 8)
                self.parts[_text(book, end)[0]] = targets.get(link, "")
        styles = archive.read("xl/styles.bin") if "xl/styles.bin" in archive.namelist() else b""
        codes, formats = {}, []
        for kind, at in _records(styles):
            if kind == _FORMAT:
                codes[struct.unpack_from("<H", styles, at)[0]] = _text(styles, at + 2)[0]
            elif kind == _STYLE:
                formats.append(struct.unpack_from("<H", styles, at + 2)[0])
            elif kind == _CELL_STYLES:  # the styles before these are only their templates
                formats.clear()
        percents = percent_formats(codes)
        self.percent_styles = {style for style, number in enumerate(formats) if number in percents}

    def shown_otherwise(self, title: str, name: str) -> Shown:
        content, shown = self.archive.read(self.parts[title]), {}
        row = height = width = 0
        for kind, at in _records(content):
            if kind == _ROW:
                (row,) = struct.unpack_from("<I", content, at)
            elif kind in _VALUES:
                column, style = _CELL.unpack_from(content, at)
                if row >= height or column >= width:
                    height, width = max(height, row + 1), max(width, column + 1)
                if kind in _ERRORS:
                    shown[row, column] = error_text(content[at + _CELL.size])
                elif style & 0xFFFFFF in self.percent_styles and kind in _NUMBERS:
                    shown[row, column] = as_percent(_number(kind, content, at + _CELL.size))
        require_small_sheet(name, height, width)
        return shown
