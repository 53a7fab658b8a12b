"""What the kinds of workbook have in common."""

import re
from collections.abc import Mapping
from typing import Protocol

from brexitlab.errors import InputError
from brexitlab.tables._common import MAX_SHEET_CELLS

Shown = dict[tuple[int, int], str]

UNCALCULATED = "=formula never calculated"
_BUILT_IN_PERCENT_FORMATS = {9, 10}
_ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}


class Markup(Protocol):
    def shown_otherwise(self, title: str, name: str) -> Shown:
        """The cells of a sheet that do not show what calamine reports, by row and column."""


def error_text(code: int) -> str:
    return _ERRORS.get(code, "#ERROR")


def as_percent(value: float) -> str:
    return f"{100 * value:.13f}%"


def percent_formats(codes: Mapping[int, str]) -> set[int]:
    """The number formats that show a hundred times the value. A quoted % does not."""
    return _BUILT_IN_PERCENT_FORMATS | {
        number for number, code in codes.items() if "%" in re.sub(r'"[^"]*"|[\\_].', "", code)
    }


def require_small_sheet(name: str, height: int, width: int) -> None:
    if height * width > MAX_SHEET_CELLS:
        raise InputError(
            f"{name}: too large. The sheet spans at least {height:,} rows by {width:,} "
            f"columns and the limit is {MAX_SHEET_CELLS:,} cells."
        )
