import csv
import math
import re
from importlib import import_module
from pathlib import Path

import pytest
import xarray as xr

import brexitlab as bl
from brexitlab._files import data_path
from brexitlab.present.scorecard_tables import scorecard
from brexitlab.present.sheet import Heading
from brexitlab.studies.replicate import PAPERS
from brexitlab.studies.replicate.scorecard import Line, judge

PAGE = Path(__file__).parents[2] / "docs" / "scorecard.md"
ROW = {"item": "loss", "source": "Table 1", "basis": "result", "published": "2.0"}
ROW |= {"rounding": "", "tolerance": "0.1", "trial": "", "needs": "", "cause": "", "note": ""}
MISPRINT = {"note": "A misprint.", "cause": "known"}


def rows_of(paper):
    with data_path(f"published/{paper}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def card_of(*cases):
    lines = [judge("paper", ROW | changes, computed) for changes, computed in cases]
    return xr.Dataset({key: ("figure", [getattr(x, key) for x in lines]) for key in Line._fields})


@pytest.mark.parametrize(
    ("changes", "computed", "status", "basis", "verdict"),
    [
        ({}, 2.05, "reproduced", "result", "reproduced"),
        ({}, 2.1, "reproduced", "result", "reproduced, beyond rounding"),
        ({"published": "0.1"}, 0.1, "reproduced", "result", "reproduced, as zero would be"),
        ({"basis": "input"}, 2, "reproduced", "input", "input read back"),
        ({"basis": "input"}, 3, "failed", "input", "FAILED"),
        ({}, 2.11, "failed", "result", "FAILED"),
        ({}, math.nan, "failed", "unchecked", "FAILED"),
        (MISPRINT, 1e9, "explained", "unchecked", "held to nothing"),
        (MISPRINT, 2, "reproduced", "unchecked", "held to nothing"),
        (MISPRINT, math.nan, "failed", "unchecked", "FAILED"),
        (MISPRINT | {"trial": "5"}, 5.05, "explained", "result", "differs, reason known"),
        (MISPRINT | {"trial": "5"}, 2, "failed", "result", "FAILED"),
        ({"needs": "eora"}, math.nan, "explained", "unchecked", "not computed"),
        ({"needs": "eora"}, 3, "failed", "result", "FAILED"),
    ],
)
def test_verdicts(changes, computed, status, basis, verdict):
    card = card_of((changes, computed))
    assert (card["status"].item(), card["basis"].item()) == (status, basis)
    assert verdict in scorecard(card, everything=True)[1].rows[0]


@pytest.mark.parametrize(("printed", "gap"), [("42.60", 0.005), ("13", 0.5), ("1.4e-4", 5e-6)])
def test_rounding_is_half_the_last_digit_printed(printed, gap):
    assert judge("paper", ROW | {"published": printed}, 0).rounding == gap


def test_only_the_summary_and_the_failures_are_shown_unless_all_are_asked_for():
    card = card_of(({}, 2), ({"item": "gain"}, 7), ({"basis": "input"}, 2))
    summary, failed = scorecard(card)
    assert summary.rows[:4] == [
        ["Figures printed", "3"],
        ["Failed", "1"],
        "Results reproduced",
        ["in all", "1"],
    ]
    assert summary.rows[-1] == ["widest", "2"]
    assert [row[0] for row in failed.rows] == ["gain (Table 1)"]
    assert len(scorecard(card, everything=True)[1].rows) == 3


def test_a_scorecard_saved_without_basis_still_prints():
    old = card_of(({}, 2), (MISPRINT, 5)).drop_vars(["basis", "rounding", "cause"])
    summary, figures = scorecard(old, everything=True)
    assert summary.rows == [["reproduced", "1"], ["explained", "1"], ["failed", "0"]]
    assert "include inputs" in summary.notes[0]
    assert [row[5] for row in figures.rows] == ["reproduced", "explained"]


@pytest.mark.parametrize("paper", PAPERS)
def test_each_published_figure_is_sourced_and_either_can_fail_or_is_unchecked(paper):
    rows = rows_of(paper)
    assert len({row["item"] for row in rows}) == len(rows) > 10
    for row in rows:
        assert row["source"] and math.isfinite(float(row["published"]))
        assert row["basis"] in ("result", "input")
        assert row["cause"] in (("known", "suspected", "unknown") if row["note"] else ("",))
        absurd = judge(paper, row, 1e9)
        assert (absurd.status == "failed") != (absurd.basis == "unchecked")


@pytest.mark.parametrize("paper", PAPERS)
def test_no_figure_fails_and_the_manual_has_the_same_summary(paper, monkeypatch):
    module = import_module(f"brexitlab.studies.replicate.{paper}")
    ours = module.compute(None)
    assert ours.keys() == {row["item"] for row in rows_of(paper) if not row["needs"]}
    monkeypatch.setattr(module, "compute", lambda table: ours)
    card = bl.replicate(paper)
    lines = card.to_dataframe()
    assert lines[lines["status"] == "failed"]["item"].tolist() == []
    if paper == "steinberg2017":  # those that are held to nothing are at least as small as his
        small = lines[lines["item"].str.contains("Table 6(b)", regex=False)]
        assert len(small) == 16 and (small["computed"] < 1).all()

    table = re.search(r"^\| +\| steinberg2017.*?\n\n", PAGE.read_text("utf-8"), re.S | re.M)[0]
    header, _, *body = (
        [c.strip(" *") for c in x.split("|")[1:-1]] for x in table.splitlines()[:-1]
    )
    written = [[cells[0], cells[header.index(paper)]] for cells in body]
    found = [[row, ""] if isinstance(row, Heading) else row for row in scorecard(card)[0].rows]
    assert written == found, "paste the table of `brexitlab replicate --format markdown`"
