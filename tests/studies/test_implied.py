import math

import numpy as np
import pytest

import brexitlab as bl
from brexitlab.gvc import GVC


def test_scale_solves_a_quadratic(thumb):
    found = bl.implied_barriers(thumb(slope=0.1, bend=0.01), None, {"hard": -6, "soft": -0.2})
    for outcome, barriers in [("hard", 6.53 + 5.21), ("soft", 2.18 + 1.74)]:
        target = found["target"].sel(outcome=outcome).item()
        size = (-0.1 + math.sqrt(0.01 - 0.04 * target)) / 0.02
        assert found["scale"].sel(outcome=outcome).item() == pytest.approx(size / barriers)


@pytest.mark.parametrize("model", ["gvc", "trade_dsge"])
def test_the_scaled_scenario_gives_the_fall_in_trade(model):
    found = bl.implied_barriers(model, None, {"soft": -20}, "exports_to_partner")
    scale = found["scale"].item()
    trade = bl.run(model, bl.load_scenario().scaled(scale))["bilateral_trade_long_run"]
    assert trade.sel(outcome="soft", exporter="GBR", importer="EU27") == pytest.approx(
        -20, abs=1e-6
    )
    assert found["ntb_on_exports"].item() == pytest.approx(1.74 * scale)


@pytest.mark.parametrize(
    ("targets", "message"),
    [({"hard": -50}, "No scale gives -50%"), ({"hrad": -1}, "'hard'"), ({"hard": math.nan}, "nan")],
)
def test_targets_that_cannot_be_met(targets, message):
    with pytest.raises(bl.InputError, match=message):
        bl.implied_barriers("gvc", None, targets)


def test_tca_gives_kren_and_lawless_falls_in_goods_trade():
    trade = bl.run("gvc", "tca")["sector_trade_long_run"].sel(outcome="tca", sector="goods")
    assert trade.sel(exporter="GBR", importer="EU27") == pytest.approx(-16, abs=0.005)
    assert trade.sel(exporter="EU27", importer="GBR") == pytest.approx(-20, abs=0.005)


def test_tca_can_be_derived_again_for_other_elasticities():
    model = GVC(armington_elasticity=8)
    trade = model.solve(bl.derive_tca(model))["sector_trade_long_run"].sel(sector="goods")
    assert trade.sel(exporter="GBR", importer="EU27").item() == pytest.approx(-16, abs=1e-3)
    assert trade.sel(exporter="EU27", importer="GBR").item() == pytest.approx(-20, abs=1e-3)


def test_published_estimates_stand_beside_the_same_quantity():
    comparison = bl.compare("tca")
    beside = bl.beside_published(comparison)
    bloom = beside.sel(estimate="GDP, 2025: Bloom et al. (2025)")
    assert (bloom["low"], bloom["high"]) == (-8, -6)
    ours = comparison["gdp_volume"].sel(outcome="tca", region="GBR", year=2025)
    np.testing.assert_array_equal(bloom["modelled"], ours)
    assert bloom["ours"] == "GDP at baseline prices"
    productivity = beside["modelled"].sel(estimate="Productivity, long run: OBR (2021)")
    assert productivity.isnull().values.tolist() == [False, False, True]
