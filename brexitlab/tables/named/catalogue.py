"""Which tables have a name, and where their publishers keep them."""

import csv
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby

from brexitlab._files import PathLike, data_path, read_data_toml
from brexitlab.errors import InputError, unknown

# One letter before the colon is a Windows drive.
_NAME_AND_YEAR = re.compile(r"([a-z][\w-]+):\s*(\d{1,9})", re.IGNORECASE | re.ASCII)


@dataclass(frozen=True)
class Publisher:
    """A block of `data/downloads/publishers.toml`."""

    name: str
    title: str
    page: str
    licence: str
    citation: str
    megabytes: float
    households: Sequence[str] = ()
    pinned: bool = False


@dataclass(frozen=True)
class Entry:
    """One year's table, and the file that holds it, perhaps among other `years`."""

    publisher: Publisher
    year: int
    years: range
    edition: str
    file: str
    size: int
    url: str
    sha256: str

    @property
    def name(self) -> str:
        return f"{self.publisher.name}:{self.year}"


@cache
def entries() -> tuple[Entry, ...]:
    """Every table that has a name."""
    blocks = read_data_toml("downloads/publishers.toml")
    found = []
    with data_path("downloads/files.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            publisher = Publisher(row["name"], **blocks[row["name"]])
            years = range(int(row["first_year"]), int(row["last_year"]) + 1)
            size = int(row["bytes"] or publisher.megabytes * 1e6)
            download = (row["edition"], row["file"], size, row["url"], row["sha256"])
            found += [Entry(publisher, year, years, *download) for year in years]
    return tuple(found)


def is_name(source: PathLike) -> bool:
    """Whether `source` is meant as a table's name. A file that is so called comes first."""
    text = os.fspath(source).strip()
    known = text.lower().removesuffix(":") in {entry.publisher.name for entry in entries()}
    # Unlike Path.exists, this never raises.
    return bool(known or _NAME_AND_YEAR.fullmatch(text)) and not os.path.lexists(source)


def find(source: PathLike, year: int | None = None) -> Entry:
    """The entry for NAME:YEAR, or for NAME and `year`."""
    text = os.fspath(source).strip()
    name = text.removesuffix(":")
    if parts := _NAME_AND_YEAR.fullmatch(text):
        if year not in (None, int(parts[2])):
            raise InputError(f"{text}: the name gives one year, and {year} is another. Give one.")
        name, year = parts[1], int(parts[2])
    by_year = {entry.year: entry for entry in entries() if entry.publisher.name == name.lower()}
    if not by_year:
        raise unknown("table", name, dict.fromkeys(e.publisher.name for e in entries()), where=text)
    latest = by_year[max(by_year)]
    if year is None:
        raise InputError(f"{text}: add a year, as in {latest.name}. There are {spans(by_year)}.")
    if year not in by_year:
        raise InputError(
            f"{text}: the years that can be named are {spans(by_year)}. If {latest.publisher.page} "
            f"has {year}, download it and give the file's path instead."
        )
    return by_year[year]


def spans(years: Iterable[int]) -> str:
    """Years as in "2007, 2023-2024"."""
    runs = [list(run) for _, run in groupby(enumerate(sorted(years)), lambda at: at[1] - at[0])]
    return ", ".join(f"{run[0][1]}" + f"-{run[-1][1]}" * (len(run) > 1) for run in runs)


def megabytes(size: float) -> str:
    """A number of bytes as in "0.5 MB" or "640 MB"."""
    return f"{size / 1e6:,.{1 if size < 9.95e6 else 0}f} MB"
