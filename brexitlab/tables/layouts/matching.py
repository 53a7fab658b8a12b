"""Match a table's rows with its columns, and sort both into sectors, final demand and edges."""

from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property, lru_cache

from brexitlab.errors import InputError
from brexitlab.tables._common import MAX_COLUMNS, listed, require_few_enough
from brexitlab.tables.layouts.labels import Edge, Label, edge_of
from brexitlab.tables.regions import region_code, standard_codes, whole_country
from brexitlab.tables.sectors import is_classification, usual_spelling

_Key = tuple[str, str]
_TOTALS = (Edge.OUTPUT, Edge.TOTAL, Edge.SUBTOTAL)
_RULE = "Every sector needs a row and a column with the same label, REGION_SECTOR."


def _key(label: Label) -> _Key:
    """What two labels share if they mean the same."""
    return _region_key(label.region), label.code.casefold()


@lru_cache(maxsize=1024)
def _region_key(region: str) -> str:
    return region_code(region) or region.casefold()


def _edge(label: Label) -> Edge | None:
    """A label such as value_added is an edge, although it can be split. north_total is not."""
    region = label.region.casefold()
    if region in ("", "va", "w2"):
        return edge_of(str(label))
    if region_code(region) or not region.isalpha():
        return None
    edge = edge_of(str(label))
    return None if edge is Edge.SUBTOTAL and region not in ("total", "sum") else edge


def _is_total(label: Label) -> bool:
    return len(label.code) > 1 and edge_of(label.code) in _TOTALS


def _first_spellings(texts: Iterable[str]) -> dict[str, str]:
    spellings: dict[str, str] = {}
    for text in texts:
        spellings.setdefault(text.casefold(), text)
    return spellings


def _require_distinct(labels: Sequence[Label], axis: str) -> None:
    counts = Counter(map(_key, labels))
    for label in labels:
        if counts[_key(label)] > 1:
            raise InputError(
                f"{counts[_key(label)]} {axis}s are labelled {str(label)!r}. Each label may "
                f"stand on one {axis} only."
            )


def _unmatched(label: Label, axis: str, other: str, candidates: Iterable[Label]) -> InputError:
    nearest = get_close_matches(str(label), [str(candidate) for candidate in candidates], n=1)
    hint = f" (the nearest is {nearest[0]!r})" if nearest else ""
    return InputError(
        f"row and column labels differ: the {axis} {str(label)!r} has no {other}{hint}. {_RULE}"
    )


class Matching:
    """Which rows and columns are what, and where each goes in the finished table.

    Attributes:
        sellers, buyers: The sectors' rows and columns, in the same order.
        uses: The columns of final demand.
        edge_rows, edge_columns: The others, each with what it holds if that is known.
    """

    def __init__(self, rows: Sequence[Label], columns: Sequence[Label]) -> None:
        self.notes: list[str] = []
        self.edge_rows: list[tuple[Label, Edge | None]] = []
        self.edge_columns: list[tuple[Label, Edge | None]] = []
        inner_rows = self._inner(rows, self.edge_rows)
        inner_columns = self._inner(columns, self.edge_columns)
        require_few_enough(min(len(inner_rows), len(inner_columns)))
        others = self._pair(inner_rows, inner_columns)
        self._name_lines()
        self._find_uses(others)

    @staticmethod
    def _inner(labels: Sequence[Label], edges: list[tuple[Label, Edge | None]]) -> list[Label]:
        marked = [(label, _edge(label)) for label in labels]
        edges += [(label, edge) for label, edge in marked if edge or not label.region]
        return [label for label, edge in marked if label.region and not edge]

    def _pair(self, rows: list[Label], columns: list[Label]) -> list[Label]:
        """Pair each sector's row with its column, and return the columns that are left."""
        _require_distinct(rows, "row")
        _require_distinct(columns, "column")
        row_of = {_key(row): row for row in rows}
        self.buyers = [column for column in columns if _key(column) in row_of]
        others = [column for column in columns if _key(column) not in row_of]
        paired = set(map(_key, self.buyers))
        for row in rows:
            if _key(row) not in paired:
                if (edge := edge_of(row.code)) is None:
                    raise _unmatched(row, "row", "column", others)
                self.edge_rows.append((row, Edge.SUBTOTAL if edge in _TOTALS else edge))
        if not self.buyers:
            raise InputError(f"no row has the label of a column. {_RULE}")
        # Follow the header's order, unless it is the rows that run region by region.
        regions = [_key(buyer)[0] for buyer in self.buyers]
        if sum(map(str.__ne__, regions, regions[1:])) >= len(set(regions)):
            self.buyers.sort(key=lambda buyer: row_of[_key(buyer)].position)
        self.sellers = [row_of[_key(buyer)] for buyer in self.buyers]
        return others

    def _name_lines(self) -> None:
        spelt: dict[str, str] = {}
        for buyer in self.buyers:
            spelt.setdefault(_key(buyer)[0], buyer.region)
        parts = {key: whole for key in spelt if (whole := whole_country(key)) and whole in spelt}
        self.regions = standard_codes([text for key, text in spelt.items() if key not in parts])
        self._region = {key: i for i, key in enumerate(key for key in spelt if key not in parts)}
        self._region |= {part: self._region[whole] for part, whole in parts.items()}
        if parts:
            added = ", ".join(f"{spelt[part]} to {whole}" for part, whole in parts.items())
            self.notes.append(f"Added the parts of countries to the whole: {added}.")
        sectors = _first_spellings(buyer.code for buyer in self.buyers)
        self.sectors = usual_spelling(list(sectors.values()))
        self._sector = {key: i for i, key in enumerate(sectors)}
        self.size = len(self.regions) * len(self.sectors)
        require_few_enough(self.size)
        if absent := self.size - len(set(self.lines)):
            self.notes.append(
                f"Not every region lists every sector; the missing ones ({absent}) are left empty."
            )

    def _find_uses(self, columns: list[Label]) -> None:
        found = [self._as_use(column) for column in columns]
        # A region's total is its final demand only if it has no other.
        spenders = {_key(use)[0] for use in found if not _is_total(use)}
        totals = [use for use in found if _is_total(use) and _key(use)[0] in spenders]
        self.uses = [use for use in found if not _is_total(use) or _key(use)[0] not in spenders]
        if len(totals) == 1 and edge_of(str(totals[0])) is Edge.TOTAL:  # row_total is not ROW's
            self.edge_columns.append((totals[0], Edge.TOTAL))
        elif totals:
            self.notes.append(f"Left out the columns of totals {listed(list(map(str, totals)))}.")
        categories = _first_spellings(use.code for use in self.uses)
        self.categories = tuple(categories.values())
        self._category = {key: i for i, key in enumerate(categories)}
        if len(self.regions) * len(categories) > MAX_COLUMNS:
            raise InputError(f"too large. The limit is {MAX_COLUMNS:,} columns of final demand.")
        served = {self._region[_key(use)[0]] for use in self.uses}
        for index, region in enumerate(self.regions):
            if index not in served:
                raise InputError(
                    f"{region} has no column of final demand. Add one, such as '{region}_final'."
                )

    def _as_use(self, column: Label) -> Label:
        """The column as final demand, unless it is a sector whose row is missing."""
        use = column
        if _key(column)[0] not in self._region:  # the OECD's 2016 edition writes HFCE_AUS
            category, _, region = str(column).rpartition("_")
            use = Label(column.position, region, category)
        if _key(use)[0] not in self._region or self._is_sector(use.code):
            strays = [row for row, edge in self.edge_rows if edge is None]
            raise _unmatched(column, "column", "row", strays)
        return use

    def _is_sector(self, code: str) -> bool:
        """Whether `code` is one of the sectors, or plainly belongs with them.

        A mere word or letter is not enough: "others" and "C" are categories of final demand too.
        """
        telling = code.casefold() in ("goods", "services") or any(map(str.isdigit, code))
        return code.casefold() in self._sector or (
            telling and is_classification([*self.sectors, code])
        )

    @cached_property
    def lines(self) -> list[int]:
        """The line of the finished table for each seller, or buyer."""
        keys = map(_key, self.buyers)
        return [self._region[r] * len(self.sectors) + self._sector[s] for r, s in keys]

    @property
    def use_columns(self) -> list[int]:
        """The column of the finished table's final demand for each of `uses`."""
        keys = map(_key, self.uses)
        return [self._region[r] * len(self.categories) + self._category[c] for r, c in keys]
