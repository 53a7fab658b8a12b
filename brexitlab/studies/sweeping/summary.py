"""What a sweep found: bands round each result, and how much each input matters."""

import warnings

import numpy as np
import xarray as xr

from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.results import COMMON_VARIABLES
from brexitlab.studies.sweeping.plan import Plan

QUANTILES = (0.0, 0.05, 0.25, 0.5, 0.75, 0.95, 1.0)
# Results that vary by less than this, in percentage points, vary only by the solver's error.
_NO_VARIATION = 1e-7


def summaries(swept: xr.Dataset, plan: Plan) -> dict[str, xr.DataArray]:
    """`NAME_band` for each common variable, and `NAME_importance` for those that are not paths."""
    found = {}
    points = list(plan.sizes)
    inputs = [*plan.grids, *plan.draws]
    for name, (dims, long_name, units) in COMMON_VARIABLES.items():
        if name not in swept or name == "probability":
            continue
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "All-NaN")  # what a model has no concept of
            band = swept[name].quantile(QUANTILES, points, skipna=True)
        found[f"{name}_band"] = band.assign_attrs(
            long_name=f"{long_name}: quantiles over the sweep", units=units
        )
        if "year" not in dims:
            cells = swept[name].transpose(*points, *dims)
            columns = cells.values.reshape(np.prod(list(plan.sizes.values())), -1).T
            shares = np.transpose([_shares_explained(column, plan) for column in columns])
            found[f"{name}_importance"] = xr.DataArray(
                np.reshape(shares, (len(inputs), *cells.shape[len(points) :])),
                coords={"input": inputs, **{dim: cells[dim] for dim in dims}},
                attrs={"long_name": f"{long_name}: share of variance explained", "units": "1"},
            )
    return found


def _shares_explained(results: Floats, plan: Plan) -> list[float]:
    """Each input's first-order Sobol index: the variance of E[result | input] over the result's."""
    solved = np.isfinite(results)
    results = results[solved]
    if not results.size or np.ptp(results) < _NO_VARIATION:
        return [0.0 if results.size else np.nan] * (len(plan.grids) + len(plan.draws))
    shape = tuple(plan.sizes.values())
    positions = np.indices(shape).reshape(len(shape), -1)[:, solved]
    expected = [_group_means(results, position) for position in positions[: len(plan.grids)]]
    if plan.draws:
        expected += _additive_fit(results, np.array(list(plan.draws.values()))[:, positions[-1]])
    return [min(float(np.var(part) / np.var(results)), 1.0) for part in expected]


def _group_means(results: Floats, position: Indices) -> Floats:
    _, group, size = np.unique(position, return_inverse=True, return_counts=True)
    return np.asarray((np.bincount(group, results) / size)[group])


def _additive_fit(results: Floats, inputs: Floats) -> list[Floats]:
    """A polynomial in each drawn input, fitted jointly lest chance correlation earn credit."""
    degree = int(np.clip(len(np.unique(inputs[0])) // (3 * len(inputs)), 1, 3))
    bases = [np.vander((x - x.mean()) / (x.std() or 1), degree + 1)[:, :-1] for x in inputs]
    bases = [basis - basis.mean(axis=0) for basis in bases]
    weights = np.linalg.lstsq(np.hstack(bases), results - results.mean())[0]
    return [basis @ part for basis, part in zip(bases, np.split(weights, len(bases)), strict=True)]
