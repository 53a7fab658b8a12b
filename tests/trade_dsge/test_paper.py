"""Against the paper, and against an independent implementation of its equations."""

import numpy as np
import pytest

import brexitlab as bl
from brexitlab.trade_dsge import TradeDSGE


def test_the_long_run(baseline):
    uk = baseline.sel(region="GBR", outcome=["soft", "hard"])
    assert uk.welfare_long_run.values == pytest.approx([-0.387, -1.159], abs=0.001)
    assert uk.gdp_long_run.values == pytest.approx([-0.42, -1.35], abs=0.005)
    imports = uk.bilateral_volume_long_run.sel(exporter="EU27", importer="GBR")
    assert imports.values == pytest.approx([-12.7, -49.4], abs=0.1)


def test_consistent_accounting(baseline, losses):
    assert losses(baseline) == pytest.approx([17.99, 73.15, 37.54, 106.21], abs=0.01)
    assert losses(baseline, "uncertainty") == pytest.approx([0.137, 0.02, 0.187, -0.256], abs=0.005)


@pytest.mark.parametrize(
    ("variant", "accounting", "total", "uncertainty"),
    [
        (
            "multi_sector",
            "consistent",
            [21.168, 86.015, 43.567, 125.799],
            [0.277, 0.301, -0.03, 0.113],
        ),
        (
            "multi_sector_frictions",
            "consistent",
            [21.732, 87.87, 46.111, 126.657],
            [0.153, 0.32, 1.174, -1.997],
        ),
        ("multi_sector", "published", [22.527, 91.454, 45.516, 134.569], None),
    ],
)
def test_two_sectors(variant, accounting, total, uncertainty, losses):
    model = TradeDSGE(variant=variant, accounting=accounting)
    result = model.solve(bl.load_scenario("steinberg2017_sectors"))
    assert losses(result) == pytest.approx(total, abs=0.01)
    if uncertainty:
        assert losses(result, "uncertainty") == pytest.approx(uncertainty, abs=0.002)


def test_pounds_follow_footnote_14(baseline):
    percent = baseline.welfare_realised.sel(region="GBR")
    in_all = percent / 100 * 2.17e12 / 0.02
    assert baseline.welfare_realised_pounds.values == pytest.approx(in_all.values)
    assert baseline.welfare_realised_pounds_per_person.values == pytest.approx(in_all.values / 65e6)


def test_the_story_of_figures_3_to_5(baseline):
    """Sections 4.1, 4.2 and 4.4 say in words what the figures show."""
    hard = baseline.sel(outcome="hard", region="GBR")
    waiting = hard.sel(year=[2016, 2017, 2018])
    assert (waiting.consumption < hard.consumption.sel(year=2015)).all()
    assert (waiting.net_exports > 0).all()
    assert (waiting.real_exchange_rate.sel(counterpart=["EU27", "ROW"]) > 0).all()
    assert hard.net_exports_long_run < 0 < hard.foreign_assets_long_run
    assert hard.bilateral_volume_long_run.sel(exporter="ROW", importer="GBR") > 0
    to_eu = baseline.sel(exporter="GBR", importer="EU27", year=2018)
    soft, hard = to_eu.export_participation_foresight.sel(outcome=["soft", "hard"]).values
    assert hard < to_eu.export_participation.sel(outcome="hard") < soft


def test_net_exports_are_the_change_in_foreign_assets(brexit):
    result = TradeDSGE().solve(brexit.foreseen("hard")).sel(region="GBR", outcome="hard")
    assert result.net_exports_long_run == pytest.approx(
        -(1 - 1 / 1.02) * result.foreign_assets_long_run
    )
    np.testing.assert_allclose(
        result.bilateral_net_exports.sum("counterpart"), result.net_exports, atol=1e-10
    )
