"""Reading a result by region: groups such as EU27, and who gains and loses most."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from brexitlab.errors import InputError, unknown
from brexitlab.gvc.reporting import paths
from brexitlab.gvc.reporting.history import Household, aggregates, common_variables, partner_trade
from brexitlab.results import COMMON_VARIABLES, parameters_of, scenario_of, variable
from brexitlab.scenario import Scenario
from brexitlab.scenario.states import as_tuple
from brexitlab.tables.regions import REST_OF_WORLD, find_regions


def aggregate_regions(
    result: xr.Dataset, groups: Mapping[str, str | Sequence[str]] | None = None
) -> xr.Dataset:
    """The common variables of a `gvc` result for groups of its regions.

    Each group is one household that consumes what its members do, valued at baseline prices. Its
    exports and imports leave out trade among the members. A group with no member is NaN.

    Args:
        result: What `GVC.solve` returned.
        groups: Each group's regions or groups of regions. By default home, partner and ROW.
    """
    scenario = scenario_of(result)
    regions = [str(region) for region in result["region"].to_numpy()]
    found = _around(scenario, regions) if groups is None else _members(groups, regions)
    grouped = result[[name for name in COMMON_VARIABLES if name in result]]
    grouped = grouped.reindex(region=list(found))
    for name, (dims, *meaning) in COMMON_VARIABLES.items():
        if name not in grouped:  # a result of an earlier release
            blank = np.full([grouped.sizes[dim] for dim in dims], np.nan)
            grouped[name] = variable(blank, dims, *meaning)
    if result["welfare_long_run"].isnull().all():  # the scenario had nothing for gvc to solve
        return grouped
    calendar, parameters = scenario.calendar(), parameters_of(result)
    has_capital = parameters.get("variant") == "capital"
    years = max(len(calendar.years), parameters["horizon"] + 1 if has_capital else 0)
    sizes = {"state": len(calendar.states), "exporter": len(regions), "importer": len(regions)}
    sizes |= {"outcome": len(calendar.outcomes), "as_of": len(calendar.vantages)}
    is_whole = {**sizes, "year": years}.items() <= result.sizes.items()
    if not is_whole or (has_capital and "solution_node_consumption" not in result):
        raise InputError("Regions can be added up only in a whole gvc result. Select afterwards.")
    household = Household(parameters["discount_factor"], parameters["risk_aversion"])
    members = np.array([np.isin(regions, some) for some in found.values()], dtype=float)
    if has_capital:
        forest = paths.forest_in(result.variables, calendar)
        common = paths.common_variables(result.variables, forest, calendar, members, household)
    else:
        common = common_variables(calendar, aggregates(result.variables, members), household)
    occupied = xr.DataArray(members.any(axis=1), dims="region")
    for name, values in common.items():
        grouped[name] = grouped[name].copy(data=values).where(occupied)
    for name, values in partner_trade(result.variables, scenario, regions).items():
        grouped[name] = grouped[name].copy(data=values)
    return grouped


def _around(scenario: Scenario, regions: list[str]) -> dict[str, list[str]]:
    home = list(find_regions(scenario.home, regions))
    partner = [region for region in find_regions(scenario.partner, regions) if region not in home]
    groups = {scenario.home: home, scenario.partner: partner}
    groups.setdefault(REST_OF_WORLD, [region for region in regions if region not in home + partner])
    return groups


def _members(groups: Mapping[str, str | Sequence[str]], regions: list[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for group, names in groups.items():
        found[group] = []
        for name in as_tuple(names) if isinstance(names, str) else names:
            if not (some := find_regions(name, regions)):
                raise unknown("region", name, regions, where=f"group {group!r}")
            found[group] += some
    return found


def winners_and_losers(
    result: xr.Dataset, outcome: str, variable: str = "welfare_long_run", *, count: int = 5
) -> pd.Series:
    """The `count` largest gains and the `count` largest losses, from best to worst.

    `variable` is any long-run one: "output_long_run" ranks the sectors of all regions,
    and "bilateral_trade_long_run" the pairs.
    """
    choices = [str(name) for name in result.data_vars if str(name).endswith("_long_run")]
    if variable not in choices:
        raise unknown("variable", variable, choices)
    if outcome not in result["outcome"]:
        raise unknown("outcome", outcome, result["outcome"].to_numpy())
    if count < 1:
        raise InputError(f"count must be at least 1, not {count}.")
    changes = result[variable].sel(outcome=[outcome]).to_series().droplevel("outcome")
    gains, losses = changes[changes > 0].nlargest(count), changes[changes < 0].nsmallest(count)
    return pd.Series(pd.concat([gains, losses.iloc[::-1]]))
