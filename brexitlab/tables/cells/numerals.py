"""Numbers as people and spreadsheets write them."""

import math
import re
from functools import lru_cache

MARKS = (".", ",")
# Spreadsheets' accounting formats print zero as a dash.
BLANKS = frozenset({"", "-", "–", "—"})

_TIDY = str.maketrans({"−": "-", "–": "-", "’": "'"} | dict.fromkeys("\u00a0\u202f\u2009", " "))
_CURRENCY = re.compile(r"(?<![\d.,])[$€£] ?| ?[$€£]$")


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+"
    indian = rf"[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
    digits = rf"(?:\d+|{grouped}|{indian})(?:[{mark}]\d*)?|[{mark}]\d+"
    return re.compile(rf"[+-]?(?:{digits})(?:[eE][+-]?\d+)?", re.ASCII)


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("", "", ", '"),
    ",": str.maketrans(",", ".", ". '"),
}


@lru_cache(maxsize=4096)
def parse_number(text: str, mark: str) -> float | None:
    """The finite number in `text` if `mark` is the decimal mark, or None."""
    text = _CURRENCY.sub("", text.translate(_TIDY).strip().removeprefix("'"))
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    elif text.endswith("-"):
        text = f"-{text[:-1]}"
    if not _NUMBER[mark].fullmatch(text):
        return None
    value = float(text.translate(_TO_PYTHON[mark]))
    return value if math.isfinite(value) else None


def readings(text: str) -> dict[str, float]:
    """What `text` means under each decimal mark under which it is a number."""
    values = {mark: parse_number(text.strip().removesuffix("%"), mark) for mark in MARKS}
    return {mark: value for mark, value in values.items() if value is not None}
