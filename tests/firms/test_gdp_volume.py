"""GDP at baseline prices, on the model's own wedges and over the bridge."""

import numpy as np
import pytest
import xarray as xr

import brexitlab as bl
from brexitlab.results import notes_of

VOLUMES = ["gdp_volume", "gdp_volume_long_run"]
TRADE = ["exports_to_partner_long_run", "imports_from_partner_long_run"]


def test_it_is_consumption_plus_investment(small, faccini):
    result = small.replace(fixed_cost=0.02).solve(faccini).sel(region="GBR")
    c, i = result.baseline_consumption, result.baseline_investment
    for when in ("", "_long_run"):
        spent = (c * result[f"consumption{when}"] + i * result[f"investment{when}"]) / (c + i)
        np.testing.assert_allclose(result[f"gdp_volume{when}"], spent, atol=1e-10)
    assert abs(result.gdp_volume - result.gdp).max() > 1e-3
    assert result[TRADE].to_array().isnull().all()


def test_with_no_frictions_it_scales_by_the_wedge(small, story):
    scenario = story({"out": {"common_pct": -2}}, (2017, "member", {"out": 1}))
    result = small.replace(fixed_cost=0, irreversibility=0).solve(scenario)
    expected = 100 * (0.98 ** (1 / small.profit_share) - 1)
    assert result.gdp_volume_long_run[0, 0] == pytest.approx(expected, abs=0.002)


def test_over_the_bridge_it_is_unknown_and_all_else_is_the_same(small):
    scenario = bl.bridge("steinberg2017")
    plain, bridged = small.solve(scenario), small.solve_bridged(scenario)
    xr.testing.assert_equal(plain.drop_vars(VOLUMES), bridged.drop_vars(VOLUMES))
    assert bridged[VOLUMES].to_array().isnull().all()
    assert bridged.attrs["bridged"] == "yes"
    assert "bridged" not in plain.attrs
    assert [note for note in notes_of(plain) if "not its trade barriers" in note]
    assert not [note for note in notes_of(bridged) if "not its trade barriers" in note]
