"""The partner and the rest of the world as wholes, when some of their members are solved apart."""

from collections.abc import Container

import numpy as np
import xarray as xr

from brexitlab.results import COMMON_VARIABLES, variable
from brexitlab.results.common import SOLUTION
from brexitlab.tables.regions import REST_OF_WORLD
from brexitlab.trade_dsge.economics.calibration import Calibration
from brexitlab.trade_dsge.reporting.variables import Variables, paths
from brexitlab.trade_dsge.reporting.welfare import welfare_measures
from brexitlab.trade_dsge.solver.experiments import Solution

_WHOLE = f"{SOLUTION}whole_"


def group_variables(
    solution: Solution, calibration: Calibration, years: int, among: Container[str]
) -> Variables:
    """The common variables `among` these, for each whole group. One with no member has NaN."""
    groups = calibration.accounts.geography.membership
    groups[~groups.any(axis=1)] = np.nan
    values = welfare_measures(solution, calibration, groups)
    values |= {k: v.to_numpy() for k, v in paths(solution, calibration, years, groups).items()}
    return {
        _WHOLE + name: variable(values[name], (dims[0], "group", *dims[2:]), f"{title}, by group")
        for name, (dims, title, _) in COMMON_VARIABLES.items()
        if name in among and "region" in dims
    }


def whole_groups(result: xr.Dataset) -> xr.Dataset:
    """The common variables for home, the whole partner, the whole ROW and each named region.

    A group is one household that consumes what its members do, and their trade with each other is
    neither its export nor its import. What a result lacks is NaN.
    """
    whole = result[[name for name in COMMON_VARIABLES if name in result]]
    if "group" in result.coords:
        whole = whole.reindex(region=result["group"].to_numpy())
    elif whole.sizes["region"] == 2 and REST_OF_WORLD not in whole["region"]:
        whole = whole.reindex(region=[*whole["region"].to_numpy(), REST_OF_WORLD])
    for name, (dims, *meaning) in COMMON_VARIABLES.items():
        if _WHOLE + name in result:
            whole[name] = whole[name].copy(data=result[_WHOLE + name].to_numpy())
        elif name not in whole:
            blank = np.full([whole.sizes[dim] for dim in dims], np.nan)
            whole[name] = variable(blank, dims, *meaning)
    return whole[list(COMMON_VARIABLES)]
