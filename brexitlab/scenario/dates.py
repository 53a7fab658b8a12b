"""Dates: a year such as 2019, or a quarter such as "2016Q3". A year begins in its first quarter."""

import datetime
import re
from typing import Annotated, Any

from pydantic import BeforeValidator

FIRST_YEAR, LAST_YEAR = 1000, 3000

_DATE = re.compile(r"(\d{4})(?:[ :/-]?Q([1-4]))?")
_QUARTER_FIRST = re.compile(r"Q([1-4])[ /-]?(\d{4})")


def tidy_date(value: Any) -> int | str:
    """A date in its one spelling. A day of the calendar stands for its quarter."""
    if isinstance(value, datetime.date):
        value = f"{value.year}Q{(value.month + 2) // 3}"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = str(value).strip().upper()
    if swapped := _QUARTER_FIRST.fullmatch(text):
        text = f"{swapped[2]}Q{swapped[1]}"
    match = _DATE.fullmatch(text)
    if not match or not FIRST_YEAR <= int(match[1]) <= LAST_YEAR:
        raise ValueError(
            f"{value!r} is not a date. Write a year from {FIRST_YEAR} to {LAST_YEAR}, "
            'such as 2019, or a quarter, such as "2016Q3"'
        )
    return f"{match[1]}Q{match[2]}" if match[2] else int(match[1])


Date = Annotated[int | str, BeforeValidator(tidy_date)]


def first_quarter(date: int | str) -> int:
    """The quarter in which a date begins, counted from the year 0."""
    year, _, quarter = str(date).partition("Q")
    return 4 * int(year) + int(quarter or 1) - 1


def last_quarter(date: int | str) -> int:
    """The quarter in which a date ends."""
    return first_quarter(date) + (3 if isinstance(date, int) else 0)


def quarter_label(quarter: int) -> str:
    """The inverse of `first_quarter`."""
    return f"{quarter // 4}Q{quarter % 4 + 1}"
