"""A sheet of cells, whose text and numbers are worked out only when they are asked for."""

import math
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.tables.cells.numerals import BLANKS, MARKS, parse_number, readings

Cell = str | float

_MARK_NAMES = {".": "point", ",": "comma"}
_LONGEST_QUOTE = 40


def cell_name(line: int, column: int) -> str:
    """A spreadsheet's name, such as C7, for a line counted from 1 and a column from 0."""
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{line}"


def _text(cell: Cell) -> str:
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\u200b", "").replace("\ufeff", "")
    text = " ".join(cell.split())
    # A quote before what looks like a formula only tells a spreadsheet that it is text.
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text


def _is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(readings(cell))


class Grid:
    """The rows of a sheet that are not blank. Rows and columns are counted from 0.

    Attributes:
        name: The file, and the sheet if it has several.
        lines: The line of the file on which each row stands, counted from 1.
        separator: What separates the cells of a text file; empty for a workbook.
    """

    def __init__(
        self,
        name: str,
        rows: Sequence[Sequence[Cell]],
        lines: Sequence[int],
        *,
        separator: str = "",
        decimal: str | None = None,
    ) -> None:
        if decimal not in (None, *MARKS):
            raise InputError(f"the decimal mark must be '.' or ',', not {decimal!r}.")
        self.name, self.lines, self.separator = name, lines, separator
        self._rows = rows
        self._mark = decimal
        self._reason = "as was asked" if decimal else "as no number shows otherwise"

    def __len__(self) -> int:
        return len(self._rows)

    def row(self, row: int, width: int | None = None) -> list[str]:
        """A row as trimmed text; with `width`, cut or padded to that many cells."""
        texts = [_text(cell) for cell in self._first_cells(row, width)]
        return texts if width is None else texts + [""] * (width - len(texts))

    def _first_cells(self, row: int, count: int | None) -> Sequence[Cell]:
        return self._rows[row][:count]

    def joined_labels(self, row: int) -> dict[int, str]:
        """The cells of a row that have an underscore, by column."""
        cells = enumerate(self._first_cells(row, self._last_underscore(row)))
        return {j: _text(cell) for j, cell in cells if isinstance(cell, str) and "_" in cell}

    def _last_underscore(self, row: int) -> int | None:
        """A number of cells beyond which there is none."""
        return None

    def has_number(self, row: int, start: int = 0) -> bool:
        """Whether the row has a number in any column from `start` on."""
        if any(map(_is_number, self._first_cells(row, start + 1)[start:])):
            return True
        return any(map(_is_number, self._rows[row][start:]))

    def with_numbers(self, rows: Iterable[int], columns: Iterable[int]) -> set[int]:
        """Those of the columns that have a number in any of the rows."""
        rest, found = set(columns), set()
        for row in rows:
            if not rest:
                break
            cells = self._first_cells(row, max(rest) + 1)
            found |= {
                column for column in rest if column < len(cells) and _is_number(cells[column])
            }
            rest -= found
        return found

    def filled(self, row: int, start: int = 0) -> int | None:
        """The first column from `start` on in which the row has something, if any."""
        cells = self._rows[row]
        return next((j for j in range(start, len(cells)) if _text(cells[j])), None)

    def where(self, row: int, column: int) -> str:
        """The file and the cell, to begin a message with."""
        line = self.lines[row]
        return f"{self.name}, line {line}, cell {cell_name(line, column)}"

    def require_width(self, row: int, width: int) -> None:
        """Refuse a row that runs on past the header's `width`, as its cells may be shifted."""
        if (column := self.filled(row, width)) is not None:
            advice = " A number with a comma in it needs quotes." if self.separator == "," else ""
            raise InputError(
                f"{self.where(row, column)}: the row has more cells than the header.{advice}"
            )

    def numbers(
        self,
        rows: Sequence[int],
        columns: Sequence[int],
        *,
        blank: float | None = None,
        percent: float | None = None,
    ) -> Floats:
        """The numbers in these rows and columns; any other cell is an error that names it.

        Args:
            blank: What an empty cell or a dash means. By default it is an error.
            percent: What "1%" means: 1 or 0.01. By default a percent sign is an error.
        """
        values = np.empty((len(rows), len(columns)))
        needed = max(columns, default=-1) + 1
        for position in self._read_plain_rows(rows, columns, blank, values):
            row = rows[position]
            whole = self._rows[row]
            if len(whole) < needed:
                whole = self._padded(row, needed, blank)
            cells = [whole[column] for column in columns]
            text = _joined(cells)
            if self._mark is None and ("." in text or "," in text):
                self._mark = self._find_mark(rows, columns)
            if (quick := _read_quickly(cells, text, self._mark or ".", blank)) is not None:
                values[position] = quick
            else:
                values[position] = [
                    self._number(cell, row, column, blank, percent)
                    for cell, column in zip(cells, columns, strict=True)
                ]
        return values

    def _read_plain_rows(
        self, rows: Sequence[int], columns: Sequence[int], blank: float | None, values: Floats
    ) -> Iterable[int]:
        """Fill those rows of `values` for which there is a quicker way, and return the others."""
        return range(len(rows))

    def _padded(self, row: int, needed: int, blank: float | None) -> list[Cell]:
        cells = self._rows[row]
        if blank == 0:
            raise InputError(
                f"{self.where(row, len(cells))}: the row ends after {len(cells)} of {needed} "
                "cells. Either the file is cut short or a cell is missing; write 0 for no flow."
            )
        return [*cells, *[""] * (needed - len(cells))]

    def _number(
        self, cell: Cell, row: int, column: int, blank: float | None, percent: float | None
    ) -> float:
        if not isinstance(cell, str) and math.isfinite(cell):
            return cell
        text, scale, mark = _text(cell), 1.0, self._mark or "."
        if text in BLANKS and blank is not None:
            return blank
        if text.endswith("%") and percent is not None:
            text, scale = text[:-1], percent
        if (value := parse_number(text, mark)) is not None:
            return scale * value
        found = repr(_text(cell)[:_LONGEST_QUOTE]) if text else "an empty cell"
        message = f"{self.where(row, column)}: expected a finite number but found {found}."
        if not text.endswith("%") and readings(text):
            message += f" The decimal mark is a {_MARK_NAMES[mark]}, {self._reason}."
        raise InputError(message)

    def _written_numbers(
        self, rows: Iterable[int], columns: Sequence[int] | None
    ) -> Iterator[tuple[int, int, str, dict[str, float]]]:
        for row in rows:
            cells = self._rows[row]
            for column in range(len(cells)) if columns is None else columns:
                cell = cells[column] if column < len(cells) else ""
                if isinstance(cell, str) and cell != "0" and (found := readings(cell)):
                    yield row, column, cell.strip(), found

    def _find_mark(self, rows: Sequence[int], columns: Sequence[int]) -> str:
        """The decimal mark, from the first number that can be read in only one way."""
        doubtful, whole_numbers = None, False
        for row, column, text, found in self._written_numbers(rows, columns):
            if len(found) == 1:
                return self._settle(row, column, text, *found)
            if found["."] == found[","]:
                whole_numbers = True
            else:
                doubtful = doubtful or (row, column, text, found)
        if doubtful is None or self.separator == ",":
            return "."
        for row, column, text, found in self._written_numbers(range(len(self)), None):
            if len(found) == 1:
                return self._settle(row, column, text, *found)
        row, column, text, found = doubtful
        usual = "," if self.separator == ";" else "."
        if usual in text and not whole_numbers:  # every number is printed to three decimals
            return self._settle(row, column, text, usual)
        raise InputError(
            f"{self.where(row, column)}: {text!r} is ambiguous. It is {found['.']:g} if the "
            f"decimal mark is a point and {found[',']:g} if it is a comma, and no other cell tells "
            "which. Save the file without thousands separators and with one more decimal, or "
            "state the mark with decimal='.' or decimal=','."
        )

    def _settle(self, row: int, column: int, text: str, mark: str) -> str:
        self._reason = f"as {text!r} in cell {cell_name(self.lines[row], column)} shows"
        return mark


def _joined(cells: list[Any]) -> str:
    """The text among the cells, as one string that is quick to search."""
    try:
        return "\n".join(cells)
    except TypeError:
        return "\n".join(cell for cell in cells if isinstance(cell, str))


def _read_quickly(cells: list[Cell], text: str, mark: str, blank: float | None) -> Floats | None:
    """A row of plainly written numbers, converted all at once; None for any other row."""
    if "_" in text or (mark == "," and "." in text):
        return None
    if mark == "," and "," in text:
        cells = [cell.replace(",", ".") if isinstance(cell, str) else cell for cell in cells]
    if blank is not None and "" in cells:
        cells = [blank if cell == "" else cell for cell in cells]
    with suppress(ValueError):
        values = np.array(cells, dtype=np.float64)
        if np.isfinite(values).all():
            return values
    return None
