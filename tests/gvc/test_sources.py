"""The split of welfare, and what is said of balancing."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import brexitlab as bl
from brexitlab.gvc import GVC

PARTS = [
    f"{name}_long_run"
    for name in ("terms_of_trade", "volume_of_trade", "real_trade_costs", "welfare_remainder")
]


def nafta(data):
    """Caliendo and Parro's shares, at the final spending that gives each region its value added."""
    regions, sectors = data["regions"].tolist(), data["sectors"].tolist()
    lines, old, new = len(regions) * len(sectors), data["tariff_1993"], data["tariff_nafta"]
    origins = data["trade"] / (data["trade"] * (1 + old)).sum(axis=2, keepdims=True)
    bought, earned = np.maximum(data["intermediate"], 0), data["value_added"]
    output = bought.sum(axis=1) + earned
    inputs = np.einsum("jri,jrs->irjs", origins, bought / output[:, None]).reshape(lines, lines)
    basket = data["final"] / data["final"].sum(axis=1, keepdims=True)
    final = np.einsum("jri,jr->irj", origins, basket).reshape(lines, -1)
    needed = np.linalg.solve(np.eye(lines) - inputs, final)
    earnings = np.einsum("ir,irj->ij", earned / output, needed.reshape(*output.shape, -1))
    spending = np.linalg.solve(earnings, earned.sum(axis=1))
    flows = inputs * (needed @ spending), final * spending
    rates = [
        (regions[j], regions[i], sectors[r], 100 * old[j, r, i]) for j, r, i in np.argwhere(old)
    ]
    cuts = [
        {"importer": regions[j], "exporter": regions[i], "sector": sectors[r]}
        | {"tariff_level_pct": 100 * new[j, r, i]}
        for j, r, i in np.argwhere(old != new)
    ]
    table = bl.Table(*flows, regions=regions, sectors=sectors)
    states = {"before": {}, "nafta": {"barriers": cuts}}
    scenario = bl.Scenario(announced=1993, start="before", home="MEX", partner="USA", states=states)
    settings = {"tariffs": rates, "trade_elasticity": data["theta"], "deficits": "zero"}
    return table, settings, scenario


def test_caliendo_and_parros_nafta_to_the_printed_digits(shared, failures):
    folder = shared / "data/reference"
    table, settings, scenario = nafta(dict(np.load(folder / "caliendo_parro_2015_nafta.npz")))
    solved = GVC(table, **settings).solve(scenario)
    printed = pd.read_csv(folder / "caliendo_parro_2015_results.csv", dtype=str)
    for row in printed.query("deficits == 'zero'").to_dict("records"):
        for name in ("real_wage", "terms_of_trade", "volume_of_trade"):
            theirs, ours = row[f"{name}_pct"], solved[f"{name}_long_run"].sel(region=row["region"])
            assert f"{ours.item():.{len(theirs.split('.')[1])}f}" == theirs
    assert not solved["real_trade_costs_long_run"].any()
    assert not failures(solved)


@pytest.mark.parametrize("deficits", ["ras", "fixed", "zero"])
def test_a_small_shock_leaves_no_remainder(deficits, shock, random_table):
    model = GVC(random_table(), tariffs=[("*", "*", "goods", 20)], deficits=deficits)
    barrier = {"importer": "*", "exporter": "home", "both_ways": True}
    solved = model.solve(
        shock(barrier | {"ntb_pct": 0.01, "tariff_pct": 0.01, "ntb_scale_pct": 0.01})
    )
    *parts, remainder = abs(solved[PARTS].to_array()).max(["outcome", "region"]).values
    assert remainder < 0.005 * min(parts)
    assert_allclose(solved[PARTS].to_array().sum("variable"), solved["welfare_long_run"])


def test_a_prohibitive_barrier_has_parts_of_the_size_of_the_loss(shock):
    barrier = {"importer": "home", "exporter": "*", "both_ways": True, "ntb_pct": 1e6}
    home = GVC().solve(shock(barrier)).sel(region="GBR")
    assert_allclose(home["real_trade_costs_long_run"], home["welfare_long_run"], rtol=0.5)


def test_balancing_is_a_caveat_only_for_a_home_far_from_balance(shock):
    flows = [[70.0, 1, 29], [1, 97, 2], [9, 2, 989]]
    table = bl.Table(np.zeros((3, 3)), flows, regions=["IRL", "GBR", "ROW"], sectors=["goods"])
    barrier = {"importer": "home", "exporter": "partner", "ntb_pct": 5}
    irish, british = (shock(barrier, home=home, partner="ROW") for home in ("IRL", "GBR"))
    assert "IRL's trade surplus of 20.0% of GDP" in GVC(table).solve(irish).attrs["caveats"]
    assert not GVC(table, deficits="fixed").solve(irish).attrs["caveats"]
    remarks = GVC(table).solve(british).attrs
    assert not remarks["caveats"]
    assert "IRL (+20%)" in remarks["notes"]


def test_what_balancing_does_to_wiod_is_said(wiod, steinberg):
    notes = GVC(wiod).solve(steinberg).attrs["notes"]
    for words in ("deficit with EU27 into a surplus", "CHN to USA by -20%", "IRL (+25%)"):
        assert words in notes
