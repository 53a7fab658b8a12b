"""The rows in which users' tariffs are held, and stored in results."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

WORLD = "World"  # as "*", but never a fellow member of the customs union
CUSTOMS_UNION = "EU27"


class CellText(str):
    """A name from a user's file, which remembers its cell and what the file's reader noted."""

    where: str
    notes: Sequence[str] = ()


def origin_of(name: str, key: str) -> str:
    """Where a name in the parameter `key` came from, to begin a message with."""
    return name.where if isinstance(name, CellText) else key


def notes_on(names: Iterable[str]) -> list[str]:
    """What was ignored or assumed in reading the files that these names came from."""
    return list(dict.fromkeys(note for name in names for note in getattr(name, "notes", ())))


class TariffRate(NamedTuple):
    """The rates on some flows, in percent. None leaves a rate as it would be."""

    importer: str
    exporter: str
    sector: str = "*"
    tariff_pct: float | None = None
    mfn_pct: float | None = None


class ReportedRate(NamedTuple):
    """A `TariffRate` with the year that chooses among rows, and the imports that weigh products."""

    importer: str
    exporter: str
    sector: str = "*"
    tariff_pct: float | None = None
    mfn_pct: float | None = None
    year: int | None = None
    imports: float | None = None


Row = TariffRate | ReportedRate
