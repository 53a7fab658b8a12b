"""The property that lets a coarse model answer a detailed question."""

from brexitlab.scenario import Scenario
from brexitlab.studies import coarsening
from brexitlab.studies.checking import largest_gap
from brexitlab.studies.one_shock import resolver_among
from brexitlab.tables import read_table
from brexitlab.trade_costs import average_costs, runnable
from brexitlab.trade_dsge import TradeDSGE

_SAME = 1e-6  # percentage points


def assert_uniform_barriers_agree(
    model: TradeDSGE, scenario: Scenario, *, points: float = 0.3
) -> None:
    """Raise `AssertionError` unless the equivalent uniform barriers stand for `scenario`'s own.

    `model` must give the same answer under both. And `gvc`, on the table added up to the model's
    detail and under the uniform barriers, must stay near `gvc` in full: home's long-run welfare may
    move by `points` and a quarter of itself. The default is the bound found with one elasticity.
    """
    table = read_table(model.table)
    scenario, _ = runnable(scenario, table)
    by_sector, apart = model.sectors == 2, model.regions
    costs = average_costs(scenario, table, model.assumptions, by_sector=by_sector, apart=apart)
    uniform = coarsening.uniform_scenario(scenario, costs, costs.members)
    one, other = model.solve(scenario), model.replace(tariffs=()).solve(uniform)
    for name in ("welfare_long_run", "welfare_realised", "gdp_volume", "exports"):
        if not (gap := largest_gap(one[name], other[name])) <= _SAME:
            raise AssertionError(f"trade_dsge's {name} moves by {gap:.3g} under uniform barriers.")

    gvc = resolver_among([model])
    detailed = gvc.solve(scenario)
    sigma = coarsening.mean_elasticity(detailed)
    small, question = coarsening.coarsened(gvc, scenario, sigma, sectors=model.sectors, apart=apart)
    before, after = (
        coarsening.home_welfare(result, scenario.home)
        for result in (detailed, small.solve(question))
    )
    if coarsening.is_far(before, after, points).any():
        raise AssertionError(f"Coarsening moves welfare from {before.values} to {after.values}.")
