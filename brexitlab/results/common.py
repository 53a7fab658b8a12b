"""The variables that every model reports, and the attributes that say how to make them again."""

import json
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from brexitlab._notes import Caveat, reworded
from brexitlab._version import __version__
from brexitlab.errors import InputError
from brexitlab.results.stored_table import with_table
from brexitlab.scenario import Calendar, Scenario, parse_scenario
from brexitlab.tables import Table

FORMAT_VERSION = 2
PERCENT = "percent"
# Variables with this prefix are the stored solution, which `check` reads.
SOLUTION = "solution_"


class Definition(NamedTuple):
    """A common variable's dimensions, meaning and unit."""

    dims: tuple[str, ...]
    long_name: str
    units: str = PERCENT


_BY_OUTCOME = ("outcome", "region")
_AS_OF = ("as_of", "region")
_PATH = ("outcome", "region", "year")

COMMON_VARIABLES = {
    "welfare_long_run": Definition(_BY_OUTCOME, "Welfare, long run"),
    "welfare_realised": Definition(_BY_OUTCOME, "Welfare, over the history"),
    "welfare_expected": Definition(_AS_OF, "Welfare, expected"),
    "uncertainty_realised": Definition(_BY_OUTCOME, "Effect of uncertainty, over the history"),
    "uncertainty_expected": Definition(_AS_OF, "Effect of uncertainty, expected"),
    "gdp_long_run": Definition(_BY_OUTCOME, "Real GDP, long run"),
    "consumption_long_run": Definition(_BY_OUTCOME, "Real consumption, long run"),
    "gdp": Definition(_PATH, "Real GDP"),
    "consumption": Definition(_PATH, "Real consumption"),
    "investment": Definition(_PATH, "Real investment"),
    "exports": Definition(_PATH, "Real exports"),
    "imports": Definition(_PATH, "Real imports"),
    "gdp_volume": Definition(_PATH, "GDP at baseline prices"),
    "gdp_volume_long_run": Definition(_BY_OUTCOME, "GDP at baseline prices, long run"),
    "exports_to_partner_long_run": Definition(
        ("outcome",), "Real exports to the partner, long run"
    ),
    "imports_from_partner_long_run": Definition(
        ("outcome",), "Real imports from the partner, long run"
    ),
    "probability": Definition(("outcome",), "Probability, as seen at the announcement", "1"),
}
ADDED_IN_FORMAT_2 = frozenset(
    {
        "gdp_volume",
        "gdp_volume_long_run",
        "exports_to_partner_long_run",
        "imports_from_partner_long_run",
    }
)
# `gdp` is each model's own measure. `gdp_volume` means the same in all.
GDP_MEANS = {
    "gvc": "income over consumer prices",
    "trade_dsge": "consumption plus investment",
    "firms": "firms' sales",
}


class Condition(NamedTuple):
    """How far a result is from one equilibrium condition, and how far it may be."""

    error: float
    tolerance: float


class _Identified(Protocol):
    """What a result records of a table."""

    @property
    def name(self) -> str: ...
    @property
    def checksum(self) -> str: ...


def variable(
    values: ArrayLike, dims: str | Sequence[str], long_name: str, units: str = PERCENT
) -> xr.Variable:
    """One of a model's own variables, with its meaning and unit."""
    return xr.Variable(dims, np.asarray(values), {"long_name": long_name, "units": units})


def build_result(
    name: str,
    scenario: Scenario,
    common: Mapping[str, ArrayLike] | None = None,
    *,
    calendar: Calendar | None = None,
    regions: Sequence[str] | None = None,
    years: Iterable[int] | None = None,
    own: Mapping[str, xr.Variable] | None = None,
    coords: Mapping[str, Any] | None = None,
    parameters: Mapping[str, Any] | None = None,
    table: _Identified | None = None,
    notes: Iterable[str] = (),
    solver_error: float = 0.0,
) -> xr.Dataset:
    """The common dataset of one model.

    Args:
        name: The model's name.
        scenario: The question that was asked.
        common: Percentage changes for any of `COMMON_VARIABLES`, with their dimensions in that
            order. Those left out are NaN, and `probability` comes from the calendar.
        calendar: The model's calendar, which labels `outcome` and `as_of`. Annual by default.
        regions: The labels of `region`. By default home, partner and ROW.
        years: The labels of `year`. By default `calendar.years`.
        own: The model's further variables, each made by `variable`.
        coords: The labels of their further dimensions.
        parameters: Plain values from which the model can be rebuilt.
        table: The input-output table that was used, if any.
        notes: Whatever was approximated, repaired or ignored.
        solver_error: The largest residual that the solver left.
    """
    calendar = calendar or scenario.calendar()
    labels: dict[str, list[Any]] = {
        "outcome": list(calendar.outcomes),
        "as_of": [vantage.label for vantage in calendar.vantages],
        "region": list(regions or reported_regions(scenario)),
        "year": list(calendar.years if years is None else years),
    }
    given = {"probability": calendar.probability, **(common or {})}
    if strangers := given.keys() - COMMON_VARIABLES.keys():
        raise InputError(
            f"{name}: {sorted(strangers)} are not common variables. Pass them as `own`."
        )
    variables = {}
    for key, (dims, long_name, units) in COMMON_VARIABLES.items():
        shape = tuple(len(labels[dim]) for dim in dims)
        values = np.array(given[key], dtype=float) if key in given else np.full(shape, np.nan)
        if values.shape != shape:
            raise InputError(f"{name}: {key} has shape {values.shape}, but {dims} needs {shape}.")
        if key in ("gdp", "gdp_long_run") and name in GDP_MEANS:
            long_name += f" ({GDP_MEANS[name]})"
        variables[key] = variable(values, dims, long_name, units)
    attrs = {
        **stamp("result", [*scenario.remarks, *calendar.notes, *notes, *_unreached(calendar)]),
        "model": name,
        "scenario": scenario.to_toml(),
        "scenario_name": scenario.name,
        "parameters": json.dumps(dict(parameters or {})),
        "table": table.name if table else "",
        "table_checksum": table.checksum if table else "",
        "solver_error": float(solver_error),
    }
    result = xr.Dataset({**variables, **(own or {})}, {**labels, **(coords or {})}, attrs)
    return with_table(result, table) if isinstance(table, Table) else result


def reported_regions(scenario: Scenario) -> list[str]:
    """The regions of a comparison."""
    return list(dict.fromkeys([scenario.home, scenario.partner, "ROW"]))


def stamp(kind: str, notes: Iterable[str] = ()) -> dict[str, Any]:
    """The attributes of every dataset: what kind it is, who wrote it, and its notes, one a line."""
    return {
        "kind": kind,
        "brexitlab_version": __version__,
        "format_version": FORMAT_VERSION,
        **note_attributes(notes),
    }


def note_attributes(notes: Iterable[str]) -> dict[str, str]:
    """All the notes as `notes`, and those that change the headline's reading as `caveats` too."""
    lines = [reworded(note, " ".join(note.split())) for note in notes]
    return {
        "notes": "\n".join(dict.fromkeys(lines)),
        "caveats": "\n".join(dict.fromkeys(line for line in lines if isinstance(line, Caveat))),
    }


def notes_of(result: xr.Dataset) -> list[str]:
    """A dataset's notes. Those that belong beside the headline are instances of `Caveat`."""
    notes, caveats = result.attrs.get("notes", ""), str(result.attrs.get("caveats", ""))
    lines = notes.splitlines() if isinstance(notes, str) else map(str, notes)
    return [Caveat(line) if line in caveats.splitlines() else line for line in lines]


def format_of(result: xr.Dataset) -> int:
    """The version of the format in which a dataset was made. Older ones lack newer variables."""
    return int(result.attrs.get("format_version", FORMAT_VERSION))


def scenario_of(result: xr.Dataset) -> Scenario:
    """The scenario that a dataset answers."""
    return _stored_scenario(_attribute(result, "scenario"))


@lru_cache(maxsize=16)
def _stored_scenario(text: str) -> Scenario:
    return parse_scenario(text, "the result's scenario")


def parameters_of(result: xr.Dataset) -> dict[str, Any]:
    """The parameters behind a dataset. In a comparison they are listed by model."""
    try:
        return dict(json.loads(_attribute(result, "parameters")))
    except (json.JSONDecodeError, TypeError):
        raise InputError("The dataset's 'parameters' attribute is not a JSON object.") from None


def _attribute(result: xr.Dataset, name: str) -> str:
    if name not in result.attrs:
        raise InputError(f"The dataset has no {name!r} attribute, so it is not a model's result.")
    return str(result.attrs[name])


def _unreached(calendar: Calendar) -> list[str]:
    reached = ever = calendar.initial > 0
    for period in range(calendar.settled + len(calendar.states)):
        reached = reached @ (calendar.transition(period) > 0)
        ever = ever | reached
    return [
        f"No history reaches the state {state!r}, so it plays no part."
        for position, state in enumerate(calendar.states)
        if not ever[position] and position != calendar.start
    ]
