"""A table ready to be shown, before it is given a medium."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

MISSING = "n/a"


class Heading(str):
    """A row that titles the rows under it."""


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
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str] | Heading]
    units: str = ""
    notes: Sequence[str] = ()
    text: Sequence[int] = (0,)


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
