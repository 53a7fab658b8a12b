"""The common contract: what must be true of any model, whatever its equations."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import combinations
from pathlib import Path

import numpy as np
import xarray as xr

from brexitlab.model import Model
from brexitlab.results import COMMON_VARIABLES, load, save
from brexitlab.scenario import Scenario, State
from brexitlab.studies.checking import check, largest_gap
from brexitlab.studies.comparison import run

Solve = Callable[[Scenario], xr.Dataset]
# A clause yields what should be zero, and the words for it.
Gaps = Iterator[tuple[str, float]]

_CHANGES = [name for name in COMMON_VARIABLES if name != "probability"]
_PATHS = [name for name, (dims, *_) in COMMON_VARIABLES.items() if "year" in dims]
_SHIFT_YEARS = 7


def assert_contract(model: Model, scenario: Scenario, *, tolerance: float = 1e-6) -> None:
    """Raise `AssertionError`, naming the clause, unless `model` keeps the contract on `scenario`.

    The result must be the common dataset, pass `check`, and survive saving and loading. The model
    is then solved on five altered scenarios: with no shock, with a certain future, with its states
    renamed and reordered, with an outcome split in two, and with every date moved.

    Args:
        model: Any object with a `name` and `solve(scenario)`.
        scenario: The question to put to it.
        tolerance: How far, in percentage points, two results that should agree may differ.
    """
    result = run(model, scenario)
    faults = [*_form(result, scenario)] or [*_proof(result), *_storage(result)]
    if faults:
        raise AssertionError(f"{model.name} breaks the contract: {'; '.join(faults)}.")
    for clause, gaps in _CLAUSES.items():
        for what, gap in gaps(lambda altered: run(model, altered), scenario, result):
            if not gap <= tolerance:
                raise AssertionError(
                    f"{model.name} breaks the contract: {clause}. {what} is off by {gap:.3g}."
                )


def _form(result: xr.Dataset, scenario: Scenario) -> Iterator[str]:
    for name, (dims, *_) in COMMON_VARIABLES.items():
        if name not in result:
            yield f"{name} is missing (what a model has no concept of is NaN)"
        elif result[name].dims != dims:
            yield f"{name} has dimensions {result[name].dims}, not {dims}"
        elif np.isinf(result[name]).any():
            yield f"{name} is infinite"
    for key, values in result.data_vars.items():
        if not {"units", "long_name"} <= values.attrs.keys():
            yield f"{key} lacks units or long_name"
    if scenario.home not in result.coords.get("region", ()):
        yield f"the home region {scenario.home} is not reported"
    if "scenario" not in result.attrs:
        yield "the scenario is not recorded (build the result with brexitlab.build_result)"


def _proof(result: xr.Dataset) -> Iterator[str]:
    verdict = check(result)
    for name in verdict["condition"].values[~verdict["passed"].values]:
        yield f"{name} fails by {verdict['error'].sel(condition=name).item():.3g}"


def _storage(result: xr.Dataset) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        save(result, Path(folder, "result.nc"))
        if not load(Path(folder, "result.nc")).identical(result):
            yield "the result changes when it is saved and loaded"


def _sizes(result: xr.Dataset, names: Iterable[str]) -> Gaps:
    for name in names:
        yield name, float(np.max(abs(result[name]).fillna(0).values, initial=0.0))


def _differences(one: xr.Dataset, other: xr.Dataset, names: Iterable[str]) -> Gaps:
    for name in names:
        yield name, largest_gap(one[name], other[name])


def _no_shock(solve: Solve, scenario: Scenario, result: xr.Dataset) -> Gaps:
    calm = scenario.replace(states=dict.fromkeys(scenario.states, State()), background={})
    return _sizes(solve(calm), _CHANGES)


def _certain_future(solve: Solve, scenario: Scenario, result: xr.Dataset) -> Gaps:
    certain = solve(scenario.foreseen(scenario.outcomes[-1]))
    return _sizes(certain, ["uncertainty_realised", "uncertainty_expected"])


def _renamed(solve: Solve, scenario: Scenario, result: xr.Dataset) -> Gaps:
    new = {name: f"state {number}" for number, name in enumerate(reversed(scenario.states))}
    old = {label: name for name, label in new.items()}

    def renamed(state: State) -> State:
        return state.replace(extends=new.get(state.extends or "", state.extends))

    again = solve(
        scenario.replace(
            start=new[scenario.start],
            states={label: renamed(scenario.states[name]) for name, label in new.items()},
            background={name: renamed(state) for name, state in scenario.background.items()},
            events=[
                event.replace(origin=new[event.origin], to={new[s]: p for s, p in event.to.items()})
                for event in reversed(scenario.events)
            ],
        )
    )
    back = {dim: [old[label] for label in again[dim].values] for dim in ("outcome", "as_of")}
    return _differences(result, again.assign_coords(back), COMMON_VARIABLES)


def _split(solve: Solve, scenario: Scenario, result: xr.Dataset) -> Gaps:
    moving = {scenario.start, *(event.origin for event in scenario.events)}
    on_the_day = {scenario.calendar(1).vantages[0].label}
    for state in [name for name in scenario.outcomes if name not in moving | on_the_day][-1:]:
        twin = f"twin of {state}"

        def halved(
            to: Mapping[str, float], state: str = state, twin: str = twin
        ) -> dict[str, float]:
            return {**to, state: to[state] / 2, twin: to[state] / 2} if state in to else dict(to)

        again = solve(
            scenario.replace(
                states={
                    **scenario.states,
                    twin: scenario.states[state].replace(in_tables_from=None),
                },
                events=[event.replace(to=halved(event.to)) for event in scenario.events],
            )
        )
        shared = again.sel(outcome=result["outcome"], as_of=result["as_of"])
        yield from _differences(result, shared, _CHANGES)
        yield from _differences(again.sel(outcome=state), again.sel(outcome=twin), _CHANGES)


def _moved(solve: Solve, scenario: Scenario, result: xr.Dataset) -> Gaps:
    def later(date: int | str | None) -> str | int | None:
        if date is None or date == "forever":
            return date
        return f"{int(str(date)[:4]) + _SHIFT_YEARS}{str(date)[4:]}"

    yield from _sizes(result.sel(year=slice(None, scenario.calendar().year(0) - 1)), _PATHS)
    again = solve(
        scenario.replace(
            announced=later(scenario.announced),
            resolved=later(scenario.resolved),
            events=[e.replace(date=later(e.date), until=later(e.until)) for e in scenario.events],
        )
    )
    yield from _differences(result, again.assign_coords(year=again.year - _SHIFT_YEARS), _CHANGES)


def _shared_past(solve: Solve, scenario: Scenario, result: xr.Dataset) -> Gaps:
    calendars = [scenario.calendar(1), scenario.calendar(4)]
    outcomes = [name for name in scenario.outcomes if name in result["outcome"]]
    for pair in combinations(outcomes, 2):
        parting = []
        for calendar in calendars:
            periods = len(calendar.years) * calendar.periods_per_year
            one, other = (calendar.history(outcome, periods) for outcome in pair)
            parting.append(calendar.year(int(np.argmax(one != other))))
        before = result[_PATHS].sel(year=slice(None, min(parting) - 1))
        yield from _differences(before.sel(outcome=pair[0]), before.sel(outcome=pair[1]), _PATHS)


_CLAUSES: dict[str, Callable[[Solve, Scenario, xr.Dataset], Gaps]] = {
    "histories agree until they part": _shared_past,
    "no shock, no change": _no_shock,
    "a certain future has no cost of uncertainty": _certain_future,
    "the names and order of states do not matter": _renamed,
    "splitting a state into two equal ones changes nothing": _split,
    "nothing moves before the announcement, whenever it comes": _moved,
}
