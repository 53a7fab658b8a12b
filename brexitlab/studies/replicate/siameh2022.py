"""Our values for the figures that Siameh (2022) prints.

His results rest on Eora26 for 2015. Given that table, or any other, it is added up to his regions
and sectors. Without one, the UK's and the EU's figures come from the built-in table.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from brexitlab.gvc import GVC, measures
from brexitlab.scenario import Scenario, load_scenario
from brexitlab.tables import Table, read_table
from brexitlab.tables.regions import find_regions, standard_codes
from brexitlab.tables.sectors import SIAMEH_SECTORS
from brexitlab.trade_costs.schedule import Schedule
from brexitlab.trade_costs.siameh import default_elasticities, published

Items = Iterator[tuple[str, float]]

_MEASURES = {
    "Backward participation": "backward_participation",
    "Forward participation": "forward_participation",
    "Upstreamness": "mean_upstreamness",
    "Downstreamness": "mean_downstreamness",
}


def compute(table: Table | None) -> dict[str, float]:
    """Each item of `data/published/siameh2022.csv` that the table allows."""
    scenario = load_scenario("siameh2022")
    model = GVC(read_table() if table is None else _as_in_the_paper(table))
    result, chains = model.solve(scenario), measures(model, scenario)
    by_region = dict(_by_region(result, chains, scenario.start))
    if table is None:
        shown = (f", {scenario.home}", f", {scenario.partner}")
        return dict(_assigned(scenario)) | {k: v for k, v in by_region.items() if k.endswith(shown)}
    figures = [
        *_assigned(scenario),
        *_iceberg_costs(model, scenario),
        *_in_the_text(result, chains),
    ]
    return dict(figures) | by_region


def _as_in_the_paper(table: Table) -> Table:
    table = table.replace(regions=standard_codes(table.regions))
    regions = [
        name for name in published()["sample"]["regions"] if find_regions(name, table.regions)
    ]
    fits = set(table.sector_kinds) <= set(SIAMEH_SECTORS)
    return table.aggregate(regions=regions, sectors="siameh" if fits else None)


def _assigned(scenario: Scenario) -> Items:
    """Tables 1 and 4, as the model applies them to any table with his sectors."""
    regions = (scenario.home, scenario.partner, "USA")
    lines = len(regions) * len(SIAMEH_SECTORS)
    table = Table(
        np.zeros((lines, lines)), np.ones((lines, 3)), regions=regions, sectors=SIAMEH_SECTORS
    )
    schedule = Schedule(scenario, table)
    home, partner, outsider = range(3)
    for at, (sector, sigma) in enumerate(
        zip(table.sectors, default_elasticities(table), strict=True)
    ):
        yield f"Armington elasticity, {sector}", sigma
        yield f"Applied tariff factor, {sector}", 1 + schedule.table_tariff[home, at, outsider, 0]
        yield (
            f"MFN tariff factor, {sector}",
            1 + schedule.costs["hard"].tariff[home, at, partner, 0],
        )
    for place in ("", ", introduction"):
        yield f"Share of non-tariff barriers in iceberg costs{place}", GVC().ntb_share


def _iceberg_costs(model: GVC, scenario: Scenario) -> Items:
    """Table 3, as plain means over the foreign flows that are not zero."""
    costs = model.iceberg_costs(scenario)
    foreign = costs.where(costs["importer"] != costs["exporter"])
    for use, users in [("final demand", slice(-1, None)), ("inputs", slice(-1))]:
        means = foreign.isel(user=users).mean(["importer", "exporter", "user"])
        for sector, mean in means.to_series().dropna().items():
            yield f"Iceberg cost, {use}, {sector}", mean


def _by_region(result: xr.Dataset, chains: xr.Dataset, start: str) -> Items:
    """Tables 5 to 9."""
    output = result["baseline_output"].sum("sector")
    shares = {
        "Final demand": result["baseline_consumption"] / output,
        "Value added": result["baseline_gdp"] / output,
    }
    for title, share in shares.items():
        for region, value in share.to_series().items():
            yield f"{title} over output, {region}", value
    for region in result["region"].to_numpy():
        for outcome, value in result["welfare_long_run"].sel(region=region).to_series().items():
            yield f"Welfare, {outcome}, {region}", value
        for title, name in _MEASURES.items():
            for state, column in [(start, "benchmark"), ("hard", "hard"), ("soft", "soft")]:
                yield f"{title}, {column}, {region}", chains[name].loc[state, region].item()


def _in_the_text(result: xr.Dataset, chains: xr.Dataset) -> Items:
    hard, soft = (result["welfare_long_run"].loc[name].to_numpy() for name in ("hard", "soft"))
    yield "Mean welfare change, soft", soft.mean()
    if (losses := -hard[hard < 0]).size:
        yield "Mean welfare loss of the losers, hard", losses.mean()
        yield "Largest welfare loss, hard", losses.max()
        yield "Smallest welfare loss, hard", losses.min()
    if "USA" in chains["region"]:
        for name in ("upstreamness", "downstreamness"):
            before, after = chains[f"mean_{name}"].loc[["member", "hard"], "USA"].to_numpy()
            yield f"Rise in {name}, hard, USA", 100 * (after / before - 1)
