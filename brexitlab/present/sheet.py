"""A table ready to be shown, before it is given a medium."""

import math
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from brexitlab._notes import Caveat

MISSING = "n/a"


class Heading(str):
    """A row that titles the rows under it."""


class Point(str):
    """An entry of a list, among paragraphs."""


class Detailed(str):
    """A cell with a second, lesser line. Where there is one line only, that goes in brackets."""

    main: str
    detail: str

    def __new__(cls, main: str, detail: str) -> Self:
        """A detail that says nothing new is left out."""
        detail = "" if detail == main else detail
        cell = super().__new__(cls, f"{main} ({detail})" if detail else main)
        cell.main, cell.detail = main, detail
        return cell

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.main, self.detail


Row = Sequence[str] | Heading


@dataclass(frozen=True)
class Sheet:
    """Cells of plain text. Each medium escapes them in its own way.

    Attributes:
        title: What the table shows.
        header: The columns' labels.
        rows: Rows of cells, and headings between them.
        units: A line under the title that says how to read the numbers.
        notes: What is printed under the table.
        text: The positions of the columns that hold words. The others are set flush right.
        lead: What comes before the title: paragraphs, each `Point` of a list, and any `Caveat`.
        key: The meaning of the table's terms.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Row]
    units: str = ""
    notes: Sequence[str] = ()
    text: Sequence[int] = (0,)
    lead: Sequence[str] = ()
    key: Mapping[str, str] = field(default_factory=dict)


def lines_of(cell: str) -> list[str]:
    """A cell's line, and its lesser one if it has two."""
    return [cell.main, cell.detail] if isinstance(cell, Detailed) and cell.detail else [cell]


def with_notes(sheets: Sequence[Sheet], notes: Sequence[str], everything: bool) -> list[Sheet]:
    """The sheets with the caveats among `notes` at the top, and the routine ones at the foot.

    In short, routine notes are only counted.
    """
    caveats = [note for note in notes if isinstance(note, Caveat)]
    routine = [note for note in notes if not isinstance(note, Caveat)]
    if not everything:
        more = f" and {len(routine)} routine note{'s' * (len(routine) > 1)}" if routine else ""
        routine = [f"--all, or everything=True in Python, gives every row{more}."]
    sheets = [replace(sheets[0], lead=[*sheets[0].lead, *caveats]), *sheets[1:]]
    return [*sheets[:-1], replace(sheets[-1], notes=[*sheets[-1].notes, *routine])]


def figure(value: float, decimals: int = 3) -> str:
    """A number with a fixed count of decimals, and no sign on what rounds to zero."""
    return MISSING if math.isnan(value) else f"{value:z,.{decimals}f}"


def significant(value: float, digits: int = 5) -> str:
    """A number of any size, without trailing zeros."""
    if math.isnan(value):
        return MISSING
    return figure(value, 0) if abs(value) >= 10**digits else f"{value:z.{digits}g}"


def printable(text: str) -> str:
    """Users' text without the control characters that would break a row or steer a terminal."""
    return "".join(" " if unicodedata.category(letter) == "Cc" else letter for letter in text)
