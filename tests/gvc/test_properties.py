import numpy as np
import xarray as xr
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import brexitlab as bl
from brexitlab.gvc import GVC, measures
from brexitlab.results import COMMON_VARIABLES
from brexitlab.testing import assert_contract, gvc_models, scenarios, tables

barriers = scenarios(wedges=False)
elasticities = st.floats(1.5, 30)


def assert_alike(one, other):
    names = list(COMMON_VARIABLES)
    xr.testing.assert_allclose(one[names], other[names], atol=1e-6, rtol=0)


def mapped(table, lines, regions_map, **labels):
    """The table with its lines and its final buyers recombined by two matrices."""
    flows = lines @ table.intermediate @ lines.T, lines @ table.final_by_region @ regions_map.T
    return bl.Table(*flows, **{"regions": table.regions, "sectors": table.sectors} | labels)


@given(gvc_models(), barriers)
def test_the_common_contract(model, scenario):
    assert_contract(model, scenario)


@settings(max_examples=max(settings().max_examples // 3, 3))
@given(gvc_models(variant="capital"), barriers)
def test_the_common_contract_with_capital(model, scenario):
    assert_contract(model, scenario)


@given(gvc_models() | gvc_models(variant="capital"))
def test_siamehs_scenarios_are_equilibria(siameh, model):
    assert bl.check(model.solve(siameh))["passed"].all()


@given(
    gvc_models() | gvc_models(variant="capital"),
    st.sampled_from(["ntb_pct", "tariff_pct"]),
    st.sampled_from([-30, 100, 1e3, 1e6]),
    st.sampled_from([("home", "partner"), ("home", "*"), ("*", "*")]),
    st.booleans(),
)
def test_large_and_prohibitive_barriers_solve(shock, model, key, size, pair, both_ways):
    # With capital, so large a subsidy can leave nothing to consume, which is refused.
    assume(model.variant == "static" or (key, size) != ("tariff_pct", -30))
    barrier = {"importer": pair[0], "exporter": pair[1], "both_ways": both_ways, key: size}
    assert bl.check(model.replace(deficits="ras").solve(shock(barrier)))["passed"].all()


@given(gvc_models(), barriers, st.sampled_from([1e-6, 1e3]))
def test_the_unit_of_money_does_not_matter(model, scenario, unit):
    table = model.table
    scaled = table.replace(intermediate=unit * table.intermediate, final=unit * table.final)
    assert_alike(model.solve(scenario), model.replace(table=scaled).solve(scenario))


@given(tables(), barriers, elasticities, st.data())
def test_the_order_and_names_of_regions_and_sectors_do_not_matter(table, scenario, sigma, data):
    n, s = len(table.regions), len(table.sectors)
    regions, sectors = (data.draw(st.permutations(range(size))) for size in (n, s))
    names = [table.regions[at].replace("GBR", "ALBION") for at in regions]
    shuffled = mapped(
        table,
        np.kron(np.eye(n)[regions], np.eye(s)[sectors]),
        np.eye(n)[regions],
        regions=names,
        sectors=[f"sector {at}" for at in sectors],
        sector_kinds=[table.sector_kinds[at] for at in sectors],
    )
    again = GVC(shuffled, armington_elasticity=sigma).solve(scenario.replace(home="ALBION"))
    restored = again.isel(region=np.argsort(regions)).assign_coords(region=list(table.regions))
    assert_alike(GVC(table, armington_elasticity=sigma).solve(scenario), restored)


@given(tables(), barriers, st.sampled_from(["ras", "fixed", "zero"]))
def test_splitting_a_sector_into_identical_halves_changes_nothing(table, scenario, deficits):
    n, s = len(table.regions), len(table.sectors)
    halves = np.vstack([np.eye(s), np.eye(s)[:1]])
    split = mapped(
        table,
        np.kron(np.eye(n), halves / halves.sum(axis=0)),
        np.eye(n),
        sectors=[f"sector {at}" for at in range(s + 1)],
        sector_kinds=[*table.sector_kinds, table.sector_kinds[0]],
    )
    assert_alike(*(GVC(each, deficits=deficits).solve(scenario) for each in (table, split)))
    assert_allclose(measures(split)["upstreamness"][:, :s], measures(table)["upstreamness"])
    assert_allclose(*(measures(each)["export_decomposition"] for each in (table, split)))


@given(gvc_models(), st.floats(-20, 100), st.floats(0, 100))
def test_symmetric_countries_get_symmetric_results(shock, model, ntb, tariff):
    table = model.table
    first, second = table.regions[:2]
    swap = np.eye(len(table.regions))[[1, 0, *range(2, len(table.regions))]]
    mirror = mapped(table, np.kron(swap, np.eye(len(table.sectors))), swap)
    symmetric = table.replace(
        intermediate=table.intermediate + mirror.intermediate, final=table.final + mirror.final
    )
    barrier = {"importer": first, "exporter": second, "ntb_pct": ntb, "tariff_pct": tariff}
    solved = model.replace(table=symmetric).solve(shock(barrier | {"both_ways": True}))
    for name in ("welfare_long_run", "output_long_run", "exports"):
        assert_allclose(solved[name].sel(region=first), solved[name].sel(region=second), atol=1e-6)


@given(tables(), elasticities, st.floats(-20, 200), st.floats(-20, 200))
def test_the_formula_of_arkolakis_costinot_and_rodriguez_clare(shock, table, sigma, final, inputs):
    """Welfare is f^(-1/e) m^(-(1-b)/(e b)), for the changes f and m in the two home shares."""
    scenario = shock(
        {"importer": "home", "exporter": "*", "use": "final", "ntb_pct": final},
        {"importer": "*", "exporter": "partner", "use": "intermediate", "ntb_pct": inputs},
    )
    model = GVC(table.aggregate(sectors="all"), armington_elasticity=sigma)
    before, after = model.tables(scenario).values()

    def home_share(flows):
        return np.diag(flows) / flows.sum(axis=0)

    f = home_share(after.final) / home_share(before.final)
    m = home_share(after.intermediate) / home_share(before.intermediate)
    b, e = before.value_added / before.output, sigma - 1
    formula = 100 * (f ** (-1 / e) * m ** (-(1 - b) / (e * b)) - 1)
    assert_allclose(model.solve(scenario)["welfare_long_run"][0], formula, atol=1e-8)
