import pickle
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy.optimize import fsolve

from brexitlab import ConvergenceError, InputError, Table, load, read_table
from brexitlab.gvc import GVC, aggregate_regions, winners_and_losers
from brexitlab.gvc.proof.conditions import conditions
from brexitlab.results import COMMON_VARIABLES, scenario_of

EVERYWHERE = {"importer": "*", "exporter": "*"}
ROUND_HOME = {"importer": "home", "exporter": "*", "both_ways": True}


def failures(result):
    return [name for name, (error, most) in conditions(result).items() if not error <= most]


def twins(import_share=0.2, value_added_share=1.0):
    """Two identical one-sector countries, each with a GDP of one."""
    origins = np.array([[1 - import_share, import_share], [import_share, 1 - import_share]])
    inputs = origins * (1 / value_added_share - 1)
    return Table(inputs, origins, regions=["GBR", "EU27"], sectors=["goods"])


def test_steinbergs_barriers_match_an_independent_implementation(result):
    welfare = result["welfare_long_run"].sel(region="GBR", outcome=["remain", "soft", "hard"])
    assert_allclose(welfare, [0, -0.330, -0.936], atol=0.002)
    assert result["investment"].isnull().all()
    assert not failures(result)


def test_the_economy_jumps_when_the_barriers_do(result):
    hard = result.sel(outcome="hard", region="GBR")
    assert not hard["consumption"].sel(year=slice(2018)).any()
    assert_allclose(hard["consumption"].sel(year=slice(2019, None)), hard["welfare_long_run"])


def test_welfare_over_time_has_its_closed_form(result):
    """With risk aversion 2 a consumption equivalent is a harmonic mean."""
    home = result.sel(region="GBR")
    soft, hard = 1 + home["welfare_long_run"].sel(outcome=["soft", "hard"]).values / 100

    def equivalent(years_away, inverse_consumption):
        weight = 1.02**-years_away
        return 1 / (1 - weight + weight * inverse_consumption)

    assert_allclose(
        home["welfare_realised"].sel(outcome="hard"), 100 * (equivalent(4, 1 / hard) - 1)
    )
    leave = equivalent(3, 0.5 / soft + 0.5 / hard)
    member = equivalent(4, 0.75 + 0.125 / soft + 0.125 / hard)
    assert_allclose(home["welfare_expected"], [100 * (member - 1), 100 * (leave - 1)])
    assert_allclose(
        home["uncertainty_expected"].sel(as_of="leave"),
        100 * (leave / equivalent(3, 2 / (soft + hard)) - 1),
    )


def test_a_tariff_war_between_twins_has_its_closed_form(shock):
    share, sigma, tariff = 0.2, 4.0, 0.3
    solved = GVC(twins(share), armington_elasticity=sigma).solve(
        shock(EVERYWHERE | {"tariff_pct": 100 * tariff})
    )
    index = 1 - share + share * (1 + tariff) ** (1 - sigma)
    revenue_share = tariff * share * (1 + tariff) ** -sigma / index
    income = 1 / (1 - revenue_share)
    assert_allclose(solved["welfare_long_run"], 100 * (income * index ** (1 / (sigma - 1)) - 1))
    assert_allclose(solved["tariff_revenue_long_run"], 100 * (income - 1))


@pytest.mark.parametrize("ntb_pct", [1e5, 1e12, 1e200])
def test_autarky_costs_the_gains_from_trade(shock, ntb_pct):
    solved = GVC(twins(0.2, 0.5)).solve(shock(EVERYWHERE | {"ntb_pct": ntb_pct}))
    assert_allclose(solved["welfare_long_run"], 100 * (0.8 ** (1 / (4 * 0.5)) - 1))


def test_a_small_iceberg_cost_loses_the_world_that_part_of_the_flow(shock, random_table):
    barrier = {"importer": "GBR", "exporter": "USA", "sector": "EMCH", "ntb_pct": 1e-3}
    solved = GVC(random_table()).solve(shock(barrier))
    gain = (solved["welfare_long_run"] / 100 * solved["baseline_consumption"]).sum()
    flow = solved["baseline_sector_trade"].sel(exporter="USA", importer="GBR", sector="EMCH")
    assert_allclose(gain, -1e-5 * flow, rtol=1e-3)


def test_it_agrees_with_the_papers_model_solved_in_levels(shock, random_table):
    """Calibrated iceberg costs, baseline tariffs, deficits, a scaled barrier and a new tariff."""
    table, sigma, n, s = random_table(), np.array([8.11, 3.27, 5.0]), 4, 3
    flows = np.concatenate(
        [table.intermediate.reshape(n, s, n, s), table.final.reshape(n, s, n, 1)], axis=3
    )  # exporter, product, importer, user
    abroad = (1 - np.eye(n))[:, None, :, None]
    power = (1 - sigma)[:, None, None]
    old_tariff = 0.1 * abroad
    paid = flows * (1 + old_tariff)
    iceberg = (paid / np.einsum("iriu->riu", paid)) ** (1 / power) / (1 + old_tariff)
    assert iceberg.min() >= 1
    output, spending = flows.sum(axis=(2, 3)), paid[..., -1].sum(axis=(0, 1))
    shares = paid.sum(axis=0) / np.column_stack([output, spending])
    labour_share = 1 - shares.sum(axis=0)[:, :-1]
    labour = (labour_share * output).sum(axis=1)
    deficit = flows.sum(axis=(0, 1, 3)) - output.sum(axis=1)
    old_index = ((iceberg * (1 + old_tariff)) ** power).sum(axis=0) ** (1 / power)

    tariff = np.broadcast_to(old_tariff, flows.shape).copy()
    tariff[1, :, 0] = 0.1 * 1.5 + 0.07
    iceberg[0] = 1 + (iceberg[0] - 1) * (1 + 0.8 * 0.2)

    def economy(unknowns):
        wage, income, price, sales = np.split(np.exp(unknowns), [n, 2 * n, 2 * n + n * s])
        price, sales, income = price.reshape(n, s), sales.reshape(n, s) * output, income * spending
        weight = (price[..., None, None] * iceberg * (1 + tariff)) ** power
        cost = ((weight.sum(axis=0) ** (1 / power) / old_index) ** shares).prod(axis=0)
        bought = weight / weight.sum(axis=0) * shares * np.column_stack([sales, income])
        receipts = bought / (1 + tariff)
        revenue = (bought - receipts).sum(axis=(0, 1, 3))
        ratios = [
            wage[:, None] ** labour_share * cost[:, :-1] / price,
            receipts.sum(axis=(2, 3)) / sales,
            (wage * labour + revenue + deficit) / income,
            ((labour_share * sales).sum(axis=1) / (wage * labour))[1:],
            wage @ labour / labour.sum(),
        ]
        return np.log(np.concatenate([np.ravel(r) for r in ratios])), income / spending / cost[
            :, -1
        ]

    root = fsolve(lambda unknowns: economy(unknowns)[0], np.zeros(2 * n * (s + 1)), xtol=1e-12)
    scenario = shock(
        {"importer": "*", "exporter": "GBR", "ntb_scale_pct": 20},
        {"importer": "GBR", "exporter": "DEU", "tariff_scale_pct": 50, "tariff_pct": 7},
        before=[EVERYWHERE | {"tariff_level_pct": 10}],
    )
    solved = GVC(table, deficits="fixed").solve(scenario)
    assert_allclose(solved["welfare_long_run"][0], 100 * (economy(root)[1] - 1), atol=1e-8)


@pytest.mark.parametrize("deficits", ["ras", "fixed", "zero"])
def test_each_treatment_of_deficits(deficits, steinberg, random_table):
    table = random_table()
    solved = GVC(table, deficits=deficits).solve(steinberg)
    trade = solved["baseline_bilateral_trade"].values
    in_table = table.final.sum(axis=0) - table.value_added.reshape(4, 3).sum(axis=1)
    assert abs(in_table).min() > 0.1
    expected = in_table if deficits == "fixed" else 0
    assert_allclose(trade.sum(axis=0) - trade.sum(axis=1), expected, atol=1e-8)
    keeps_output = np.allclose(solved["baseline_output"].values.ravel(), table.output)
    assert keeps_output == (deficits != "zero")
    assert not solved["welfare_long_run"].sel(outcome="remain").any()
    assert not failures(solved)


def test_undoing_barriers_undoes_their_effect(steinberg, result):
    states = {name: steinberg.states[name] for name in ("hard", "member")}
    back = GVC().solve(steinberg.replace(start="hard", states=states, events=[]))
    there = 1 + result["welfare_long_run"].sel(outcome="hard") / 100
    assert_allclose(there * (1 + back["welfare_long_run"][0] / 100), 1, rtol=1e-12)


def test_the_tables_after_a_shock_are_the_solutions_flows(siameh, random_table):
    model = GVC(random_table())
    solved, tables = model.solve(siameh), model.tables(siameh)
    assert_allclose(tables["member"].intermediate, random_table().balance().intermediate)
    growth = (tables["hard"].output / tables["member"].output).reshape(4, 3)
    assert_allclose(100 * (growth - 1), solved["value_added_long_run"].sel(outcome="hard"))


def test_implied_iceberg_costs(shock):
    """Twins that import a fifth: d^-4 = 1/4, less what a tariff explains."""
    model, flow = GVC(twins(0.2, 0.5)), {"importer": "GBR", "exporter": "EU27"}
    assert_allclose(model.iceberg_costs(shock()).sel(flow), 4**0.25)
    taxed = model.iceberg_costs(shock(before=[EVERYWHERE | {"tariff_level_pct": 10}]))
    assert_allclose(taxed.sel(flow), (4 / 1.1) ** 0.25 / 1.1)
    assert_allclose(GVC(twins(0.7, 0.5)).iceberg_costs(shock()), 1)


def test_outcomes_that_need_the_usa_are_left_out_with_a_note(siameh):
    solved = GVC().solve(siameh)
    assert list(solved["outcome"]) == ["soft", "hard"]
    assert "Left out uk_usa and uk_eu_usa" in solved.attrs["notes"]
    assert not failures(solved)


def test_an_empty_sector_and_one_whose_tariffs_exceed_its_value_added(shock, random_table):
    table = random_table()
    inputs, final = table.intermediate.copy(), table.final.copy()
    inputs[0], inputs[:, 0], final[0] = 0, 0, 0
    inputs[6, 4] += table.value_added[4]
    solved = GVC(
        table.replace(intermediate=inputs, final=final), tariffs=[("*", "*", "*", 20)]
    ).solve(shock(ROUND_HOME | {"ntb_pct": 30}))
    assert not failures(solved)
    assert solved["baseline_value_added"].min() == 0
    assert "exceed value added in DEU_EMCH" in solved.attrs["notes"]


def test_a_surplus_that_cannot_be_earned_is_no_equilibrium(shock):
    table = Table(np.zeros((2, 2)), [[1, 9], [0.1, 10]], regions=["GBR", "EU27"], sectors=["goods"])
    with pytest.raises(
        ConvergenceError, match=r"state 'after'.*worst equation is .* in (GBR|EU27)"
    ):
        GVC(table, deficits="fixed").solve(shock(EVERYWHERE | {"ntb_pct": 1000}))


def test_a_region_that_only_imports_needs_its_deficit(shock):
    final = np.array([[4, 1, 1], [1, 4, 0], [0, 0, 3]])
    table = Table(final / 2, final, regions=["GBR", "EU27", "ROW"], sectors=["goods"])
    scenario = shock(EVERYWHERE | {"ntb_pct": 20})
    assert not failures(GVC(table, deficits="fixed").solve(scenario))
    with pytest.raises(InputError, match="ROW can never balance"):
        GVC(table).solve(scenario)


def test_wedges_alone_give_nan_and_a_note():
    solved = GVC().solve("faccini2020")
    assert aggregate_regions(solved)["welfare_long_run"].isnull().all()
    assert "wedges" in solved.attrs["notes"]


class TestParameters:
    def test_both_conventions_and_every_form_agree(self, steinberg):
        models = [
            GVC(armington_elasticity=[7, 3]),
            GVC(armington_elasticity=np.array([7.0, 3.0])),
            GVC(armington_elasticity={"services": 3, "*": 7}),
            GVC(trade_elasticity={"Goods": 6, "services": 2}),
            GVC(armington_elasticity=9).replace(trade_elasticity=(6, 2)),
        ]
        for model in models:
            assert list(model.solve(steinberg)["armington_elasticity"]) == [7, 3]

    def test_the_default_is_table_1(self, steinberg, random_table):
        solved = GVC(random_table()).solve(steinberg)
        assert list(solved["armington_elasticity"]) == [8.11, 3.27, 5]

    def test_a_model_is_rebuilt_from_its_parameters(self):
        model = GVC(read_table(), trade_elasticity={"goods": 3}, tariffs=[("GBR", "*", "goods", 4)])
        assert GVC(model.table, **model.parameters) == model == pickle.loads(pickle.dumps(model))

    @pytest.mark.parametrize(
        ("parameters", "message"),
        [
            ({"armington_elasticity": 1}, "above 1"),
            ({"armington_elasticity": float("nan")}, "above 1"),
            ({"armington_elasticity": True}, "armington_elasticity"),
            ({"armington_elasticity": {"goods": 0.5}}, "for goods"),
            ({"armington_elasticity": [3, 4, 5]}, "3 values.*2 sectors"),
            ({"armington_elasticity": {"gods": 3}}, "armington_elasticity.*Did you mean 'goods'"),
            ({"armington_elasticity": 5, "trade_elasticity": 4}, "both set"),
            ({"armington_elasticty": 5}, "Did you mean 'armington_elasticity'"),
            ({"deficits": "none"}, "'ras', 'fixed' or 'zero'"),
            ({"tariffs": 5}, "tariffs: give a file"),
            ({"tariffs": [("GBR", "ROW", "*", -100)]}, "above -100"),
            ({"tariffs": [("JPN", "USA", "*", 5)]}, "no row is about"),
        ],
    )
    def test_bad_values_are_named(self, parameters, message, steinberg):
        with pytest.raises(InputError, match=message):
            GVC(**parameters).solve(steinberg)


class TestRegions:
    def test_halves_of_the_partner_add_up_to_the_whole(self, steinberg, result):
        """The built-in EU27 as two regions, which buy from each other in proportion to size."""
        table = read_table().balance()
        parts = np.array([[1, 0, 0], [0, 0.3, 0], [0, 0.7, 0], [0, 0, 1]])
        lines = np.kron(parts, np.eye(2))
        split = Table(
            lines @ table.intermediate @ lines.T,
            lines @ table.final @ parts.T,
            regions=["GBR", "FRA", "DEU", "ROW"],
            sectors=table.sectors,
        )
        grouped = aggregate_regions(GVC(split).solve(steinberg))
        xr.testing.assert_allclose(grouped, result[list(COMMON_VARIABLES)], atol=1e-8)

    def test_a_group_is_weighted_by_consumption(self, result):
        world = aggregate_regions(result, {"world": "*"})["welfare_long_run"].sel(region="world")
        mean = result["welfare_long_run"].weighted(result["baseline_consumption"]).mean("region")
        assert_allclose(world, mean, atol=1e-12)
        with pytest.raises(InputError, match="Did you mean 'GBR'"):
            aggregate_regions(result, {"isles": ["GBX"]})
        with pytest.raises(InputError, match="whole gvc result"):
            aggregate_regions(result.sel(outcome=["hard"]))

    def test_winners_and_losers(self, result):
        assert list(winners_and_losers(result, "hard", count=1).index) == ["ROW", "GBR"]
        worst = winners_and_losers(result, "hard", "bilateral_trade_long_run").index[-1]
        assert set(worst) == {"GBR", "EU27"}
        with pytest.raises(InputError, match="Did you mean 'hard'"):
            winners_and_losers(result, "herd")


class TestWIOD:
    def test_it_matches_an_independent_implementation(self, wiod, steinberg):
        solved = GVC(wiod, armington_elasticity=5).solve(steinberg)
        assert solved.sizes["region"] == 41
        welfare = solved["welfare_long_run"].sel(region="GBR", outcome=["soft", "hard"])
        assert_allclose(welfare, [-0.36, -1.03], atol=0.005)
        assert list(winners_and_losers(solved, "hard").index[-2:]) == ["IRL", "GBR"]

    def test_all_four_scenarios_solve(self, wiod, siameh):
        solved = GVC(wiod).solve(siameh)
        assert list(solved["outcome"]) == ["soft", "hard", "uk_usa", "uk_eu_usa"]
        assert not failures(solved)

    @pytest.mark.parametrize("key", ["ntb_pct", "tariff_pct"])
    def test_a_prohibitive_barrier_solves(self, wiod, shock, key):
        solved = GVC(wiod).solve(shock(ROUND_HOME | {key: 1e5}))
        assert solved["exports"].sel(region="GBR").max() < -99
        assert not failures(solved)


def test_a_tariff_raises_real_income_but_lowers_gdp_at_baseline_prices(shock):
    result = GVC().solve(shock({"importer": "home", "exporter": "*", "tariff_pct": 10}))
    home = result.sel(region="GBR", outcome="after")
    assert home["gdp_long_run"] > 0.9
    assert_allclose(home["gdp_volume_long_run"], -0.12, atol=0.01)


def test_trade_with_the_partner_is_that_of_the_new_table(steinberg, random_table):
    model = GVC(random_table(("GBR", "DEU", "FRA", "ROW")))
    solved, tables = model.solve(steinberg).sel(outcome="hard"), model.tables(steinberg)
    old, new = (
        (table.intermediate.reshape(4, 3, 4, 3).sum(axis=3) + table.final.reshape(4, 3, 4))
        for table in (tables["member"], tables["hard"])
    )
    new /= 1 + solved["price_long_run"].to_numpy()[..., None] / 100
    for name, flows in {"exports_to": np.s_[0, :, 1:3], "imports_from": np.s_[1:3, :, 0]}.items():
        change = 100 * (new[flows].sum() / old[flows].sum() - 1)
        assert_allclose(solved[f"{name}_partner_long_run"], change)


def test_a_result_of_the_first_format_is_added_up_with_the_newer_variables():
    old = load(Path(__file__).parents[1] / "formats/v1/gvc.nc")
    again = GVC().solve(scenario_of(old))
    for name in COMMON_VARIABLES:
        assert_allclose(aggregate_regions(old)[name], again[name], atol=1e-8)
