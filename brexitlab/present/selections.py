"""A selection such as `.sel(outcome="hard")` leaves a label without its dimension."""

import xarray as xr

from brexitlab.results import COMMON_VARIABLES

# What describes the economy before the shock.
_OF_THE_BASELINE = ("baseline_", "calibrated_", "home_value_added_share")


def with_dimension(dataset: xr.Dataset, dim: str) -> xr.Dataset:
    """A dataset with a selected label as a dimension again, on the variables that had it."""
    had_it = [name for name in dataset.data_vars if _had(str(name), dim)]
    return dataset.drop_vars(dim).assign({name: dataset[name].expand_dims(dim) for name in had_it})


def _had(name: str, dim: str) -> bool:
    if dim == "model":
        return not name.startswith("home_")
    if name in COMMON_VARIABLES:
        return dim in COMMON_VARIABLES[name].dims
    if dim == "region":
        return True
    by_vantage = "_expected" in name
    return by_vantage if dim == "as_of" else not (by_vantage or name.startswith(_OF_THE_BASELINE))
