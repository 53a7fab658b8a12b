"""What a sweep found: bands round each result, and how much each input matters."""

import warnings

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from brexitlab.results import COMMON_VARIABLES
from brexitlab.studies.sweeping.plan import Plan

QUANTILES = (0.0, 0.05, 0.25, 0.5, 0.75, 0.95, 1.0)
# Results that vary by less than this, in percentage points, vary only by the solver's error.
_NO_VARIATION = 1e-7


def summaries(swept: xr.Dataset, plan: Plan) -> dict[str, xr.DataArray]:
    """`NAME_band` for each common variable, and `NAME_importance` for those that are not paths."""
    found = {}
    points = list(plan.sizes)
    bases = _bases(plan)
    for name, (dims, long_name) in COMMON_VARIABLES.items():
        if name not in swept or name == "probability":
            continue
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "All-NaN")  # what a model has no concept of
            band = swept[name].quantile(QUANTILES, points, skipna=True)
        found[f"{name}_band"] = band.assign_attrs(
            long_name=f"{long_name}: quantiles over the sweep", units="percent"
        )
        if "year" not in dims:
            cells = swept[name].transpose(*points, *dims)
            columns = cells.values.reshape(np.prod(list(plan.sizes.values())), -1).T
            shares = [[_share_explained(y, basis) for y in columns] for basis in bases.values()]
            found[f"{name}_importance"] = xr.DataArray(
                np.reshape(shares, (len(bases), *cells.shape[len(points) :])),
                coords={"input": list(bases), **{dim: cells[dim] for dim in dims}},
                attrs={"long_name": f"{long_name}: share of variance explained", "units": "1"},
            )
    return found


def _bases(plan: Plan) -> dict[str, NDArray[np.float64]]:
    """For each input at every point: its position on its grid, or a cubic in its draw."""
    shape = tuple(plan.sizes.values())
    positions = np.indices(shape).reshape(len(shape), -1)
    bases = {key: positions[axis].astype(float) for axis, key in enumerate(plan.grids)}
    for key, values in plan.draws.items():
        standard = (np.array(values) - np.mean(values)) / (np.std(values) or 1)
        degree = int(np.clip(len(values) // 5, 1, 3))
        bases[key] = np.vander(standard[positions[-1]], degree + 1)
    return bases


def _share_explained(results: NDArray[np.float64], basis: NDArray[np.float64]) -> float:
    """The first-order Sobol index: the variance of E[result | input] over that of the result."""
    solved = np.isfinite(results)
    if not solved.any():
        return np.nan
    results, basis = results[solved], basis[solved]
    if np.ptp(results) < _NO_VARIATION:
        return 0.0
    if basis.ndim == 1:
        _, group, size = np.unique(basis, return_inverse=True, return_counts=True)
        expected = (np.bincount(group, results) / size)[group]
    else:
        expected = basis @ np.linalg.lstsq(basis, results)[0]
    return float(np.var(expected) / np.var(results))
