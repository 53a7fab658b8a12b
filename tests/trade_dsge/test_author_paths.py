"""Given his inputs, against the paths that the author's own program stored."""

import numpy as np
import pandas as pd
import pytest

from brexitlab.scenario import Barrier, State
from brexitlab.tables import Table
from brexitlab.trade_dsge import TradeDSGE

REGIONS = ["GBR", "EU27", "ROW"]
WAYS = [("home", "partner"), ("partner", "home")]
KINDS = [(use, sector) for use in ("intermediate", "final") for sector in ("goods", "services")]
ONE_SECTOR = {
    "no_export_costs": {"variant": "no_extensive_margin", "horizon": 46},
    "sunk_cost_2019": {
        "horizon": 96,
        "armington_elasticity": 3.65,
        "destination_shares": "equal",
        "productivity_dispersion": [0.103458315, 0.104937711, 0.125590401],
        "exit_rate": 0.45,
        "export_participation": [0.55, 0.43, 0.0572, 0.37, 0.041, 0.10],
    },
}


def with_barriers(brexit, barriers):
    """`barriers(part, hard)` lists a state's barriers, given its part of the reducible NTBs."""
    changed = {"soft": barriers(0.25, 0), "hard": barriers(0.75, 1)}
    return brexit.replace(states=brexit.states | {k: State(barriers=v) for k, v in changed.items()})


def stored(folder, pattern):
    return pd.read_csv(next(folder.glob(pattern)))[4:].reset_index(drop=True)


def assert_same_path(ours, theirs, baseline):
    np.testing.assert_allclose(1 + ours / 100, theirs / baseline, rtol=1e-6)


@pytest.mark.parametrize("name", ONE_SECTOR)
def test_one_sector(shared, brexit, name):
    folder = shared / "data/steinberg"
    cells = np.loadtxt(folder / "iomat_balanced2011.txt")
    table = Table(cells[:3, :3], cells[:3, 3:6], regions=REGIONS, sectors=["all"])
    scenario = with_barriers(
        brexit,
        lambda part, hard: [
            Barrier(importer=i, exporter=j, ntb_pct=part * ntb, tariff_pct=hard * tariff)
            for (i, j), ntb, tariff in zip(WAYS, (8.708, 6.95), (3.576628, 2.123719), strict=True)
        ],
    )
    model = TradeDSGE(table, accounting="published", terminal_rule="author", **ONE_SECTOR[name])
    result = model.solve(scenario).sel(region="GBR", exporter="EU27", importer="GBR")
    baseline = stored(folder / name, "vars_nobrexit*")
    for outcome in ("soft", "hard"):
        for kind, suffix in [("stoch", ""), ("det", "_foresight")]:
            theirs, ours = (
                stored(folder / name, f"vars_{kind}_{outcome}*"),
                result.sel(outcome=outcome),
            )
            assert_same_path(ours[f"consumption{suffix}"], theirs.c, baseline.c)
            assert_same_path(ours[f"gdp{suffix}"], theirs.rgdp, baseline.rgdp)
            assert_same_path(ours[f"bilateral_volume{suffix}"], theirs.rim1, baseline.rim1)
            exchange_rate = ours[f"real_exchange_rate{suffix}"].sel(counterpart="EU27")
            assert_same_path(exchange_rate, theirs.rer1, baseline.rer1)


@pytest.mark.parametrize(
    ("friction", "ending", "total", "uncertainty"),
    [
        (0, "uk", [22.5471, 91.5357, 45.5071, 134.7394], [0.2795, 0.3281, 0.1679, -0.2466]),
        (
            200,
            "uk_frictions",
            [22.4913, 91.0232, 46.3876, 132.572],
            [0.1787, 0.3391, 0.97, -1.6985],
        ),
    ],
)
def test_two_sectors(shared, brexit, losses, friction, ending, total, uncertainty):
    folder = shared / "data/steinberg/multisector"
    cells = np.loadtxt(folder.parent / "iomat2011.txt")[:6]
    final, invested = cells[:, 6:9] + cells[:, 9:12], cells[:, 9:12]
    table = Table(cells[:, :6], final, regions=REGIONS, sectors=["goods", "services"])
    ntbs = [
        (7.0492317, 3.9165635, 12.3159383, 1.5096121),
        (5.96268, 5.7548322, 10.468817, 4.2450596),
    ]
    scenario = with_barriers(
        brexit,
        lambda part, hard: [
            Barrier(
                importer=i,
                exporter=j,
                use=use,
                sector=sector,
                ntb_pct=part * ntb,
                tariff_pct=hard * tariff * (sector == "goods"),
            )
            for (i, j), row, tariff in zip(WAYS, ntbs, (4.2301378, 3.2935061), strict=True)
            for (use, sector), ntb in zip(KINDS, row, strict=True)
        ],
    )
    goods = [(7.57693, 4.8244), (7.4797, 4.43168), (6.58628, 5.261687)]
    result = TradeDSGE(
        table,
        variant="multi_sector",
        accounting="published",
        terminal_rule="author",
        horizon=96,
        import_friction=friction,
        sector_elasticities=[(pair, (5, 5)) for pair in goods],
        investment_fractions=(invested.reshape(3, 2, 3).sum(0) / final.reshape(3, 2, 3).sum(0)).T,
    ).solve(scenario)
    assert losses(result) == pytest.approx(total, abs=0.001)
    assert losses(result, "uncertainty") == pytest.approx(uncertainty, abs=0.001)
    baseline = stored(folder, f"vars_nobrexit_{ending}.csv")
    for outcome, label in [("soft", "opt"), ("hard", "pes")]:
        for kind, suffix in [("stoch", ""), ("det", "_foresight")]:
            theirs = stored(folder, f"vars_{kind}_{label}_{ending}.csv")
            for number, sector in enumerate(["goods", "services"]):
                ours = result.sel(region="GBR", outcome=outcome, sector=sector)
                for name, column in [("consumption", f"c{number}"), ("output", f"y{number}")]:
                    assert_same_path(
                        ours[f"sector_{name}{suffix}"], theirs[column], baseline[column]
                    )
