import csv

import numpy as np

from brexitlab._files import data_path
from brexitlab.studies.replicate.siameh2022 import compute
from brexitlab.tables.sectors import SIAMEH_SECTORS
from brexitlab.trade_costs.siameh import published


def test_a_table_with_his_regions_and_sectors_fills_every_row(random_table):
    regions = [*published()["sample"]["regions"], "PER", "CHL"]
    ours = compute(random_table(regions, SIAMEH_SECTORS))
    with data_path("published/siameh2022.csv").open(encoding="utf-8") as file:
        assert set(ours) == {row["item"] for row in csv.DictReader(file)}
    assert np.isfinite(list(ours.values())).all()
