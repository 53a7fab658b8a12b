"""One point's findings, packed as plain values that travel between processes and into the journal.

Arrays are packed whole: as lists of numbers they would cost more to pass round than to compute.
"""

from base64 import b64decode, b64encode
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from brexitlab.errors import BrexitlabError, InputError
from brexitlab.results import notes_of
from brexitlab.results.common import SOLUTION
from brexitlab.studies.comparison import run
from brexitlab.studies.sweeping.plan import Point

Answer = dict[str, Any]

# Grids and distributions are left behind: over many points they would swamp the findings.
_DIMENSIONS_KEPT = {"outcome", "as_of", "region", "year", "exporter", "importer"}
_NUMBERS = "<f8"


def answer(key: str, point: Point) -> tuple[str, Answer]:
    """Solve one point. One with no equilibrium gives its reason."""
    try:
        return key, packed(run(point.model, point.scenario, table=point.table))
    except BrexitlabError as error:
        return key, {"reason": str(error), "bad_input": isinstance(error, InputError)}


def packed(result: xr.Dataset) -> Answer:
    """A result's findings, their labels, and what a sweep repeats of its attributes."""
    kept = {
        str(name): values
        for name, values in result.data_vars.variables.items()
        if set(values.dims) <= _DIMENSIONS_KEPT
        and values.dtype.kind == "f"
        and not str(name).startswith(SOLUTION)
    }
    dims = dict.fromkeys(dim for values in kept.values() for dim in values.dims)
    return {
        "variables": {
            name: (values.dims, values.attrs, _as_text(values)) for name, values in kept.items()
        },
        "labels": {dim: result[dim].values.tolist() for dim in dims},
        "notes": notes_of(result),
        "solver_error": float(result.attrs.get("solver_error", 0)),
        "table": {key: result.attrs.get(key, "") for key in ("table", "table_checksum")},
    }


def _as_text(values: xr.Variable) -> str:
    return b64encode(values.values.astype(_NUMBERS).tobytes()).decode()


def stacked(answers: Mapping[int, Answer], sizes: Mapping[str, int]) -> xr.Dataset:
    """Answers by position along the sweep's dimensions: NaN where a point or a label is missing."""
    seen: dict[str, dict[Any, None]] = {}
    for one in answers.values():
        for dim, own in one["labels"].items():
            seen.setdefault(dim, {}).update(dict.fromkeys(own))
    labels = {dim: sorted(some) if dim == "year" else list(some) for dim, some in seen.items()}
    place = {dim: {label: i for i, label in enumerate(some)} for dim, some in labels.items()}

    variables: dict[str, xr.Variable] = {}
    shape = tuple(sizes.values())
    for position, one in answers.items():
        slots = {dim: [place[dim][label] for label in own] for dim, own in one["labels"].items()}
        for name, (dims, attrs, numbers) in one["variables"].items():
            if name not in variables:
                empty = np.full((*shape, *(len(labels[dim]) for dim in dims)), np.nan)
                variables[name] = xr.Variable((*sizes, *dims), empty, attrs)
            cells = (*np.unravel_index(position, shape), *np.ix_(*(slots[dim] for dim in dims)))
            values = np.frombuffer(b64decode(numbers), _NUMBERS)
            variables[name].data[cells] = values.reshape([len(slots[dim]) for dim in dims])
    # A model may report a parameter that is swept. Here the coordinate holds it.
    return xr.Dataset({name: v for name, v in variables.items() if name not in sizes}, labels)
