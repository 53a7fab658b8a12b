"""Delimited text: find its encoding and its separator, and split its lines on demand."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from typing import overload

import numpy as np

from brexitlab._files import decode_text
from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.tables._common import MAX_COLUMNS, MAX_ROWS
from brexitlab.tables.cells.files import File
from brexitlab.tables.cells.grid import Cell, Grid

_HEAD_BYTES = 1 << 22
_SAMPLE_LINES = 60
# Fewer cells than this are read sooner than compiled code is loaded.
_WORTH_COMPILING = 1_000_000
_SAMPLE_CHARACTERS = 4000
_SOMETHING = re.compile(r'[^\s,;|"]')
_QUOTED = re.compile(r'"[^"]*("|$)')
# A comma between digits may be part of a number, so it is no evidence of a separator.
_SEPARATING_COMMA = re.compile(r"(?<!\d),|,(?!\d)")


class _Lines(Sequence[list[str]]):
    """Lines that are split into cells when asked for, since a large table's cells fill memory."""

    def __init__(self, lines: list[str], separator: str, name: str) -> None:
        self._lines, self._separator, self._name = lines, separator, name
        self._last: tuple[int | None, list[str]] = None, []

    def __len__(self) -> int:
        return len(self._lines)

    @overload
    def __getitem__(self, index: int) -> list[str]: ...
    @overload
    def __getitem__(self, index: slice) -> list[list[str]]: ...
    def __getitem__(self, index: int | slice) -> list[str] | list[list[str]]:
        if isinstance(index, slice):
            return [self[row] for row in range(len(self))[index]]
        if self._last[0] != index:
            self._last = index, self._split(self._lines[index])
        return self._last[1]

    def _split(self, line: str) -> list[str]:
        if len(line) > MAX_COLUMNS and line.count(self._separator) >= MAX_COLUMNS:
            raise _too_wide(self._name)
        return _split(line, self._separator, self._name)


def _split(line: str, separator: str, name: str, most: int = -1) -> list[str]:
    """The cells of a line, of which any after the first `most` may be left joined."""
    if (last := line.rfind('"')) < 0:
        return line.split(separator, most)
    end = line.find(separator, last)
    if end < 0 or line.count('"', 0, end) % 2:
        return _split_quoted([line], separator, name)[0]
    return _split_quoted([line[:end]], separator, name)[0] + line[end + 1 :].split(separator, most)


class _TextGrid(Grid):
    """A grid that splits as little of its lines as it can."""

    def __init__(
        self, name: str, rows: list[str], lines: list[int], separator: str, decimal: str | None
    ) -> None:
        split = _Lines(rows, separator, name)
        super().__init__(name, split, lines, separator=separator, decimal=decimal)
        self._unsplit = rows

    def _first_cells(self, row: int, count: int | None) -> Sequence[Cell]:
        if count is None or count > MAX_COLUMNS:
            return self._rows[row][:count]
        return _split(self._unsplit[row], self.separator, self.name, count)[:count]

    def _last_underscore(self, row: int) -> int:
        line = self._unsplit[row]
        return line.count(self.separator, 0, line.rfind("_") + 1) + 1

    def require_width(self, row: int, width: int) -> None:
        line = self._unsplit[row].rstrip(self.separator).encode()
        if np.count_nonzero(np.frombuffer(line, np.uint8) == ord(self.separator)) >= width:
            super().require_width(row, width)

    def _read_plain_rows(
        self, rows: Sequence[int], columns: Sequence[int], blank: float | None, values: Floats
    ) -> Iterator[int]:
        if values.size < _WORTH_COMPILING or len(set(columns)) < len(columns):
            yield from range(len(rows))
            return
        from brexitlab.tables.cells.parsing import line_parser

        # Until a number shows the decimal mark, only whole numbers are plain.
        def parser() -> Callable[[str, Floats], bool]:
            mark = self._mark or ("." if self.separator == "," else "\0")
            return line_parser(columns, self.separator, mark, blank)

        parse, mark = parser(), self._mark
        for position, row in enumerate(rows):
            if self._mark != mark:
                parse, mark = parser(), self._mark
            if not parse(self._unsplit[row], values[position]):
                yield position


def _too_wide(name: str) -> InputError:
    return InputError(f"{name}: too large. The limit is {MAX_COLUMNS:,} columns.")


def _split_quoted(lines: Sequence[str], separator: str, name: str) -> tuple[list[str], int]:
    """The cells of the row that begins `lines`, and how many of the lines it takes up."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        raise InputError(
            f"{name}: a quotation mark is never closed in {lines[0][:40]!r}."
        ) from None


def _separator(lines: list[str]) -> str:
    """The separator that most of the first lines have."""
    filled = (line[:_SAMPLE_CHARACTERS] for line in lines[: 3 * _SAMPLE_LINES])
    sample = [_QUOTED.sub("", line) for line in filled if _SOMETHING.search(line)][:_SAMPLE_LINES]
    commas = sum(bool(_SEPARATING_COMMA.search(line)) for line in sample)
    others = {mark: sum(mark in line.strip() for line in sample) for mark in ";|\t"}
    best = max(others, key=others.__getitem__)
    return best if others[best] >= max(commas, min(2, len(sample))) else ","


def _refuse_early(file: File) -> None:
    """Judge a large file by its first bytes, before the rest is read."""
    head = file.head(_HEAD_BYTES)
    if b"\0\0\0\0" in head:
        raise InputError(f"{file.name}: not a text file or a workbook.")
    if len(head) == _HEAD_BYTES:
        for line in head.splitlines()[:_SAMPLE_LINES]:
            if max(map(line.count, (b",", b";", b"\t"))) >= 2 * MAX_COLUMNS:
                raise _too_wide(file.name)


def read_delimited(file: File, decimal: str | None) -> Grid:
    """The grid of a CSV file or the like."""
    _refuse_early(file)
    text = decode_text(file.read(), file.name).rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    lines = text.split("\n", MAX_ROWS)
    del text
    if len(lines) > MAX_ROWS:
        raise InputError(f"{file.name}: too large. The limit is {MAX_ROWS:,} rows.")
    if declared := re.fullmatch(r'"?sep=([,;|\t])"?[,; ]*', lines[0], re.IGNORECASE):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(lines)
    rows, numbers = [], []
    start = 0
    while start < len(lines):
        row, length = lines[start], 1
        if '"' in row and row.count('"') % 2:  # a quoted cell may hold a line break
            following = lines[start : start + _SAMPLE_LINES]
            length = _split_quoted(following, separator, file.name)[1]
            row = " ".join(following[:length])
        if _SOMETHING.search(row):
            rows.append(row)
            numbers.append(start + 1)
        start += length
    return _TextGrid(file.name, rows, numbers, separator, decimal)
