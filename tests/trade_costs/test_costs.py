import numpy as np
import pytest
from numpy.testing import assert_allclose

from brexitlab import InputError, Scenario, Table, load_scenario, read_table
from brexitlab.tables.regions import group_members
from brexitlab.trade_costs import average_costs, runnable
from brexitlab.trade_costs.parameters import Assumptions
from brexitlab.trade_costs.proof import uniform_costs_again
from brexitlab.trade_costs.rate_rows import TariffRate
from brexitlab.trade_costs.schedule import Schedule

REGIONS = ["GBR", "FRA", "DEU", "USA", "ROW"]
GBR, FRA, DEU, USA, ROW = range(5)
# Every user buys 81 of each product at home. Abroad it buys 1, but 3 from DEU.
_ORIGINS = np.where(np.eye(5), 81.0, np.array([1, 1, 3, 1, 1])[:, None])
TABLE = Table(
    np.kron(_ORIGINS, np.ones((2, 2))),
    np.kron(_ORIGINS, np.ones((2, 1))),
    regions=REGIONS,
    sectors=["TPEQ", "SERV"],
)


def barrier(importer="home", exporter="partner", **keys):
    return {"importer": importer, "exporter": exporter, **(keys or {"ntb_pct": 10})}


def scenario(*barriers, start=(), **more):
    states = {"now": {"barriers": start}, "then": {"barriers": barriers}}
    return Scenario(name="mine", announced=2020, start="now", states=states, **more)


def costs(*barriers, table=TABLE, **more):
    return Schedule(runnable(scenario(*barriers, **more), table)[0], table).costs["then"]


def pairs(values):
    return {tuple(pair) for pair in np.argwhere(values.any(axis=(1, 3))).tolist()}


def test_sales_at_home_are_never_touched():
    every = barrier("*", "*", ntb_pct=1, ntb_scale_pct=2, tariff_pct=3, tariff_level_pct=4)
    foreign = {(j, i) for j in range(5) for i in range(5) if i != j}
    assert all(pairs(values) == foreign for values in vars(costs(every)).values())


def test_the_later_entry_wins_key_by_key():
    found = costs(
        barrier(ntb_pct=10, tariff_pct=5), barrier(exporter="FRA", use="final", ntb_pct=0)
    )
    assert_allclose(found.ntb[GBR, 0, [FRA, DEU]], [[0.1, 0], [0.1, 0.1]])
    assert_allclose(found.tariff[GBR, :, [FRA, DEU]], 0.05)


def test_groups_lists_roles_and_both_ways():
    assert pairs(costs(barrier()).ntb) == {(GBR, FRA), (GBR, DEU)}
    assert pairs(costs(barrier(), home="FRA").ntb) == {(FRA, DEU)}
    both = barrier("usa", ["France", "GBR"], ntb_pct=1, both_ways=True)
    assert pairs(costs(both).ntb) == {(USA, FRA), (USA, GBR), (FRA, USA), (GBR, USA)}


def test_row_is_every_region_that_is_not_named():
    assert pairs(costs(barrier(exporter="ROW")).ntb) == {(GBR, USA), (GBR, ROW)}
    found = costs(barrier(exporter="USA", ntb_pct=3), barrier(exporter="ROW", ntb_pct=7))
    assert_allclose(found.ntb[GBR, 0, :, 0], [0, 0, 0, 0.03, 0.07])
    assert pairs(costs(barrier(), partner="ROW").ntb) == {(GBR, ROW)}


def test_all_the_members_stand_for_their_aggregate():
    found = costs(barrier(exporter=list(group_members("EU27"))), table=read_table())
    assert pairs(found.ntb) == {(0, 1)}


def test_levels_scales_and_points():
    start = [barrier("*", "*", tariff_level_pct="applied")]
    found = costs(
        barrier(exporter="FRA", tariff_level_pct="mfn"),
        barrier(exporter="DEU", tariff_scale_pct=-50, tariff_pct=1),
        barrier(exporter="USA", tariff_level_pct=0),
        start=start,
    )
    assert_allclose(100 * found.tariff[GBR, 0, :, 0], [0, 4.54, 4.33 / 2 + 1, 0, 4.33])
    assert_allclose(100 * found.tariff[GBR, 1, :, 0], [0, 0, 1, 0, 0])


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (barrier("GRB"), r"'mine': states.then.barriers\[1\].importer: .*Did you mean 'GBR'"),
        (barrier(exporter=["EU27", "EU72"]), r"barriers\[1\].exporter: unknown region 'EU72'"),
        (barrier(sector="servics", ntb_pct=1), r"barriers\[1\].sector: .*Did you mean 'services'"),
        (barrier(exporter="FRA"), "has FRA only as a part of EU27"),
        (barrier(exporter="USA"), "has no separate USA"),
        (barrier(tariff_level_pct=-60, tariff_pct=-60), "above -100%"),
    ],
)
def test_faults_are_named(entry, message):
    with pytest.raises(InputError, match=message):
        costs(entry, table=read_table())


def test_only_what_needs_a_missing_country_is_left_out():
    siameh = load_scenario("siameh2022")
    assert runnable(siameh, TABLE) == (siameh, ())
    narrowed, notes = runnable(siameh, read_table())
    assert narrowed.outcomes == ("soft", "hard")
    assert notes == ("Left out uk_usa and uk_eu_usa: the table has no separate USA.",)
    mistyped = siameh.replace(states={**siameh.states, "x": {"barriers": [barrier("UKK")]}})
    with pytest.raises(InputError, match="unknown region 'UKK'"):
        runnable(mistyped, read_table())


@pytest.mark.parametrize(
    ("entry", "note"),
    [
        (barrier(), "EU27 is without 25 of its members"),
        (barrier("GBR", "home"), "covers no trade"),
        (barrier(tariff_scale_pct=10), "those tariffs are zero"),
        (barrier("FRA", "DEU"), "inside the partner"),
        (barrier(exporter="FRA"), "replaced by uniform ones"),
    ],
)
def test_nothing_is_dropped_in_silence(entry, note):
    assert note in " ".join(average_costs(scenario(entry), TABLE).notes)


def test_a_uniform_barrier_is_its_own_average():
    average = average_costs(load_scenario("steinberg2017"), read_table())
    assert (average.regions, average.notes) == (("GBR", "EU27", "ROW"), ())
    assert_allclose(average.iceberg["hard"], [[0, 0.0653, 0], [0.0521, 0, 0], [0, 0, 0]])
    assert_allclose(average.tariff["hard"], [[0, 0.0358, 0], [0.0212, 0, 0], [0, 0, 0]])


def test_a_uniform_barrier_keeps_the_price_index_and_the_revenue():
    """DEU has 3/4 of the flow, goods half of that, and final demand a third: an eighth in all."""
    mine = scenario(barrier(exporter="DEU", sector="goods", use="final", ntb_pct=8, tariff_pct=16))
    uniform = average_costs(mine, TABLE, Assumptions(elasticities=5.0))
    iceberg, tariff = uniform.iceberg["then"][0, 1], uniform.tariff["then"][0, 1]
    taxed = (1.08 * 1.16) ** -4 / 8
    spending = ((1 + iceberg) * (1 + tariff)) ** -4
    assert_allclose(spending, 7 / 8 + taxed)
    assert_allclose(spending * tariff / (1 + tariff), taxed * 0.16 / 1.16)


def test_a_small_barrier_is_its_mean_whatever_the_elasticities():
    mine = scenario(barrier(sector="goods", ntb_pct=1e-3))
    uniform = average_costs(mine, TABLE, Assumptions(elasticities=(20.0, 2.0)))
    assert_allclose(uniform.iceberg["then"][0, 1], 0.5e-5, rtol=1e-3)


def test_a_prohibitive_tariff_raises_nothing():
    uniform = average_costs(
        scenario(barrier(exporter="FRA", tariff_pct=1e9)), TABLE, Assumptions(elasticities=100.0)
    )
    assert uniform.tariff["then"][0, 1] == 0
    assert_allclose(uniform.iceberg["then"][0, 1], 0.75 ** (-1 / 99) - 1)


@pytest.mark.parametrize("by_sector", [False, True])
@pytest.mark.parametrize("name", ["siameh2022", "what_happened", "steinberg2017_sectors"])
def test_the_second_route_gives_the_same_costs(name, by_sector):
    question, table = load_scenario(name), TABLE.replace(year=2022)
    rates = (TariffRate("GBR", "USA", "goods", 7.0, 9.0),)
    given = Assumptions(rates, 0.3, (3.0, 6.0))
    uniform = average_costs(question, table, given, by_sector=by_sector, apart=["DEU"])
    again = uniform_costs_again(question, table, given, uniform.members, by_sector=by_sector)
    assert uniform.regions == ("GBR", "rest of EU27", "ROW", "DEU")
    assert_allclose(again[0], list(uniform.iceberg.values()), atol=1e-11)
    assert_allclose(again[1], list(uniform.tariff.values()), atol=1e-11)
    assert_allclose(again[2], uniform.table_tariff, atol=1e-11)


def test_a_measured_effect_is_the_fall_in_the_flow_at_given_prices():
    mine = scenario(barrier(ntb_pct=50), barrier(trade_effect_pct=-20))
    ntb = Schedule(mine, TABLE, Assumptions(elasticities=(3.0, 6.0))).costs["then"].ntb
    assert_allclose((1 + ntb[GBR, :, FRA, 0]) ** -np.array([2, 5]), 0.8)


def test_a_state_that_drops_the_starts_barriers_is_warned_of():
    start = [barrier(exporter="USA")]
    dropped = scenario(barrier(), start=start)
    kept = dropped.replace(states={**dropped.states, "then": {"extends": "now"}})
    assert "repealed" in " ".join(Schedule(dropped, TABLE).notes)
    assert "repealed" not in " ".join(Schedule(kept, TABLE).notes)


def test_a_scaled_barrier_starts_from_the_implied_cost():
    """Imports of 1 against 81 at home imply d = 3 for services, so d' = 1 + 2 (1 + 0.8 * 0.25)."""
    mine = scenario(barrier(exporter="ROW", ntb_scale_pct=25))
    assert_allclose(
        average_costs(mine, TABLE, by_sector=True).iceberg["then"][0, 2, 1], 3.4 / 3 - 1
    )


def test_averages_are_changes_from_the_table_in_the_start_state_too():
    start = [barrier(ntb_pct=5, tariff_level_pct=10)]
    average = average_costs(scenario(barrier(tariff_level_pct=21), start=start), TABLE)
    assert_allclose([average.iceberg[state][0, 1] for state in ("now", "then")], [0.05, 0])
    assert_allclose([average.tariff[state][0, 1] for state in ("now", "then")], [0, 0.1])
