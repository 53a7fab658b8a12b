"""Expected values are from an independent implementation, at a trade elasticity of 4."""

import numpy as np
import pytest

import brexitlab as bl
from brexitlab import GVC


def uk(result, outcome="tca", name="welfare_long_run"):
    return result[name].sel(region="GBR", outcome=outcome)


@pytest.fixture(scope="module")
def happened():
    return bl.compare("what_happened")


@pytest.fixture(scope="module")
def later_table():
    return GVC().tables("what_happened")["tca"].replace(year=2022)


def test_the_ladder():
    ladder = bl.explain("what_happened")
    assert ladder["level"].values[:3] == pytest.approx([-0.631, -0.805, -1.185], abs=0.005)
    services = ladder.sel(step="services")
    assert [services["low"], services["high"]] == pytest.approx([-1.562, -0.410], abs=0.005)
    bloom = ladder.sel(estimate="GDP, 2025: Bloom et al. (2025)")
    assert bloom["not_explained_high"] + ladder["level"].sel(step="hours") == pytest.approx(-6)


def test_the_barriers_follow_the_elasticity_in_a_sweep():
    swept = bl.sweep("gvc", "what_happened", {"trade_elasticity": [2, 8]}, workers=1)
    assert uk(swept).values == pytest.approx([-1.562, -0.410], abs=0.005)


def test_on_the_world_table(shared):
    model = GVC(shared / "data/mrio/wiod2013_2011.npz", trade_elasticity=4)
    assert uk(model.solve("what_happened")) == pytest.approx(-0.882, abs=0.005)


@pytest.mark.parametrize("model", ["trade_dsge", "firms"])
def test_the_wait_matters(happened, model):
    assert abs(uk(happened, name="uncertainty_realised").sel(model=model)) > 1e-5
    foreseen = bl.run(model, bl.load_scenario("what_happened").foreseen("tca"))
    gap = uk(happened, name="investment").sel(model=model) - uk(foreseen, name="investment")
    assert abs(gap.sel(year=slice(2016, 2020))).max() > 0.05


def test_undoing_all_of_it_gives_back_what_was_lost():
    lost = GVC().solve("what_happened")["welfare_long_run"].sel(outcome="tca")
    gained = GVC().solve("what_next")["welfare_long_run"].sel(outcome="goods_and_services")
    np.testing.assert_allclose((1 + lost / 100) * (1 + gained / 100), 1, atol=1e-11)


@pytest.mark.parametrize("name", ["what_happened", "what_next"])
def test_a_later_table_does_not_count_the_barriers_twice(later_table, name, failures):
    before, after = GVC().solve(name), GVC(later_table).solve(name)
    for variable in ("welfare_long_run", "gdp_volume", "exports_to_partner_long_run"):
        np.testing.assert_allclose(after[variable], before[variable], atol=1e-8)
    assert not failures(after)


def test_a_table_of_no_known_year_gets_a_note(later_table):
    assert "year is not known" in GVC(later_table.replace(year=None)).solve("what_next").caveats


def test_published_estimates_stand_beside_the_outcome_that_they_are_for(happened):
    beside = bl.beside_published(happened).sel(estimate="GDP, 2025: Bloom et al. (2025)")
    np.testing.assert_array_equal(
        beside["modelled"], uk(happened, name="gdp_volume").sel(year=2025)
    )
    undone = bl.compare("what_next", ["gvc"])
    frontier = bl.beside_published(undone)
    assert frontier["high"].values.tolist() == [1.5, 2.2]
    ours = undone["gdp_volume_long_run"].sel(region="GBR")
    np.testing.assert_array_equal(frontier["modelled"].T, ours)
