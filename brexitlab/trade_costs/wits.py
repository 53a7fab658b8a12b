"""Tariffs as the World Bank's WITS gives them.

Its query tool has a row for each `DutyType`, and its country pages a column for each, or an
`Indicator` with a column for each year. Its bulk files have one reporter's `SimpleAverage`.
"""

import math
import re
from collections.abc import Iterator, Sequence

from brexitlab._notes import Caveat
from brexitlab.errors import InputError
from brexitlab.tables._common import listed, plain
from brexitlab.tables.cells import Records
from brexitlab.tables.regions import trade_statistics_code
from brexitlab.trade_costs.products import product_groups
from brexitlab.trade_costs.rate_columns import (
    located,
    name_of,
    require,
    require_agreement,
    years_in,
)
from brexitlab.trade_costs.rate_rows import CUSTOMS_UNION, WORLD, ReportedRate

_AVERAGE = re.compile(r"(ahs|mfn|bnd|prf|)(simple|weighted|smpl|wghtd)(?:average|avg|avrg)")
_DUTIES = {"ahs": "applied", "effectivelyapplied": "applied", "mfn": "mfn", "mfnapplied": "mfn"}
# The headings of each role, without spaces or marks. Of those in a file, the first has its say.
_ROLES = {
    "importer": "reporteriso3 reportername reporter reporterison reportercode importer",
    "exporter": "partneriso3 partnername partner partnerison partnercode exporter",
    "product": "productcode hscode product productgroup sector productname",
    "nomenclature": "selectednomen nomencode nomenclature nomen",
    "year": "tariffyear year tradeyear",
    "duty": "dutytype",
    "indicator": "indicator",
    "value": "value",
    "flow": "tradeflow",
    "imports": "importsvaluein1000usd importusthousand importsusthousand imports",
}
_NO_DUTY = "nothing says which duty this is. Add the column DutyType, with AHS or MFN"
_ALL_GOODS = ("", "total", "totaltrade", "allproducts", "all")


def is_from_wits(header: Sequence[str]) -> bool:
    """Whether a row is the header of one of WITS's layouts."""
    headings = set(map(plain, header))
    has_rates = "indicator" in headings or any(map(_AVERAGE.fullmatch, headings))
    importers = headings.intersection(_ROLES["importer"].split())
    return bool(has_rates and importers and (importers != {"importer"} or "dutytype" in headings))


def read_wits(records: Records, notes: list[str]) -> list[ReportedRate]:
    """The applied (AHS) and MFN rates, from records whose columns are named as in the file."""
    file = _File(records, notes)
    importers, exporters = file.countries("importer"), file.countries("exporter")
    products, weights = file.products(), file.imports()
    flows = [plain(flow) for flow in file.texts("flow")]
    if any(flow.startswith("export") for flow in flows):
        notes.append(f"{file.name}: ignored the rows on exports.")
    if any(one == other != "" for one, other in zip(importers, exporters, strict=True)):
        notes.append(f"{file.name}: ignored the rows on a reporter's trade with itself.")
    # Each flow, year and duty has a rate or two: the simple average, and the weighted.
    subjects, values, numbers = [], [], []
    for record, year, duty, weighted, percent in file.rates():
        flow = importers[record], exporters[record], products[record]
        if all(flow) and flow[0] != flow[1] and not flows[record].startswith("export"):
            subjects.append((*flow, year, duty, weighted))
            values.append(percent)
            numbers.append(record)
    if not subjects:
        raise InputError(
            f"{file.name}: no row has an applied (AHS) or MFN rate that can be used. "
            + " ".join(note.replace(f"{file.name}: ignored", "Ignored") for note in notes)
        )
    require_agreement(records, file.roles["importer"][0], subjects, values, numbers)
    best = {}
    for at in sorted(range(len(subjects)), key=lambda at: subjects[at][-1]):
        best[subjects[at][:-1]] = subjects[at][-1], values[at], weights[numbers[at]]
    kinds = {weighted for weighted, *_ in best.values()}
    averages = "weighted" if kinds == {True} else "simple"
    averages = "weighted (where there is none, simple)" if len(kinds) > 1 else averages
    union = ", with the EU as it is today" * (CUSTOMS_UNION in {*importers, *exporters})
    notes.insert(0, f"{file.name}: read as WITS's {averages} averages on goods{union}.")
    rows: dict[tuple[str, str, str, int | None], ReportedRate] = {}
    for subject, (_, percent, imports) in best.items():
        key = subject[:4]
        row = rows.get(key) or ReportedRate(*key[:3], year=key[3], imports=imports)
        is_mfn = subject[4] == "mfn"
        rows[key] = row._replace(mfn_pct=percent) if is_mfn else row._replace(tariff_pct=percent)
    return list(rows.values())


class _File:
    """A file's columns by their roles. What cannot be used becomes blank, and a note."""

    def __init__(self, records: Records, notes: list[str]) -> None:
        self.records, self.notes, self.name = records, notes, name_of(records)
        self.columns = {plain(heading): heading for heading in records.columns}
        self.roles = {
            role: [self.columns[heading] for heading in headings.split() if heading in self.columns]
            for role, headings in _ROLES.items()
        }

        # Each row is read once, as there may be a million.
        used = [heading for headings in self.roles.values() for heading in headings]
        width = 1 + max(records.columns[heading] for heading in used)
        rows = [records.grid.row(row, width) for row in records.rows]
        self._texts = {name: [row[records.columns[name]] for row in rows] for name in used}

    def texts(self, role: str) -> list[str]:
        return self._texts[self.roles[role][0]] if self.roles[role] else [""] * len(self.records)

    def _numbers(self, heading: str) -> list[float]:
        return list(self.records.numbers(heading, blank=math.nan, percent=1).tolist())

    def imports(self) -> Sequence[float | None]:
        if not self.roles["imports"]:
            return [None] * len(self.records)
        return [value if value > 0 else 0.0 for value in self._numbers(self.roles["imports"][0])]

    def countries(self, role: str) -> list[str]:
        headings = self.roles[role]
        if not headings:
            return [WORLD] * len(self.records)
        spellings = list(zip(*map(self._texts.__getitem__, headings), strict=True))
        require(self.records, headings[0], list(map(any, spellings)), f"the {role} is blank")
        codes = {
            names: next(filter(None, map(trade_statistics_code, names)), "")
            for names in dict.fromkeys(spellings)
        }
        if others := [max(names, key=len) for names, code in codes.items() if not code]:
            note = f"{self.name}: ignored the {role}s {listed(others)}, which are no known country."
            self.notes.append(Caveat(note) if role == "importer" else note)
        names = [WORLD if codes[names] == "*" else codes[names] for names in spellings]
        return located(self.records, headings[0], names, self.notes)

    def products(self) -> list[str]:
        heading = next(iter(self.roles["product"]), "")
        pairs = list(zip(self.texts("product"), self.texts("nomenclature"), strict=True))
        distinct = list(dict.fromkeys(pairs))
        digits = [code for code, _ in distinct if code.isdecimal()]
        # A spreadsheet drops the first zero of a code, which is then shorter than the others.
        lengths = set(map(len, digits))
        width = max(lengths, default=2) if len(lengths) <= 2 else 2
        width = 2 if any(code.startswith("0") for code in digits) else max(width, 2)
        names = {}
        for code, nomenclature in distinct:
            if code.isdecimal() and not _is_known(nomenclature):
                where = self.records.where(pairs.index((code, nomenclature)), heading)
                raise InputError(
                    f"{where}: products in the nomenclature {nomenclature!r} cannot be placed on "
                    "a table's sectors. Download them in HS or ISIC revision 3."
                )
            names[code, nomenclature] = _product(code, nomenclature, width, plain(heading))
        if digits and not self.roles["nomenclature"]:
            self.notes.append(f"{self.name}: the products' codes are taken to be HS.")
        if others := [code for (code, _), name in names.items() if not name]:
            self.notes.append(
                f"{self.name}: ignored the groups {listed(others)}, which cut across HS chapters."
            )
        return located(self.records, heading, [names[pair] for pair in pairs], self.notes)

    def rates(self) -> Iterator[tuple[int, int | None, str, bool, float]]:
        """Each rate's record, year and duty, whether it is a weighted average, and its value."""
        years = years_in(self.records, next(iter(self.roles["year"]), ""), self.texts("year"))
        duties, ignored = self._duties(), set()
        for heading, labels, dates in self._series(years):
            averages = {label: _AVERAGE.fullmatch(plain(label)) for label in set(labels)}
            ignored |= {label for label, average in averages.items() if not average}
            values = self._numbers(heading)
            for record, (label, year, value) in enumerate(zip(labels, dates, values, strict=False)):
                if not (average := averages[label]) or math.isnan(value):
                    continue
                duty = average[1] or duties[record]
                if value <= -100 or not duty:
                    rule = "a tariff must be above -100%" if duty else _NO_DUTY
                    raise InputError(f"{self.records.where(record, heading)}: {rule}.")
                if duty in _DUTIES:
                    yield record, year, _DUTIES[duty], average[2].startswith("w"), value
                else:
                    ignored.add(duty.upper())
        if ignored:
            self.notes.append(
                f"{self.name}: ignored {listed(sorted(ignored))}, and used only AHS and MFN rates."
            )

    def _series(
        self, years: Sequence[int | None]
    ) -> Iterator[tuple[str, list[str], Sequence[int | None]]]:
        """Each column of rates, with what each of its cells measures, and for which year."""
        count = len(self.records)
        for name, heading in self.columns.items():
            if _AVERAGE.fullmatch(name):
                yield heading, [heading] * count, years
            elif self.roles["indicator"] and re.fullmatch(r"(19|20)\d\d", name):
                yield heading, self.texts("indicator"), [int(name)] * count
            elif self.roles["indicator"] and name == "value":
                yield heading, self.texts("indicator"), years

    def _duties(self) -> list[str]:
        if not self.roles["duty"] and "reporterison" in self.columns:
            # A bulk file has the MFN rates, or those that partners pay instead.
            return ["ahs" if self.roles["exporter"] else "mfn"] * len(self.records)
        return [plain(duty) for duty in self.texts("duty")]


def _is_known(nomenclature: str) -> bool:
    return re.fullmatch(r"|h\d|hs.*|i3|isic(rev(ision)?)?3", plain(nomenclature)) is not None


def _product(code: str, nomenclature: str, width: int, heading: str) -> str:
    """A product as `products` names it, a sector's own name, or blank if it is neither."""
    if plain(code) in _ALL_GOODS:
        return "goods"
    if code.isdecimal() and plain(nomenclature).startswith("i"):
        return f"ISIC3 {code.zfill(width if len(code) == width - 1 else 2)}"
    if code.isdecimal():
        return f"HS {code.zfill(len(code) + len(code) % 2)}"
    if chapters := re.match(r"(\d\d-\d\d)_", code):
        return f"HS {chapters[1]}"
    if heading == "sector":
        return code
    is_group = heading == "productgroup" or re.match(r"UNCTAD-|manuf$|AgrRaw|OresMtls", code)
    return product_groups().get(plain(code), "" if is_group else code)
