"""How each published figure is judged."""

import csv
import logging
import math
from collections.abc import Mapping
from decimal import Decimal
from importlib import import_module
from typing import NamedTuple

import xarray as xr

from brexitlab._files import PathLike, data_path
from brexitlab.errors import unknown
from brexitlab.results.common import stamp
from brexitlab.tables import Table, read_table

PAPERS = ("steinberg2017", "faccini2019", "faccini2020", "siameh2022")

log = logging.getLogger(__name__)


class Line(NamedTuple):
    """One line of the scorecard."""

    paper: str
    item: str
    published: float
    computed: float
    tolerance: float
    status: str
    note: str
    basis: str
    rounding: float
    cause: str


_MEANINGS = {
    "paper": "The paper",
    "item": "The figure, with its table and row",
    "published": "As printed",
    "computed": "As computed here",
    "tolerance": "The gap allowed: to the published figure, or else to the independent value",
    "status": "reproduced, explained or failed",
    "note": "What is known of a discrepancy",
    "basis": "result, input (read back, or a sum of inputs) or unchecked (held to nothing)",
    "rounding": "The gap that the paper's own rounding could explain",
    "cause": "Of a discrepancy: known, suspected or unknown",
}


def replicate(paper: str | None = None, *, table: Table | PathLike | None = None) -> xr.Dataset:
    """Recompute a paper's published figures, or those of all four.

    A figure is `reproduced` within its tolerance, `explained` if it is a documented discrepancy,
    and `failed` otherwise. Only a figure whose `basis` is `result` is evidence: an `input` was
    read back, and one that is `unchecked` was not computed, or would pass at any value.

    Args:
        paper: One of steinberg2017, faccini2019, faccini2020 and siameh2022.
        table: An Eora26 table, for the figures of Siameh that need it.
    """
    if paper is not None and paper not in PAPERS:
        raise unknown("paper", paper, PAPERS)
    data = None if table is None else read_table(table)
    papers = PAPERS if paper is None else (paper,)
    lines: list[Line] = []
    uses_table = False
    for number, name in enumerate(papers, 1):
        log.info("Replicating %s (%d of %d)", name, number, len(papers))
        with data_path(f"published/{name}.csv").open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        needs_table = any(row["needs"] for row in rows)
        uses_table |= needs_table
        ours = import_module(f"{__package__}.{name}").compute(data if needs_table else None)
        lines += [judge(name, row, ours.get(row["item"], math.nan), bool(data)) for row in rows]
    notes = ["The table was not used: this paper needs none."] if data and not uses_table else []
    variables = {
        column: ("figure", list(values), {"long_name": _MEANINGS[column], "units": "see item"})
        for column, values in zip(Line._fields, zip(*lines, strict=True), strict=True)
    }
    return xr.Dataset(variables, attrs=stamp("scorecard", notes))


def judge(paper: str, row: Mapping[str, str], computed: float, has_data: bool = False) -> Line:
    """The verdict on one row of a `data/published` file."""
    published, tolerance, trial = (
        float(row[key] or "nan") for key in ("published", "tolerance", "trial")
    )

    def near(value: float) -> bool:
        # The slack is for binary rounding of a gap that is exactly the tolerance.
        return abs(computed - value) <= tolerance * (1 + 1e-9) + 1e-12

    note, basis = row["note"], row["basis"]
    if math.isnan(computed) or (note and math.isnan(trial)):
        basis = "unchecked"
    if row["needs"] and math.isnan(computed):
        status = "explained"
        remedy = "The table given lacks what it needs." if has_data else "Supply it with --table."
        note = f"{note} Needs {row['needs'].capitalize()}, which may not be redistributed. {remedy}"
    elif not note:
        status = "reproduced" if near(published) else "failed"
    elif math.isnan(trial):
        status = "reproduced" if near(published) else "explained"
        status = status if math.isfinite(computed) else "failed"
    else:
        status = "explained" if near(trial) else "failed"
        note = f"{note} Ours is held to an independent value, {trial:g}."
    item = f"{row['item']} ({row['source']})" if row["source"] not in row["item"] else row["item"]
    rounding = float(row["rounding"] or _half_the_last_digit(row["published"]))
    cause = row["cause"] if status == "explained" else ""
    figures = published, float(computed), tolerance
    return Line(paper, item, *figures, status, note.strip(), basis, rounding, cause)


def _half_the_last_digit(printed: str) -> Decimal:
    return Decimal("0.5").scaleb(int(Decimal(printed).as_tuple().exponent))
