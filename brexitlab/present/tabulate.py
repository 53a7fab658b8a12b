"""Which tables a dataset makes. Every medium starts from these."""

from collections.abc import Callable

import xarray as xr

from brexitlab.errors import InputError
from brexitlab.present import measures_tables, model_tables, study_tables
from brexitlab.present.sheet import Sheet

_BY_KIND: dict[str, Callable[[xr.Dataset], list[Sheet]]] = {
    "result": model_tables.result,
    "comparison": model_tables.comparison,
    "measures": measures_tables.measures,
    "check": study_tables.verdict,
    "scorecard": study_tables.scorecard,
    "sweep": study_tables.sweep,
    "explanation": study_tables.explanation,
    "implied": study_tables.implied,
    "evidence": study_tables.evidence,
}


def tabulate(dataset: xr.Dataset) -> list[Sheet]:
    """The tables that show a result, a comparison or a study."""
    kind = dataset.attrs.get("kind")
    if kind not in _BY_KIND:
        raise InputError(
            f"No table is defined for a dataset of kind {kind!r}. "
            "Use its `to_dataframe()` and pandas' own exports."
        )
    # A selection such as `.sel(outcome="hard")` leaves a label without its dimension.
    selected = [dim for dim in ("model", "outcome", "as_of") if dim in dataset.coords]
    for dim in selected:
        if dim not in dataset.dims:
            dataset = model_tables.with_dimension(dataset, dim)
    return _BY_KIND[kind](dataset)
