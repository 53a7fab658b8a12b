"""Codes, chances and lists as a reader would say them."""

import csv
from collections.abc import Sequence
from functools import cache

from brexitlab._files import data_path

_FAMILIAR = {"GBR": "the UK", "EU27": "the EU", "USA": "the US", "ROW": "the rest of the world"}
_TAKE_AN_ARTICLE = ("United ", "Republic", "Islands", "Netherlands", "Philippines")


@cache
def _countries() -> dict[str, str]:
    with data_path("concordances/countries.csv").open(encoding="utf-8", newline="") as file:
        return {row["iso3"]: row["name"] for row in csv.DictReader(file)}


def place(region: str) -> str:
    """A region's name as it stands in a sentence. An unknown code stays as it is."""
    if region in _FAMILIAR or region not in _countries():
        return _FAMILIAR.get(region, region)
    name = _countries()[region]
    return f"the {name}" if any(word in name for word in _TAKE_AN_ARTICLE) else name


def percent(chance: float) -> str:
    """A probability to three digits, which never makes a doubt look like a certainty."""
    if 0.9995 <= chance < 1 - 1e-9:
        return "over 99.9%"
    return "under 0.001%" if 0 < chance < 1e-5 else f"{100 * chance:.3g}%"


def listed(items: Sequence[str], last: str = "and") -> str:
    """Items with commas between them, and a word before the last."""
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)
