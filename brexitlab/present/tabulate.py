"""Which tables a dataset makes. Every medium starts from these."""

from collections.abc import Callable

import xarray as xr

from brexitlab.errors import InputError
from brexitlab.present import (
    comparison_tables,
    measures_tables,
    model_tables,
    scorecard_tables,
    study_tables,
    sweep_tables,
)
from brexitlab.present.selections import with_dimension
from brexitlab.present.sheet import Sheet

_BY_KIND: dict[str, Callable[[xr.Dataset], list[Sheet]]] = {
    "measures": measures_tables.measures,
    "sweep": sweep_tables.sweep,
}
#: The kinds that have a short form as well as a whole one.
_SHORT_OR_WHOLE: dict[str, Callable[[xr.Dataset, bool], list[Sheet]]] = {
    "result": model_tables.result,
    "comparison": comparison_tables.comparison,
    "check": study_tables.verdict,
    "explanation": study_tables.explanation,
    "ladder": study_tables.ladder,
    "implied": study_tables.implied,
    "evidence": study_tables.evidence,
    "scorecard": scorecard_tables.scorecard,
}


def tabulate(dataset: xr.Dataset, everything: bool = True) -> list[Sheet]:
    """The tables that show a result, a comparison or a study: whole, or in short."""
    kind = dataset.attrs.get("kind")
    if kind not in _BY_KIND and kind not in _SHORT_OR_WHOLE:
        raise InputError(
            f"No table is defined for a dataset of kind {kind!r}. "
            "Use its `to_dataframe()` and pandas' own exports."
        )
    selected = [dim for dim in ("model", "outcome", "as_of") if dim in dataset.coords]
    for dim in selected:
        if dim not in dataset.dims:
            dataset = with_dimension(dataset, dim)
    if kind in _SHORT_OR_WHOLE:
        return _SHORT_OR_WHOLE[kind](dataset, everything)
    return _BY_KIND[kind](dataset)
