"""One point's findings, packed to travel between processes and into the journal."""

import json
import time
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from brexitlab._notes import Caveat
from brexitlab.errors import BrexitlabError, InputError, unknown
from brexitlab.results import COMMON_VARIABLES, notes_of
from brexitlab.results.common import SOLUTION
from brexitlab.studies.comparison import run
from brexitlab.studies.sweeping.plan import Point

NUMBERS = np.dtype("<f8")
GROUPS = {
    "headline": [name for name, (dims, *_) in COMMON_VARIABLES.items() if "year" not in dims],
    "common": [*COMMON_VARIABLES],
}
# Unless asked for, grids and distributions are left behind: they would swamp the findings.
_DIMENSIONS_KEPT = {"outcome", "as_of", "region", "year", "exporter", "importer"}

Keep = tuple[str, ...] | None
Batch = Sequence[tuple[int, Mapping[str, Any]]]


class Answer(NamedTuple):
    """What one point gave.

    Attributes:
        numbers: The variables' values, end to end.
        layout: JSON of their names, dimensions, attributes and labels. Most points share one.
        table: The name and checksum of the table.
        reason: Why there is no result, if there is none.
        bad_input: Whether that reason lies with the input.
        lasting: Whether solving again would surely give the same.
    """

    numbers: bytes = b""
    layout: str = ""
    notes: Sequence[str] = ()
    caveats: Sequence[str] = ()
    solver_error: float = 0.0
    table: Sequence[str] = ("", "")
    reason: str = ""
    bad_input: bool = False
    lasting: bool = True


class Job:
    """What all the points of a sweep share. It goes to each worker once."""

    def __init__(self, base: Point, keep: Keep) -> None:
        self.base, self.keep = base, keep

    def answer(self, settings: Mapping[str, Any]) -> Answer:
        """Solve one point. One with no equilibrium gives its reason."""
        try:
            point = self.base.changed(settings)
            result = run(point.model, point.scenario, table=point.table)
        except BrexitlabError as error:
            refused = isinstance(error, InputError)
            return Answer(reason=str(error) or repr(error), bad_input=refused, lasting=not refused)
        return packed(result, self.keep)

    def answers(self, batch: Batch) -> tuple[list[tuple[int, Answer]], float]:
        """Answers by position, and the seconds that they took."""
        begun = time.monotonic()
        found = [(position, self.answer(settings)) for position, settings in batch]
        return found, time.monotonic() - begun


def names_to_keep(keep: str | Iterable[str] | None) -> Keep:
    """A user's choice of variables and groups of them, in one order whatever theirs."""
    if keep is None:
        return None
    names = list(keep) if isinstance(keep, Iterable) and not isinstance(keep, str) else [keep]
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError(f"keep: give names of variables, 'headline' or 'common', not {keep!r}.")
    return tuple(sorted(set(names)))


def packed(result: xr.Dataset, keep: Keep = None) -> Answer:
    """A result's findings, their labels, and what a sweep repeats of its attributes."""
    variables = result.variables
    findings = {
        str(name): variables[name]
        for name in result.data_vars
        if variables[name].dtype.kind == "f" and not str(name).startswith(SOLUTION)
    }
    if keep is None:
        kept = {name: v for name, v in findings.items() if _DIMENSIONS_KEPT.issuperset(v.dims)}
    else:
        if strangers := [name for name in keep if name not in findings and name not in GROUPS]:
            raise unknown("variable", strangers[0], [*GROUPS, *findings], where="keep")
        wanted = {member for name in keep for member in GROUPS.get(name, [name])}
        kept = {name: values for name, values in findings.items() if name in wanted}
    dims = dict.fromkeys(dim for values in kept.values() for dim in values.dims)
    layout = (
        {name: (values.dims, values.attrs) for name, values in kept.items()},
        {dim: result.get_index(dim).tolist() for dim in dims},
    )
    notes = notes_of(result)
    return Answer(
        numbers=b"".join(np.asarray(values.data, NUMBERS).tobytes() for values in kept.values()),
        layout=json.dumps(layout, default=str),
        notes=[note for note in notes if not isinstance(note, Caveat)],
        caveats=[note for note in notes if isinstance(note, Caveat)],
        solver_error=float(result.attrs.get("solver_error", 0)),
        table=[str(result.attrs.get(key, "")) for key in ("table", "table_checksum")],
    )
