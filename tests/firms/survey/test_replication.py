import csv

import pytest

from brexitlab import load_scenario
from brexitlab._files import data_path
from brexitlab.firms import Firms
from brexitlab.studies.replicate import faccini2019, faccini2020
from brexitlab.studies.replicate._faccini import cumulative_loss
from brexitlab.studies.replicate.scorecard import judge


@pytest.mark.parametrize("module", [faccini2019, faccini2020])
def test_every_published_figure_is_computed_and_none_fails(module):
    paper = module.__name__.rpartition(".")[2]
    with data_path(f"published/{paper}.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    ours = module.compute(None)
    assert sorted(ours) == sorted(row["item"] for row in rows)
    lines = [judge(paper, row, ours[row["item"]]) for row in rows]
    assert [line for line in lines if line.status == "failed"] == []


@pytest.mark.parametrize(
    ("scenario", "change", "independent"),
    [
        ("faccini2019_half_hazard", {}, -1.33),
        ("faccini2019", {"groups_known": True}, -1.75),
        ("faccini2019", {"fixed_cost": 0}, -2.31),
        ("faccini2019", {"fixed_cost": 0, "irreversibility": 0}, -0.50),
    ],
)
def test_the_experiments_that_2019_only_charts(scenario, change, independent):
    result = Firms(variant="2019", **change).solve(load_scenario(scenario))
    assert cumulative_loss(result, 12) == pytest.approx(independent, abs=0.08)
