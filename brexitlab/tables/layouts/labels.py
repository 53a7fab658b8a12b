"""The labels of a table's rows and columns, and what those round its edges mean."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from brexitlab.numerics.arrays import Floats
from brexitlab.tables._common import plain


class Edge(Enum):
    """What a row or column holds that is neither a sector nor final demand."""

    OUTPUT = auto()
    TOTAL = auto()
    SUBTOTAL = auto()
    VALUE_ADDED = auto()
    TAXES = auto()
    DISCREPANCY = auto()


# Each name is matched in lower case, without spaces or punctuation. The first match wins.
_EDGES = {
    Edge.OUTPUT: r"(total)?(gross)?(out|outputs?|production)(atbasicprices|total)?|go|x|r69",
    Edge.TOTAL: (
        r"(grand|row|column|col|world)?(totals?|tot|sum)|all|summe|gesamt|insgesamt|totale|totaal"
        r"|total(uses?|sales|demand|supply|inputs?|outlays?|total|general)"
    ),
    Edge.VALUE_ADDED: (
        r"(total|gross)?(va|valu|valueadded)(atbasicprices|taxsub)?|gva|gdp|r64|w2(d1|b2a3g)"
    ),
    Edge.TAXES: (
        r"tls|taxsub|txsp|(net)?taxes.*|r99|r6[123]|trs|expadj|purn?r|intttm|.*transportmargins"
        r"|w2(d21x31|d29x39|opn?res)"
    ),
    Edge.SUBTOTAL: r"((sub)?total|sumof).*|.*total|r60|iifob",
    Edge.DISCREPANCY: r"(all)?disc|(statistical)?discrepancy",
}
_MONEY = r"(?:usd|eur|gbp|us ?\$|[$€£])"
_SCALES = {
    "thousand": (
        rf"thousands?|th?sd?|k(?=[. ]?{_MONEY})"
        r"|(?<![\d,.])(?<!\d )(1[,. ]?)?000s?(?!\d|[,. ]\d\d\d)"
    ),
    "million": rf"millions?|mill?|mio|mln|mn|m(?=[. ]?{_MONEY})",
    "billion": r"billions?|bn|bln|mrd",
    "trillion": r"trillions?",
}
_CURRENCIES = {"USD": r"usd|(us ?)?\$|dollars?", "EUR": r"eur|euros?|€", "GBP": r"gbp|£|sterling"}
_NO_CURRENCY = re.compile(
    r"euro[ -]?(area|zone|countries|members)|\b(?!us)[a-z]{1,2}\$"
    r"|(canadian|australian|zealand|singapore|kong|taiwan|international) (dollars?|\$)"
)


@lru_cache(maxsize=1024)
def edge_of(text: str) -> Edge | None:
    """What a total or a closing row of this name holds."""
    name = plain(text)
    if not name:
        return Edge.TOTAL if text == "∑" else None
    return next((edge for edge, names in _EDGES.items() if re.fullmatch(names, name)), None)


def money_in(title: str) -> tuple[str, str]:
    """The unit and the currency that a title names, each empty unless it names just one."""
    text = _NO_CURRENCY.sub(" ", re.sub(rf"\b([mk])(?={_MONEY})", r"\1 ", title.casefold()))
    text = re.sub(rf"({_MONEY}) ?m\b", r"\1 million", text)

    def only(patterns: dict[str, str]) -> str:
        found = [
            name
            for name, pattern in patterns.items()
            if re.search(rf"(?<![a-z])({pattern})(?![a-z])", text)
        ]
        return found[0] if len(found) == 1 else ""

    return only(_SCALES), only(_CURRENCIES)


class Label(NamedTuple):
    """A row's or a column's place in its source, and its name. Totals have no region."""

    position: int
    region: str
    code: str

    def __str__(self) -> str:
        return f"{self.region}_{self.code}" if self.region else self.code


def as_final_use(category: str) -> str:
    """Another name for a category of final demand that could be taken for a sector or a total."""
    return f"final {category} use"


class Publisher(NamedTuple):
    name: str
    unit: str
    currency: str


def publisher_of(columns: Sequence[Label]) -> Publisher | None:
    """The publisher whose codes the columns have, if any."""
    codes = {part.upper() for column in columns for part in (column.region, column.code)}
    if {"P3_S13", "P3_S14"} <= codes:
        return Publisher("FIGARO", "million", "EUR")
    if {"HFCE", "GGFC"} <= codes and any(re.search(r"\d\d[T_]\d\d", code) for code in codes):
        return Publisher("OECD ICIO", "million", "USD")
    return None


@dataclass(frozen=True)
class Labelled:
    """A table as it was found.

    Attributes:
        numbers: Fetches the cells at the given positions of rows and of columns.
        title: Any text above the numbers, in which the unit and the year may be stated.
        names: The sectors in words, by their codes in lower case.
    """

    rows: Sequence[Label]
    columns: Sequence[Label]
    numbers: Callable[[Sequence[int], Sequence[int]], Floats]
    publisher: Publisher | None = None
    title: str = ""
    notes: Sequence[str] = ()
    names: Mapping[str, str] = field(default_factory=dict)
    year: int | None = None
