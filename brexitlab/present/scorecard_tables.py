"""The tables of a scorecard: a summary by paper, and each paper's figures beside ours."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import pandas as pd
import xarray as xr

from brexitlab.present.sheet import MISSING, Heading, Sheet, significant
from brexitlab.results import notes_of

# Every figure has one of these verdicts. They are listed under their headings in the summary.
_VERDICTS = {
    "Results reproduced": {
        "exact": "within the paper's rounding",
        "near": "only within a wider tolerance",
        "zero": "as zero would be too",
    },
    "Results that differ": {
        "known": "for a known reason",
        "suspected": "for a suspected reason",
        "unknown": "we do not know why",
    },
    "No evidence either way": {
        "input": "inputs read back",
        "unchecked": "computed, but held to nothing",
        "blank": "not computed",
    },
}
_IN_A_LIST = {
    "exact": "reproduced",
    "near": "reproduced, beyond rounding",
    "zero": "reproduced, as zero would be",
    "known": "differs, reason known",
    "suspected": "differs, reason suspected",
    "unknown": "differs, reason unknown",
    "input": "input read back",
    "unchecked": "held to nothing",
    "blank": "not computed",
    "failed": "FAILED",
}


def scorecard(card: xr.Dataset, everything: bool = False) -> list[Sheet]:
    """The summary and any failures, or with `everything` each paper's whole table."""
    lines = card.to_dataframe()
    graded = "basis" in lines
    lines["verdict"] = [
        _verdict(line) if graded else line["status"] for line in lines.to_dict("records")
    ]
    papers = {str(paper): own for paper, own in lines.groupby("paper", sort=False)}
    notes = notes_of(card) + ([] if everything else ["`replicate --all` lists every figure."])
    sheets = [(_summary if graded else _statuses)(papers, notes)]
    for paper, own in papers.items():
        if everything:
            sheets.append(_figures(paper, own))
        elif len(failed := own[own["status"] == "failed"]):
            sheets.append(_figures(f"{paper}: failed", failed))
    return sheets


def _verdict(line: Mapping[Any, Any]) -> str:
    if line["status"] == "failed":
        return "failed"
    if pd.isna(line["computed"]):
        return "blank"
    if line["basis"] != "result":
        return str(line["basis"])
    if line["status"] == "explained":
        return str(line["cause"])
    if abs(line["published"]) <= line["tolerance"]:
        return "zero"
    within = abs(line["computed"] - line["published"]) <= line["rounding"] * (1 + 1e-9)
    return "exact" if within else "near"


def _summary(papers: Mapping[str, pd.DataFrame], notes: list[str]) -> Sheet:
    tallies = [Counter(lines["verdict"]) for lines in papers.values()]

    def row(label: str, *verdicts: str) -> list[str]:
        return [label, *(str(sum(tally[v] for v in verdicts)) for tally in tallies)]

    rows: list[list[str] | Heading] = [row("Figures printed", *_IN_A_LIST), row("Failed", "failed")]
    for heading, verdicts in _VERDICTS.items():
        rows += [Heading(heading), row("in all", *verdicts)]
        rows += [row(label, verdict) for verdict, label in verdicts.items()]
    widths = [
        _over_rounding(lines[lines["verdict"].isin(["exact", "near"])]).dropna()
        for lines in papers.values()
    ]
    tolerances = [
        [label, *(_times(float(width.quantile(rank))) for width in widths)]
        for label, rank in {"median": 0.5, "widest": 1}.items()
    ]
    return Sheet(
        "How many of the papers' figures we reproduce",
        ("", *papers),
        [*rows, Heading("Tolerance over rounding"), *tolerances],
        "A result that differs is held to an independent value instead, and fails if it misses it. "
        "The last rows say how many times the paper's rounding the results reproduced may miss by.",
        notes,
    )


def _statuses(papers: Mapping[str, pd.DataFrame], notes: list[str]) -> Sheet:
    """The summary of a scorecard that was saved without `basis`."""
    rows = [
        [status, *(str((lines["status"] == status).sum()) for lines in papers.values())]
        for status in ("reproduced", "explained", "failed")
    ]
    warning = (
        "This scorecard is from an earlier release. Its counts include inputs read back and "
        "figures that were never checked: run `replicate` again to tell them from results."
    )
    return Sheet("The papers' figures, by status", ("", *papers), rows, notes=[warning, *notes])


def _figures(title: str, lines: pd.DataFrame) -> Sheet:
    """Notes are numbered, since many figures share one."""
    numbers: dict[str, int] = {}
    rows = [
        (
            line["item"],
            *(significant(line[key]) for key in ("published", "computed", "tolerance")),
            _times(width),
            _IN_A_LIST.get(line["verdict"], line["verdict"]),
            f"[{numbers.setdefault(line['note'], len(numbers) + 1)}]" if line["note"] else "",
        )
        for line, width in zip(lines.to_dict("records"), _over_rounding(lines), strict=True)
    ]
    return Sheet(
        title,
        ("item", "published", "computed", "tolerance", "x rounding", "verdict", "note"),
        rows,
        "x rounding is the tolerance over the gap that the paper's own rounding could explain.",
        [f"[{number}] {note}" for note, number in numbers.items()],
        text=(0, 5, 6),
    )


def _over_rounding(lines: pd.DataFrame) -> "pd.Series[float]":
    """NaN where the paper gives words, and so no digits to round."""
    rounding = lines.reindex(columns=["rounding"])["rounding"]
    return lines["tolerance"] / rounding.where(rounding > 0)


def _times(ratio: float) -> str:
    return MISSING if pd.isna(ratio) else significant(ratio, 3)
