"""Other tables, other trees and other parameters than the paper's."""

import pickle

import numpy as np
import pytest

import brexitlab as bl
from brexitlab.errors import ConvergenceError, InputError
from brexitlab.results import notes_of
from brexitlab.scenario import State, Wedge
from brexitlab.tables import Table
from brexitlab.trade_dsge import TradeDSGE
from brexitlab.trade_dsge.solver import experiments

REGIONS = ["GBR", "EU27", "ROW"]
VERY_OPEN = [[50, 25, 25], [25, 400, 30], [25, 30, 900]]
STRUCTURES = ["baseline", "multi_sector_frictions"]


def one_sector(flows, value_added=0.5, regions=REGIONS):
    flows = np.array(flows, dtype=float)
    return Table((1 - value_added) * flows, value_added * flows, regions=regions, sectors=["goods"])


def cancellation(chance, until):
    reform = bl.load_scenario("steinberg2017_reform4")
    yearly = reform.events[1].replace(until=until, to={"cancelled": chance})
    return reform.replace(events=[reform.events[0], yearly])


@pytest.mark.parametrize("variant", STRUCTURES)
def test_a_zero_flow_stays_zero(variant, brexit, failures):
    table = one_sector([[90, 10, 0], [10, 400, 30], [0, 30, 900]])
    result = TradeDSGE(table, variant=variant, horizon=30).solve(brexit)
    assert not failures(result)
    assert result.bilateral_trade.sel(exporter="GBR", importer="ROW").isnull().all()
    assert result.welfare_long_run.sel(outcome="hard", region="GBR") < -0.1


def test_a_barrier_on_no_trade_does_nothing(brexit):
    table = one_sector([[90, 0, 10], [0, 400, 30], [10, 30, 900]])
    assert abs(TradeDSGE(table, horizon=30).solve(brexit).consumption).max() < 1e-9


def test_a_world_of_two_regions(brexit, failures):
    table = one_sector([[90, 10], [10, 400]], regions=REGIONS[:2])
    result = TradeDSGE(table, horizon=30).solve(brexit)
    assert result.region.values.tolist() == REGIONS[:2]
    assert not failures(result)


@pytest.mark.parametrize("variant", STRUCTURES)
def test_another_pair_on_a_real_table(shared, variant, brexit, failures):
    table = bl.read_table(shared / "data/mrio/wiod2013_2011.npz")
    result = TradeDSGE(table, variant=variant).solve(brexit.replace(home="USA", partner="CHN"))
    assert not failures(result)
    assert result.region.values.tolist() == ["USA", "CHN", "ROW"]
    assert "chosen for the UK" in result.attrs["notes"]
    assert "welfare_realised_pounds" not in result


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            one_sector([[90, 5, 5], [5, 400, 30], [5, 30, 900]], 0.15),
            "variety_elasticity above 6.67",
        ),
        (one_sector([[90, 10, 0], [10, 400, 0], [0, 0, 900]]), "ROW exports nothing"),
    ],
)
def test_targets_that_a_table_cannot_meet(table, message, brexit):
    with pytest.raises(InputError, match=message):
        TradeDSGE(table).solve(brexit)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"sectors": 2}, "no export margin"),
        ({"armington_elasticity": "by_sector"}, "needs two sectors"),
        ({"armington_elasticity": 4, "trade_elasticity": 4}, "Give one"),
        ({"exit_rate": 0.8}, "at most 1 - export_participation"),
        ({"productivity_dispersion": [3, 3, 3]}, "at most 1.5"),
        ({"risk_aversoin": 3}, "Did you mean 'risk_aversion'"),
        ({"horizon": 3}, "horizon"),
        ({"variant": "autarchy"}, "Did you mean 'autarky'"),
    ],
)
def test_bad_parameters(settings, message, brexit):
    with pytest.raises(InputError, match=message):
        TradeDSGE(**settings).solve(brexit)


def test_a_region_too_open_for_the_papers_target_borrows_the_uks_dispersion(
    brexit, baseline, failures
):
    result = TradeDSGE(one_sector(VERY_OPEN), horizon=30).solve(brexit)
    ours, uks = (r.calibrated_productivity_dispersion[0].item() for r in (result, baseline))
    assert ours == pytest.approx(uks, abs=1e-3)
    assert "Exports are too large in GBR" in result.attrs["notes"]
    assert not failures(result)
    with pytest.raises(InputError, match=r"exporter_size_ratio = 3 cannot be met in GBR.*above 5"):
        TradeDSGE(one_sector(VERY_OPEN), exporter_size_ratio=3).solve(brexit)


def test_entry_that_feeds_on_itself_is_named_as_the_cause(brexit):
    with pytest.raises(ConvergenceError, match=r"armington_elasticity above 5.*unstable"):
        TradeDSGE(armington_elasticity=8).solve(brexit)


@pytest.mark.parametrize("variant", TradeDSGE.variants())
def test_a_model_is_rebuilt_from_its_parameters(variant):
    model = TradeDSGE(variant=variant, trade_elasticity=3)
    assert TradeDSGE(**model.parameters) == model == pickle.loads(pickle.dumps(model))


def test_unit_elasticities_lie_between_their_neighbours(brexit):
    hard = brexit.foreseen("hard")
    results = [
        TradeDSGE(armington_elasticity=ζ, risk_aversion=ζ).solve(hard) for ζ in (0.99, 1, 1.01)
    ]
    low, one, high = (result.welfare_realised.values for result in results)
    np.testing.assert_allclose(one, (low + high) / 2, atol=1e-3)
    assert "solved as 1.0001" in results[1].attrs["notes"]


def test_what_is_ignored_or_cut_short_is_said(brexit):
    wedged = brexit.replace(states=brexit.states | {"remain": State(wedge=Wedge(common_pct=-1))})
    notes = " ".join(notes_of(TradeDSGE(horizon=10, import_friction=5).solve(wedged)))
    for words in ("wedges are ignored", "import_friction", "raise `horizon`"):
        assert words in notes


def test_wedges_alone_give_nan():
    result = TradeDSGE().solve(bl.load_scenario("faccini2020"))
    assert result.welfare_long_run.isnull().all()
    assert "wedges only" in result.attrs["notes"]


def test_an_endless_hazard_is_cut_where_it_no_longer_matters(failures):
    model = TradeDSGE(variant="no_extensive_margin", horizon=30)
    endless, long = (model.solve(cancellation(0.5, until)) for until in ("forever", 2044))
    assert "The tree stops branching in 2033" in endless.attrs["notes"]
    assert "stops branching" not in long.attrs["notes"]
    assert not failures(endless)
    np.testing.assert_allclose(endless.welfare_expected, long.welfare_expected, atol=1e-4)


def test_repeated_reversals(failures):
    reform = cancellation(0.3, 2019)
    back = {"date": 2018, "until": 2020, "from": "cancelled", "to": {"reform": 0.2}}
    assert not failures(TradeDSGE(horizon=30).solve(reform.replace(events=[*reform.events, back])))


def test_too_much_foresight_is_refused_before_anything_is_solved(monkeypatch):
    monkeypatch.delattr(experiments, "Ledger")
    with pytest.raises(InputError, match=r"would need at least [\d,]+ more .* limit is 500,000"):
        TradeDSGE().solve(cancellation(0.001, "forever"))


@pytest.mark.parametrize("margin", ["dynamic", "static"])
def test_few_exporters_are_not_refused_over_a_ratio_that_was_not_set(margin, brexit, failures):
    usual = TradeDSGE(export_margin=margin, horizon=30)
    result = usual.replace(export_participation=0.1).solve(brexit)
    ours, uks = (
        r.calibrated_productivity_dispersion[0].item() for r in (result, usual.solve(brexit))
    )
    assert ours == pytest.approx(uks, abs=1e-3)
    assert not failures(result)


def test_an_announcement_moves_spending_but_not_what_is_produced():
    first_year = TradeDSGE().solve("tca").sel(region="GBR", outcome="tca").isel(year=0)
    assert first_year.gdp < -0.1
    assert abs(first_year.gdp_volume) < 0.02
