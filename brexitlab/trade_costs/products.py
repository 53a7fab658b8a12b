"""Products of a tariff schedule, such as "HS 8703" or "ISIC3 34", placed on a table's sectors."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from operator import itemgetter
from typing import NamedTuple, cast

from brexitlab._files import read_data_toml
from brexitlab._notes import Caveat
from brexitlab.tables import Table
from brexitlab.tables._common import counted, listed, plain
from brexitlab.tables.sectors import GOODS, SERVICES
from brexitlab.trade_costs.places import sector_positions
from brexitlab.trade_costs.rate_rows import Row, TariffRate, origin_of

_PRODUCT = re.compile(r"(hs|isic3) ?(\d\d+)(?:-(\d\d))?", re.IGNORECASE | re.ASCII)
_NOMENCLATURES = ("hs", "isic3")


class Industry(NamedTuple):
    """A block of `data/concordances/products.toml`."""

    kind: str
    sectors: frozenset[str]


@cache
def _industries() -> dict[Industry, list[tuple[str, str]]]:
    """Each industry's products, as their nomenclature and first digits."""
    products: dict[Industry, list[tuple[str, str]]] = defaultdict(list)
    for block in read_data_toml("concordances/products.toml")["industries"].values():
        industry = Industry(block["kind"], frozenset(map(plain, block["sectors"].split())))
        products[industry] += [(key, code) for key in _NOMENCLATURES for code in block[key].split()]
    return products


@cache
def product_groups() -> dict[str, str]:
    """The chapters in each of WITS's groups, by its `plain` name."""
    groups = read_data_toml("concordances/products.toml")["groups"]
    return {plain(name): f"HS {chapters}" for name, chapters in groups.items()}


def _is_product(name: str) -> bool:
    """Whether a name is a product's code, or a range of chapters such as "HS 01-05"."""
    return _PRODUCT.fullmatch(name) is not None


def _codes_in(product: str) -> list[tuple[str, str]]:
    key, first, last = _PRODUCT.findall(product)[0]
    codes = [f"{chapter:02}" for chapter in range(int(first), int(last) + 1)] if last else [first]
    return [(key.lower(), code) for code in codes]


def _makers(industry: Industry, table: Table) -> list[int]:
    """The sectors that hold an industry: of its own kind if any are, or else of mixed goods."""
    alike = (industry.kind, "AG" if industry.kind == "FSH" else None, GOODS)
    kind = next((kind for kind in alike if kind and kind in table.sector_kinds), "")
    labels = {at: plain(s) for at, s in enumerate(table.sectors) if table.sector_kinds[at] == kind}
    named = [at for at, label in labels.items() if label in industry.sectors]
    if kind == GOODS:
        return named or [at for at, label in labels.items() if label != "primary"]
    # The same label means other things in other classifications, so all must be known.
    known = {label for other in _industries() if other.kind == kind for label in other.sectors}
    return named if kind == industry.kind and known.issuperset(labels.values()) else list(labels)


def _shares_of(
    products: Iterable[str], table: Table
) -> tuple[dict[str, dict[int, float]], list[int]]:
    """The part of each product that each sector makes, and the sectors that were left out.

    A sector is left out if the products come from under half of its chapters, since a tariff on
    cars says nothing of all goods.
    """
    makers: dict[tuple[str, str], list[list[int]]] = defaultdict(list)
    chapters: dict[tuple[str, int], set[str]] = defaultdict(set)
    for industry, codes in _industries().items():
        sectors = _makers(industry, table)
        for key, code in codes:
            makers[key, code].append(sectors)
            for at in sectors if len(code) == 2 else ():
                chapters[key, at].add(code)
    shares: dict[str, dict[int, float]] = {}
    seen: dict[tuple[str, int], set[str]] = defaultdict(set)
    for product in products:
        shares[product], codes = defaultdict(float), _codes_in(product)
        for key, code in codes:
            industries = next(filter(None, (makers[key, code[:n]] for n in (4, 3, 2))), [])
            for at in (at for sectors in industries for at in sectors):
                shares[product][at] += 1 / (len(codes) * len(industries))
                seen[key, at].add(code[:2])
    kept = {at for (key, at), some in seen.items() if _is_most(some, chapters[key, at])}
    return {
        product: {at: share for at, share in parts.items() if at in kept}
        for product, parts in shares.items()
    }, sorted({at for _, at in seen} - kept)


def _is_most(seen: set[str], chapters: set[str]) -> bool:
    return 2 * len(seen & chapters) >= len(chapters)


class SectorsOfRates:
    """The positions of the sectors that rows name, and of those that make their products."""

    def __init__(self, tariffs: Sequence[Row], table: Table) -> None:
        names = dict.fromkeys(map(itemgetter(2), tariffs))
        products = [name for name in names if _is_product(name) and name not in table.sectors]
        self._shares, left_out = _shares_of(products, table) if products else ({}, [])
        self.at = {
            name: sector_positions(table, name, origin_of(name, "tariffs"))
            for name in names
            if name not in self._shares
        }
        self._weighted = bool(products) and all(
            getattr(row, "imports", None) is not None for row in tariffs if row[2] in self._shares
        )
        self.notes = self._on_products(table, left_out) if products else []
        self._labels, self.count = table.sectors, len(table.sectors)
        self.at |= {sector: (at,) for at, sector in enumerate(table.sectors)}

    def averaged(self, rows: list[Row], column: int) -> list[Row]:
        """The rows, with those on products averaged in one column into rows on sectors."""
        if not self._shares:
            return rows
        sums: dict[tuple[str, str, str], list[float]] = defaultdict(lambda: [0.0, 0.0])
        for row in rows:
            # Where nothing at all is imported, the products count alike.
            imports = 1e-12 + getattr(row, "imports", 0) if self._weighted else 1
            for at, share in self._shares.get(row[2], {}).items():
                total = sums[row[0], row[1], self._labels[at]]
                total[0] += share * imports * cast(float, row[column])
                total[1] += share * imports
        means = {flows: duty / weight for flows, (duty, weight) in sums.items()}
        named = [row for row in rows if row[2] not in self._shares]
        return [*(TariffRate(*flows, mean, mean) for flows, mean in means.items()), *named]

    def _on_products(self, table: Table, left_out: list[int]) -> list[str]:
        if None in table.sector_kinds:
            sector_positions(table, "goods", "tariffs")  # says which sectors are unknown
        notes = []
        used = [product for product, shares in self._shares.items() if shares]
        filled = {at for shares in self._shares.values() for at in shares}
        if used:
            notes.append(
                f"The tariffs on {counted(len(used), 'product')} are averaged into "
                f"{counted(len(filled), 'sector')}, "
                f"{'weighted by imports' if self._weighted else 'without weights'}. For each pair "
                "of countries, the products listed stand for the whole sector."
            )
        if unused := [product for product, shares in self._shares.items() if not shares]:
            why = "no sector is known to make them"
            if left_out:
                sectors = listed([table.sectors[at] for at in left_out])
                why += f", or they are too few to stand for {sectors}. Give a sector's own average"
            note = f"Ignored the tariffs on {listed(unused)}: {why}."
            notes.append(Caveat(note) if left_out else note)
        filled.update(*self.at.values())
        kinds = enumerate(table.sector_kinds)
        bare = [table.sectors[at] for at, kind in kinds if kind != SERVICES and at not in filled]
        if used and bare:
            notes.append(f"The tariffs have no product of {listed(bare)}.")
        return notes
