"""Columns of names, years and percentages in users' files, and what makes one doubtful."""

import re
from collections.abc import Hashable, Iterable, Sequence
from itertools import count

import numpy as np

from brexitlab._notes import Caveat
from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.tables.cells import Records
from brexitlab.trade_costs.rate_rows import CellText


def name_of(records: Records) -> str:
    """The file without its folders, which stay out of results."""
    return re.split(r"[/\\]", records.grid.name)[-1]


def located(records: Records, column: str, names: list[str], notes: list[str]) -> list[str]:
    """A column's names, each knowing its first cell and the notes on the file."""
    cells: dict[str, CellText] = {}
    for record, name in enumerate(names):
        if name not in cells:
            cells[name] = CellText(name)
            cells[name].where, cells[name].notes = records.where(record, column), notes
    return [cells[name] for name in names]


def names_in(records: Records, column: str, notes: list[str], blank: str = "") -> list[str]:
    names = [text or blank for text in records.texts(column)]
    require(records, column, [name != "" for name in names], f"the {column} is blank. Name one")
    return located(records, column, names, notes)


def years_in(records: Records, column: str, texts: list[str]) -> list[int | None]:
    """Each record's year, or None where it has none."""
    found = [re.fullmatch(r"((?:19|20)\d\d)(?:[.,]0+)?|", text) for text in texts]
    require(records, column, list(map(bool, found)), "expected a year, such as 2019")
    return [int(year[1]) if year and year[1] else None for year in found]


def percentages(records: Records, column: str, notes: list[str]) -> Floats:
    """A column of rates, refused where they could as well be fractions or factors."""
    rates = records.numbers(column, blank=0, percent=1)
    require(records, column, rates > -100, "a tariff must be above -100%")
    heading = records.headings[column]
    bare = np.array([not text.endswith("%") for text in records.texts(column)])
    given = abs(rates[bare & (rates != 0)])
    if not given.size:
        return rates
    typical = np.sort(given)[(given.size - 1) // 2]
    where = records.where(int(np.argmax(bare & (abs(rates) == typical))), column)
    # A few tariffs pass 200%, so the usual rate decides. Hardly any passes 1,000%.
    is_small = np.mean(given > 10) <= 0.1
    fractions = is_small and typical < 1
    factors = is_small and typical < 2 and rates[bare].min() >= 1
    if not re.search(r"%|pct|percent", heading, re.IGNORECASE):
        if fractions or factors or given.max() < 2:
            raise InputError(
                f"{where}: a typical rate is {typical:g}, so the column {heading!r} could hold "
                f"percentages, fractions or factors. Give percentages, under the heading {column}."
            )
    elif fractions and not bare.all():
        raise InputError(
            f"{where}: among cells with a percent sign, {typical:g} could mean {typical:g}% or "
            f"{100 * typical:g}%. Give it a percent sign too."
        )
    elif (fractions and typical < 0.5) or (factors and typical < 1.5 and typical != 1):
        notes.append(
            Caveat(
                f"{name_of(records)}: the rates under {heading!r} look like fractions or factors, "
                f"but are read as percentages: a typical one is {typical:g}%."
            )
        )
    return rates


def require(records: Records, column: str, holds: np.typing.ArrayLike, rule: str) -> None:
    """Refuse the first record for which a rule does not hold."""
    if not np.all(holds):
        raise InputError(f"{records.where(int(np.argmin(holds)), column)}: {rule}.")


def require_agreement(
    records: Records,
    column: str,
    subjects: Iterable[Hashable],
    values: Iterable[object],
    numbers: Sequence[int] = (),
) -> None:
    """Refuse two rows that say different things about the same subject."""
    first: dict[Hashable, tuple[int, object]] = {}
    for subject, value, record in zip(subjects, values, numbers or count(), strict=False):
        earlier, said = first.setdefault(subject, (record, value))
        if said != value:
            line = records.grid.lines[records.rows[earlier]]
            raise InputError(
                f"{records.where(record, column)}: this row repeats line {line} with another "
                "value. Keep one of them."
            )
