import logging

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import brexitlab as bl
from brexitlab.gvc import GVC, aggregate_regions
from brexitlab.gvc.solver import dynamic
from brexitlab.results import COMMON_VARIABLES, notes_of
from brexitlab.trade_dsge import TradeDSGE

BREXITS = ["soft", "hard"]
BORDER = {"importer": "home", "exporter": "partner", "both_ways": True}
MEASURES = ["real_income_long_run", "capital_long_run", "welfare_long_run", "welfare_realised"]
CHANGES = [name for name in COMMON_VARIABLES if name != "probability"]


def assert_alike(one, other, names=CHANGES, atol=1e-6):
    xr.testing.assert_allclose(one[names], other[names], atol=atol, rtol=0)


def test_it_matches_an_independent_implementation(capital_result):
    home = capital_result.sel(region="GBR", outcome=BREXITS)
    trial = [[-0.485, -1.539], [-0.485, -1.881], [-0.485, -1.424], [-0.401, -1.133]]
    assert_allclose(home[MEASURES].to_array(), trial, atol=0.001)
    assert_allclose(home["uncertainty_realised"], [-0.00014, 0.00033], atol=1e-5)
    investment = home["investment"].sel(outcome="hard", year=slice(2015, 2020))
    assert_allclose(investment, [0.166, 0.712, 0.770, 0.831, -1.583, -1.598], atol=0.001)
    assert "in no paper" in capital_result.attrs["notes"]


def test_it_matches_the_same_implementation_on_the_whole_of_wiod(wiod, steinberg, failures):
    solved = GVC(wiod, variant="capital", armington_elasticity=5).solve(steinberg)
    trial = {
        "GBR": [[-0.528, -1.695], [-0.528, -2.074], [-0.528, -1.569], [-0.437, -1.248]],
        "IRL": [[-0.506, -1.523], [-0.506, -1.969], [-0.506, -1.374], [-0.423, -1.091]],
        "DEU": [[-0.061, -0.204], [-0.061, -0.244], [-0.061, -0.191], [-0.050, -0.151]],
    }
    for region, values in trial.items():
        assert_allclose(
            solved[MEASURES].sel(region=region, outcome=BREXITS).to_array(), values, atol=0.01
        )
    assert not failures(solved)


@pytest.mark.parametrize("deficits", ["ras", "fixed", "zero"])
def test_without_a_capital_share_it_is_the_static_model(deficits, steinberg, random_table):
    model = GVC(random_table(), variant="capital", capital_share=1e-10, deficits=deficits)
    model = model.replace(tariffs=[("*", "*", "goods", 8)])
    static = model.static().solve(steinberg)
    solved = model.solve(steinberg).sel(year=static["year"])
    shared = [name for name in static.data_vars if name != "investment"]
    assert_alike(solved, static, shared)


def test_long_run_income_is_the_static_formula_to_a_power(shock, random_table):
    """f^(-1/e) m^(-(1-b)/(e b)), for the changes f and m in the home shares, to 1/(1 - alpha)."""
    model = GVC(random_table().aggregate(sectors="all"), variant="capital", capital_share=0.4)
    scenario = shock({"importer": "home", "exporter": "*", "both_ways": True, "ntb_pct": 40})
    before, after = model.tables(scenario).values()
    f, m = (
        np.diag(new) / new.sum(axis=0) * old.sum(axis=0) / np.diag(old)
        for old, new in [(before.final, after.final), (before.intermediate, after.intermediate)]
    )
    b = before.value_added / before.output
    formula = (f ** (-1 / 4) * m ** (-(1 - b) / (4 * b))) ** (1 / 0.6)
    assert_allclose(model.solve(scenario)["real_income_long_run"][0], 100 * (formula - 1))


def test_brock_and_mirmans_households_save_a_fixed_share_whatever_they_expect(steinberg):
    model = GVC(variant="capital", depreciation=1, investment_curvature=1, risk_aversion=1)
    states = steinberg.states | {"hard": {"barriers": [BORDER | {"ntb_pct": 60}]}}
    solved = model.solve(steinberg.replace(states=states)).sel(year=slice(2050))
    assert solved["gdp"].min() < -1
    assert_allclose(solved["investment"], solved["gdp"], atol=1e-6)
    assert_allclose(solved["capital"][..., 1:], solved["investment"][..., :-1], atol=1e-9)
    assert_allclose(solved["uncertainty_realised"], 0, atol=1e-7)


def test_with_one_sector_it_is_near_the_dsge_without_its_extras(steinberg):
    table = bl.read_table().aggregate(sectors="all")
    bare = {"financial_markets": "autarky", "export_margin": "none", "variety_elasticity": 100}
    ours, theirs = (
        model.solve(steinberg)["welfare_realised"].sel(region="GBR", outcome=BREXITS)
        for model in (GVC(table, variant="capital"), TradeDSGE(armington_elasticity=5, **bare))
    )
    assert_allclose(ours, [-0.344, -0.915], atol=0.001)
    assert_allclose(ours, theirs, rtol=0.03)


def test_a_table_that_contains_a_later_state_gives_the_same_answer(steinberg, capital_result):
    later = GVC(variant="capital").tables(steinberg)["hard"].replace(year=2030)
    hard = steinberg.states["hard"].replace(in_tables_from=2025)
    scenario = steinberg.replace(states=steinberg.states | {"hard": hard})
    assert_alike(GVC(later, variant="capital", deficits="fixed").solve(scenario), capital_result)


def test_a_start_with_barriers_is_a_long_run_from_which_they_can_be_lifted(shock, failures):
    barrier, model = BORDER | {"ntb_pct": 10, "tariff_pct": 5}, GVC(variant="capital")
    assert_allclose(model.solve(shock(barrier, before=[barrier]))["investment"], 0, atol=1e-7)
    raised, lifted = (model.solve(s) for s in (shock(barrier), shock(before=[barrier])))
    for name in ("capital_long_run", "welfare_long_run"):
        assert_allclose((1 + raised[name] / 100) * (1 + lifted[name] / 100), 1)
    assert_allclose(lifted["capital"].isel(year=0), 0, atol=1e-9)
    assert not failures(lifted)


def test_paths_by_sector_lead_to_their_long_run(steinberg):
    solved = GVC(variant="capital", horizon=400).solve(steinberg)
    for name in ("output", "capital", "real_wage", "gdp", "gdp_volume", "consumption"):
        assert_allclose(solved[name].isel(year=-1), solved[f"{name}_long_run"], atol=1e-4)


def test_two_equal_halves_of_a_region_add_up_to_the_whole(steinberg, capital_result):
    table = bl.read_table().balance()
    regions = np.array([[1, 0, 0], [0, 0.5, 0], [0, 0.5, 0], [0, 0, 1]])
    lines = np.kron(regions, np.eye(2))
    split = bl.Table(
        lines @ table.intermediate @ lines.T,
        lines @ table.final_by_region @ regions.T,
        regions=["GBR", "DEU", "FRA", "ROW"],
        sectors=table.sectors,
    )
    assert_alike(aggregate_regions(GVC(split, variant="capital").solve(steinberg)), capital_result)


def test_an_endless_hazard(failures):
    solved = GVC(variant="capital").solve("what_happened")
    assert solved.sizes["tree_node"] > 1000
    assert not failures(solved)


def test_too_many_nodes_for_the_table_are_refused_with_what_would_fit(random_table, monkeypatch):
    regions = ["GBR", "EU27", *(f"R{number}" for number in range(58))]
    table = random_table(regions, [f"S{number}" for number in range(45)])
    table = table.replace(sector_kinds=["goods", "SERV", "AG"] * 15)
    monkeypatch.delattr(bl.Table, "balance")  # which must not be reached
    with pytest.raises(bl.InputError, match=r"nodes .* at most \d+ regions or \d+ sectors"):
        GVC(table, variant="capital").solve("what_happened")


def test_a_long_solve_shows_its_progress(steinberg, caplog, monkeypatch):
    monkeypatch.setattr(dynamic, "_WORTH_REPORTING", 0)
    with caplog.at_level(logging.INFO, "brexitlab"):
        GVC(variant="capital").solve(steinberg)
    assert "round 2" in caplog.text


def test_a_path_that_was_not_found_is_an_error(steinberg, monkeypatch):
    monkeypatch.setattr(dynamic, "MOST_ROUNDS", 1)
    with pytest.raises(bl.ConvergenceError, match="no path of capital"):
        GVC(variant="capital").solve(steinberg)


def test_a_horizon_too_short_to_settle_is_a_caveat(steinberg, capital_result):
    assert "horizon" in GVC(variant="capital", horizon=10).solve(steinberg).attrs["caveats"]
    assert "horizon" not in capital_result.attrs["notes"]


def test_the_static_model_keeps_what_it_can_use(steinberg, random_table):
    shared = {"table": random_table(), "trade_elasticity": 3, "risk_aversion": 1}
    assert GVC(variant="capital", depreciation=0.1, **shared).static() == GVC(**shared)
    assert GVC().variant == "static"
    assert "depreciation" in notes_of(GVC(depreciation=0.1).solve(steinberg))[-1]
