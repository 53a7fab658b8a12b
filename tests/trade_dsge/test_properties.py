"""What must hold in any economy, under any beliefs, for any supported parameters."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from brexitlab.results import COMMON_VARIABLES
from brexitlab.scenario import Barrier, Scenario, State, load_scenario
from brexitlab.tables import Table
from brexitlab.testing import assert_contract, scenarios, tables, trade_dsge_models

models = tables().flatmap(trade_dsge_models)
questions = scenarios(wedges=False)
# The contract solves six scenarios for each example.
fewer = settings(max_examples=settings().max_examples // 2)


@pytest.fixture(scope="module")
def scenario():
    """Barriers that differ by sector and use, so that the table's weights matter."""
    return load_scenario("steinberg2017_sectors")


def brief(model):
    """These properties hold at any horizon, and need several solves each."""
    return model.replace(horizon=20)


def assert_same(one, other):
    for name in COMMON_VARIABLES:
        np.testing.assert_allclose(one[name], other[name], atol=1e-6, err_msg=name)


def rearranged(table, lines, regions, sectors, weights=1.0, names=None):
    """The table with other lines, each a multiple of an old one."""
    weights = weights * np.ones(len(lines))
    return Table(
        np.outer(weights, weights) * table.intermediate[np.ix_(lines, lines)],
        weights[:, None] * table.final[np.ix_(lines, regions)],
        regions=[table.regions[r] for r in regions],
        sector_kinds=[table.sector_kinds[s] for s in sectors],
        sectors=names or [table.sectors[s] for s in sectors],
    )


@given(models, questions)
def test_every_supported_case_is_solved_and_proved(failures, model, question):
    assert not failures(model.solve(question))


@fewer
@given(models, questions)
def test_the_common_contract(model, question):
    assert_contract(brief(model), question)


@given(models, st.floats(1e-4, 1e4), st.data())
def test_the_unit_of_money_and_the_order_of_labels_do_not_matter(scenario, model, unit, data):
    table, model = model.table, brief(model)
    regions = data.draw(st.permutations(range(len(table.regions))))
    sectors = data.draw(st.permutations(range(len(table.sectors))))
    lines = [r * len(sectors) + s for r in regions for s in sectors]
    other = rearranged(table, lines, regions, sectors)
    other = other.replace(intermediate=unit * other.intermediate, final=unit * other.final)
    assert_same(model.solve(scenario), model.replace(table=other).solve(scenario))


@given(models)
def test_splitting_a_sector_into_halves_changes_nothing(scenario, model):
    table, model = model.table, brief(model)
    regions, sectors = range(len(table.regions)), [0, *range(len(table.sectors))]
    lines = [r * len(table.sectors) + s for r in regions for s in sectors]
    weights = np.tile([0.5 if s == 0 else 1.0 for s in sectors], len(regions))
    names = [f"part{number}" for number in range(len(sectors))]
    split = rearranged(table, lines, regions, sectors, weights, names)
    assert_same(model.solve(scenario), model.replace(table=split).solve(scenario))


@given(trade_dsge_models(), st.floats(1, 15), st.floats(1, 20))
def test_symmetric_countries_get_symmetric_results(model, trade, barrier):
    flows = np.kron([[90, trade, 8], [trade, 90, 8], [8, 8, 500]], [[3, 1], [1, 4]])
    final = flows.reshape(6, 3, 2).sum(axis=2)
    table = Table(flows, final, regions=["GBR", "EU27", "ROW"], sectors=["goods", "services"])
    both = Barrier(importer="home", exporter="partner", both_ways=True, ntb_pct=barrier)
    scenario = Scenario(
        announced=2015, start="a", states={"a": State(), "b": State(barriers=[both])}
    )
    # Bonds pay in home's goods, and the published two-sector start differs by region.
    alike = {"productivity_dispersion": None, "financial_markets": "autarky"}
    if model.sectors == 2:
        alike["accounting"] = "consistent"
    elif model.productivity_dispersion:
        alike["productivity_dispersion"] = np.min(model.productivity_dispersion)
    result = brief(model).replace(table=table, **alike).solve(scenario)
    assert_same(result.sel(region="GBR"), result.sel(region="EU27"))


@given(models)
def test_news_moves_investment_before_the_barriers_change(brexit, model):
    result = brief(model).solve(brexit.foreseen("hard")).sel(region="GBR", outcome="hard")
    assert abs(result.investment.sel(year=slice(2015, 2018))).max() > 1e-4
    assert result.uncertainty_realised == pytest.approx(0, abs=1e-9)
