"""Countries that are solved apart."""

import numpy as np
import pytest

import brexitlab as bl
from brexitlab.errors import InputError
from brexitlab.results import COMMON_VARIABLES
from brexitlab.tables import Table
from brexitlab.trade_dsge import TradeDSGE, model
from brexitlab.trade_dsge.reporting.regions import whole_groups
from brexitlab.trade_dsge.solver import experiments


def test_the_independent_trial_on_wiod(shared, brexit, failures):
    """The trial took each row's sales as its output, which in Ireland is 0.3% less."""
    table = bl.read_table(shared / "data/mrio/wiod2013_2011.npz").replace(output=None)
    result = TradeDSGE(table, regions="IRL, DEU,USA", productivity_dispersion=0.35).solve(brexit)
    ours = result.welfare_realised.sel(
        outcome=["soft", "hard"], region=["GBR", "IRL", "DEU", "USA"]
    )
    theirs = [[-0.399, -0.539, -0.050, 0.004], [-1.121, -1.661, -0.157, 0.014]]
    np.testing.assert_allclose(ours, theirs, atol=1e-3)
    assert not failures(result)


@pytest.mark.parametrize(
    "settings",
    [
        {"variant": "no_extensive_margin"},
        {"variant": "multi_sector"},
        {"variant": "multi_sector", "accounting": "published"},
    ],
)
def test_splitting_a_region_into_halves_changes_nothing(settings):
    whole = bl.read_table().aggregate(sectors="goods_services")
    regions, weights = np.array([0, 1, 2, 1]), np.array([1, 0.5, 1, 0.5])
    lines, shares = (2 * regions[:, None] + [0, 1]).ravel(), weights.repeat(2)
    halves = Table(
        np.outer(shares, shares) * whole.intermediate[np.ix_(lines, lines)],
        np.outer(shares, weights) * whole.final_by_region[np.ix_(lines, regions)],
        output=shares * whole.output[lines],
        regions=["GBR", "FRA", "ROW", "DEU"],
        sectors=whole.sectors,
    )
    scenario = bl.load_scenario("steinberg2017_sectors")
    three = TradeDSGE(whole, horizon=20, **settings).solve(scenario)
    four = TradeDSGE(halves, horizon=20, regions=["Germany"], **settings).solve(scenario)
    assert four.region.values.tolist() == ["GBR", "rest of EU27", "ROW", "DEU"]
    grouped = whole_groups(four)
    assert grouped.region.values.tolist() == ["GBR", "EU27", "ROW", "DEU"]
    for name in COMMON_VARIABLES:
        np.testing.assert_allclose(grouped.isel(region=[0, 1, 2])[name], three[name], atol=1e-7)
    np.testing.assert_allclose(four.consumption[:, 3], three.consumption[:, 1], atol=1e-7)


def test_a_side_whose_members_are_all_named(world, brexit, failures):
    settings = {"variant": "no_extensive_margin", "horizon": 20}
    one, other = (
        TradeDSGE(world, regions=names, **settings).solve(brexit)
        for names in (["IRL", "USA"], ["CHN", "DEU", "USA", "IRL"])
    )
    assert other.region.values.tolist() == ["GBR", "CHN", "DEU", "USA", "IRL"]
    assert not failures(other)
    for name, values in whole_groups(one).items():
        np.testing.assert_allclose(
            whole_groups(other).reindex_like(values)[name], values, atol=1e-7
        )


def test_parameters_by_region(world, brexit):
    def calibrated(name, **settings):
        return model.prepare(
            TradeDSGE(world, regions="IRL,USA", **settings), brexit
        ).calibration.values[name]

    def σ(given):
        return calibrated("profit_dispersion", productivity_dispersion=given) / 4

    assert σ(0.3) == pytest.approx([0.3] * 5)
    assert σ([0.3, 0.4, 0.5]) == pytest.approx([0.3, 0.4, 0.5, 0.4, 0.5])
    assert σ({"Ireland": 0.6, "partner": 0.4, "rest of ROW": 0.2}) == pytest.approx(
        [σ(None)[0], 0.4, 0.2, 0.6, σ(None)[4]]
    )
    shares = calibrated("base_participation", export_participation=[0.2, 0.3, 0.4, 0.5, 0.6, 0.7])
    assert shares[:, 3] == pytest.approx([0.4, 0.45, 0.5, 0, 0.5])
    shares = calibrated("base_participation", export_participation={"USA": 0.4})
    assert shares[0, 1:] == pytest.approx([0.25, 0.25, 0.25, 0.4])
    ζ = calibrated("source_elasticity", variant="multi_sector", sector_elasticities={"IRL": 9})
    assert ζ[:, 0, 0] == pytest.approx([7.6, 7.5, 6.6, 9, 6.6])


@pytest.mark.parametrize(
    "settings",
    [
        {"productivity_dispersion": {"IRL": 0.5}, "export_participation": {"home": 0.3}},
        {
            "variant": "multi_sector",
            "accounting": "published",
            "initial_foreign_assets": {"IRL": -0.5},
            "investment_fractions": {"IRL": [0.3, 0.2], "ROW": 0.25},
            "sector_elasticities": 4,
        },
    ],
)
def test_mappings_are_proved_and_rebuilt(world, brexit, settings, failures):
    one = TradeDSGE(world, regions=["IRL"], horizon=20, **settings)
    assert TradeDSGE(world, **one.parameters) == one
    assert not failures(one.solve(brexit))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"regions": ["Irland"]}, "Did you mean 'Ireland'"),
        ({"regions": ["FRA"]}, "no separate France"),
        ({"productivity_dispersion": {"IRL": 0.3}}, "IRL is not solved apart. Add it to `regions`"),
        ({"productivity_dispersion": {"Germny": 0.3}}, "productivity_dispersion: .*'Germany'"),
        ({"productivity_dispersion": {"GBR": -1}}, "dispersion.GBR: should be greater than 0"),
        ({"productivity_dispersion": [0.3] * 4}, "at most 3 items"),
    ],
)
def test_bad_names_and_values(world, brexit, settings, message):
    with pytest.raises(InputError, match=message):
        TradeDSGE(world, **settings).solve(brexit)


def test_a_group_on_both_sides_is_refused(world, brexit):
    with pytest.raises(InputError, match="EU27 lies partly in the partner DEU"):
        TradeDSGE(world, regions=["EU27"]).solve(brexit.replace(partner="DEU"))


def test_too_many_regions_are_refused_before_anything_is_calibrated(brexit, monkeypatch):
    names = ["GBR", "EU27", *(f"R{k}" for k in range(11))]
    table = Table(np.ones((13, 13)), np.ones((13, 13)), regions=names, sectors=["goods"])
    monkeypatch.delattr(model, "average_costs")
    with pytest.raises(InputError, match=r"make 13 .* at most 12. Name at most 9"):
        TradeDSGE(table, regions=names[3:]).solve(brexit)


def test_a_tree_too_large_for_its_regions_is_refused_with_what_would_fit(monkeypatch):
    names = ["GBR", "EU27", *(f"R{k}" for k in range(10))]
    flows = np.ones((12, 12)) + 90 * np.eye(12)
    table = Table(flows, flows, regions=names, sectors=["goods"])
    reform = bl.load_scenario("steinberg2017_reform4")
    long = reform.replace(events=[reform.events[0], reform.events[1].replace(until=2050)])
    monkeypatch.delattr(experiments, "Ledger")
    with pytest.raises(InputError, match=r"With 12 regions the limits are .* Name \d fewer"):
        TradeDSGE(table, regions=names[3:]).solve(long)


def test_whole_groups_of_any_result(world, baseline):
    assert whole_groups(baseline).equals(baseline[list(COMMON_VARIABLES)])
    old = whole_groups(baseline.drop_vars("gdp_volume"))
    assert old.gdp_volume.isnull().all()
    nothing = whole_groups(TradeDSGE(world, regions="Ireland").solve("faccini2020"))
    assert nothing.region.values.tolist() == ["GBR", "EU27", "ROW", "IRL"]
    assert nothing.welfare_long_run.isnull().all()


def test_the_long_run_alone_is_that_of_the_whole_answer(world, brexit):
    one = TradeDSGE(world, regions=["IRL"], horizon=20)
    light, whole = whole_groups(one._long_run(brexit)), whole_groups(one.solve(brexit))
    for name in COMMON_VARIABLES:
        if name.endswith("_long_run"):
            np.testing.assert_allclose(light[name], whole[name], atol=1e-9)
