import csv
import math

import pytest

from brexitlab._files import data_path
from brexitlab.studies.replicate import PAPERS
from brexitlab.studies.replicate.scorecard import judge

ROW = {"item": "loss", "source": "Table 1", "published": "2", "tolerance": "0.1"}
ROW |= {"trial": "", "needs": "", "note": ""}


@pytest.mark.parametrize(
    ("changes", "computed", "status"),
    [
        ({}, 2.1, "reproduced"),
        ({}, 2.11, "failed"),
        ({}, math.nan, "failed"),
        ({"note": "A misprint."}, 5, "explained"),
        ({"note": "A misprint."}, math.nan, "failed"),
        ({"note": "A misprint.", "trial": "5"}, 5.05, "explained"),
        ({"note": "A misprint.", "trial": "5"}, 2, "failed"),
        ({"needs": "eora"}, math.nan, "explained"),
        ({"needs": "eora"}, 3, "failed"),
    ],
)
def test_status(changes, computed, status):
    assert judge("paper", ROW | changes, computed).status == status


@pytest.mark.parametrize("paper", PAPERS)
def test_each_published_figure_has_a_name_and_a_source(paper):
    with data_path(f"published/{paper}.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len({row["item"] for row in rows}) == len(rows) > 10
    assert all(row["source"] and math.isfinite(float(row["published"])) for row in rows)
