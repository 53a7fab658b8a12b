"""Reading a result by region: groups such as EU27, and who gains and loses most."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from brexitlab.errors import InputError, unknown
from brexitlab.gvc.history import Household, aggregates, common_variables
from brexitlab.results import COMMON_VARIABLES, parameters_of, scenario_of
from brexitlab.results.common import reported_regions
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
    grouped = result[list(COMMON_VARIABLES)].reindex(region=list(found))
    if "real_income" not in result:  # nothing was solved, and every number is NaN
        return grouped
    parameters = parameters_of(result)
    household = Household(parameters["discount_factor"], parameters["risk_aversion"])
    members = np.array([np.isin(regions, some) for some in found.values()], dtype=float)
    common = common_variables(scenario.calendar(), aggregates(result.variables, members), household)
    occupied = xr.DataArray(members.any(axis=1), dims="region")
    return grouped.assign(
        {name: grouped[name].copy(data=values).where(occupied) for name, values in common.items()}
    )


def _around(scenario: Scenario, regions: list[str]) -> dict[str, list[str]]:
    groups, rest = {}, regions
    for name in sorted(reported_regions(scenario), key=lambda name: name == REST_OF_WORLD):
        named = rest if name == REST_OF_WORLD else find_regions(name, regions)
        groups[name] = [region for region in rest if region in named]
        rest = [region for region in rest if region not in named]
    return {name: groups[name] for name in reported_regions(scenario)}


def _members(groups: Mapping[str, str | Sequence[str]], regions: list[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for group, names in groups.items():
        found[group] = []
        for name in as_tuple(names if isinstance(names, str) else tuple(names)):
            if not (some := find_regions(name, regions)):
                raise unknown("region", name, regions, where=f"group {group!r}")
            found[group] += some
    return found


def winners_and_losers(
    result: xr.Dataset, outcome: str, variable: str = "welfare_long_run", *, count: int = 5
) -> pd.Series:
    """The `count` largest gains and the `count` largest losses, from best to worst.

    `variable` is any that varies by outcome: "output_long_run" ranks the sectors of all regions,
    and "bilateral_trade_long_run" the pairs.
    """
    choices = [str(name) for name, values in result.data_vars.items() if "outcome" in values.dims]
    if variable not in choices:
        raise unknown("variable", variable, choices)
    if outcome not in result["outcome"]:
        raise unknown("outcome", outcome, result["outcome"].to_numpy())
    if count < 1:
        raise InputError(f"count must be at least 1, not {count}.")
    changes = result[variable].sel(outcome=[outcome]).to_series().droplevel("outcome")
    gains, losses = changes[changes > 0].nlargest(count), changes[changes < 0].nsmallest(count)
    return pd.Series(pd.concat([gains, losses.iloc[::-1]]))
