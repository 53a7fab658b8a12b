"""The labels of a table's rows and columns, and what those round its edges mean."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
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
_SCALES = {
    "thousand": r"thousands?|['’]000s?",
    "million": r"millions?|mill|mio|mln|mn|m(?=[. ]?(usd|eur|gbp))",
    "billion": r"billions?|bn",
}
_CURRENCIES = {"USD": r"usd|us ?\$|us dollars?", "EUR": r"eur|euros?|€", "GBP": r"gbp|£|sterling"}


def edge_of(text: str) -> Edge | None:
    """What a total or a closing row of this name holds."""
    name = plain(text)
    if not name:
        return Edge.TOTAL if text == "∑" else None
    return next((edge for edge, names in _EDGES.items() if re.fullmatch(names, name)), None)


def money_in(title: str) -> tuple[str, str]:
    """The unit and the currency that a title names, each empty unless it names just one."""

    def only(patterns: dict[str, str]) -> str:
        found = [
            name
            for name, pattern in patterns.items()
            if re.search(rf"(?<![a-z])({pattern})(?![a-z])", title.casefold())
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


def split_label(position: int, text: str) -> Label:
    """REGION_CODE, split at the first underscore since sectors' codes may have more."""
    region, _, code = (part.strip() for part in text.partition("_"))
    return Label(position, region, code) if region and code else Label(position, "", text)


def as_final_use(category: str) -> str:
    """Another name for a category of final demand that could be taken for a sector or a total."""
    return f"final {category} use"


class Publisher(NamedTuple):
    name: str
    unit: str
    currency: str


@dataclass(frozen=True)
class Labelled:
    """A table as it was found.

    Attributes:
        numbers: Fetches the cells at the given positions of rows and of columns.
        title: Any text above the numbers, in which the unit may be stated.
    """

    rows: Sequence[Label]
    columns: Sequence[Label]
    numbers: Callable[[Sequence[int], Sequence[int]], Floats]
    publisher: Publisher | None = None
    title: str = ""
    notes: Sequence[str] = ()
