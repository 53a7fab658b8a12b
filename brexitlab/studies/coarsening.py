"""What is lost when a detailed question is put at `trade_dsge`'s detail, as `gvc` measures it."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from brexitlab._notes import Caveat
from brexitlab.gvc import GVC, aggregate_regions
from brexitlab.scenario import Barrier, Scenario, State
from brexitlab.tables import read_table
from brexitlab.trade_costs import AverageCosts, average_costs, runnable
from brexitlab.trade_costs.flows import USES

# How far home's long-run welfare may move without a warning, in points and as a share of itself.
NEAR_POINTS, NEAR_SHARE = 0.1, 0.25
# Below this many points an answer's sign is not worth a warning.
_NEGLIGIBLE = 0.02


def uniform_scenario(
    scenario: Scenario, costs: AverageCosts, members: Mapping[str, Sequence[str]]
) -> Scenario:
    """The same beliefs about the uniform barriers `costs`, each region named by its `members`."""
    names = [tuple(some) for some in members.values()]

    def barrier(state: str, place: tuple[int, ...]) -> Barrier:
        importer, exporter, *detail = place
        level = costs.table_tariff[place]
        return Barrier(
            importer=names[importer],
            exporter=names[exporter],
            sector=("goods", "services")[detail[0]] if detail else "*",
            use=USES[detail[1]] if detail else None,
            ntb_pct=100 * costs.iceberg[state][place],
            tariff_pct=100 * (1 + level) * costs.tariff[state][place],
            tariff_level_pct=100 * level,
        )

    places = [place for place in np.ndindex(costs.table_tariff.shape) if place[0] != place[1]]
    states = {
        name: State(title=state.title, barriers=tuple(barrier(name, place) for place in places))
        for name, state in scenario.states.items()
    }
    return scenario.replace(states=states, background={})


def mean_elasticity(result: xr.Dataset) -> float:
    """The Armington elasticities of a `gvc` result, weighted by each product's trade."""
    trade = result["baseline_sector_trade"].where(result["exporter"] != result["importer"])
    weights = trade.sum(["exporter", "importer"])
    return float(result["armington_elasticity"].weighted(weights).mean())


def coarsened(
    gvc: GVC, scenario: Scenario, elasticity: float, *, sectors: int = 1, apart: Sequence[str] = ()
) -> tuple[GVC, Scenario]:
    """`gvc` and its scenario with the regions, sectors and uniform barriers of `trade_dsge`."""
    table = read_table(gvc.table)
    scenario, _ = runnable(scenario, table)
    costs = average_costs(scenario, table, gvc.assumptions, by_sector=sectors == 2, apart=apart)
    coarse = table.aggregate(
        regions={label: list(members) for label, members in costs.members.items()},
        sectors="all" if sectors == 1 else "goods_services",
    )
    uniform = uniform_scenario(scenario, costs, {label: [label] for label in costs.members})
    model = gvc.replace(table=coarse, armington_elasticity=elasticity, tariffs=())
    return model, uniform.replace(partner=costs.regions[1])


def home_welfare(result: xr.Dataset, home: str) -> xr.DataArray:
    """Home's long-run welfare in a `gvc` result, by outcome."""
    whole = result if home in result["region"] else aggregate_regions(result)
    return whole["welfare_long_run"].sel(region=home, drop=True)


def is_far(
    detailed: xr.DataArray, coarse: xr.DataArray, points: float = NEAR_POINTS
) -> xr.DataArray:
    """Where coarsening moves an answer by more than `points` and a share of itself."""
    return abs(coarse - detailed) > points + NEAR_SHARE * abs(detailed)


def caveats_on_detail(detailed: xr.DataArray, coarse: xr.DataArray) -> list[str]:
    """A warning if, in `gvc`, coarsening moves home's welfare past the bound or flips its sign."""
    gap = abs(coarse - detailed)
    flips = (coarse * detailed < 0) & (gap > _NEGLIGIBLE)
    far = flips | is_far(detailed, coarse)
    if not far.any():
        return []
    outcome = gap.where(far).idxmax("outcome").item()
    before, after = (values.sel(outcome=outcome).item() for values in (detailed, coarse))
    return [
        Caveat(
            "This question turns on detail that trade_dsge lacks: with so few regions and sectors, "
            f"gvc's long-run welfare under {outcome} moves from {before:+.2f}% to {after:+.2f}%. "
            "Rely on gvc here, or solve the countries concerned apart with `regions`."
        )
    ]
