"""The ways in which two runs differ, each as a switch that turns the first into the second."""

import textwrap
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any, cast

from brexitlab.errors import InputError
from brexitlab.model import Parameters
from brexitlab.scenario import Scenario, State
from brexitlab.scenario.lineage import claims_on_tables
from brexitlab.studies.catalogue import is_built_in
from brexitlab.studies.explaining.runs import Run, Switch
from brexitlab.studies.explaining.shapley import MOST_SWITCHES
from brexitlab.studies.one_shock import differing_assumptions
from brexitlab.tables import Table, read_table

# Two names for one quantity. The variant goes with them, as it says which of the two was set.
_ELASTICITY = ("armington_elasticity", "trade_elasticity", "variant")


def scenario_switches(before: Scenario, after: Scenario) -> dict[str, Switch]:
    """The ways in which two scenarios differ: `shock`, `beliefs` and `countries`."""

    def changing(change: Callable[[Scenario], Scenario]) -> Callable[[Run], Run]:
        return lambda run: replace(run, scenario=change(run.scenario))

    # A state that only one side has keeps that side's barriers, so beliefs can change on their own.
    def shock(scenario: Scenario) -> Scenario:
        return _with_states(scenario, after)

    def beliefs(scenario: Scenario) -> Scenario:
        return _with_states(after, scenario).replace(home=scenario.home, partner=scenario.partner)

    def countries(scenario: Scenario) -> Scenario:
        return scenario.replace(home=after.home, partner=after.partner)

    def question(scenario: Scenario) -> tuple[Any, ...]:
        keys = ("announced", "resolved", "start", "events", "home", "partner")
        states = {name: _standing_alone(scenario, name) for name in scenario.states}
        return states, *(getattr(scenario, key) for key in keys)

    changes = {
        "shock": (shock, f"the barriers and wedges of {after.name} instead of {before.name}'s"),
        "beliefs": (beliefs, f"the dates and probabilities of {after.name}"),
        "countries": (countries, f"{after.home} and {after.partner}"),
    }
    return {
        name: Switch(meaning, changing(change))
        for name, (change, meaning) in changes.items()
        if question(change(before)) != question(before)
    }


def _standing_alone(scenario: Scenario, state: str) -> State:
    """A state's barriers and wedge, without its title or its ties to other states."""
    return State(barriers=scenario.barriers_in(state), wedge=scenario.all_states[state].wedge)


def _with_states(beliefs: Scenario, shocks: Scenario) -> Scenario:
    """The calendar of one scenario, with the other's states wherever it has them."""
    states = {name: _standing_alone(beliefs, name) for name in beliefs.states}
    states |= {name: _standing_alone(shocks, name) for name in states.keys() & shocks.states.keys()}
    states[beliefs.start] = _standing_alone(shocks, shocks.start)
    # What recent tables contain is part of the shock.
    background: dict[str, State] = {}
    for year, name in claims_on_tables(shocks.all_states):
        background[f"{name} in tables"] = shocks.all_states[name].replace(
            barriers=shocks.barriers_in(name),
            extends=next(reversed(background), None),
            in_tables_from=year,
        )
    return beliefs.replace(states=states, background=background)


def table_switch(before: Run, after: Run) -> dict[str, Switch]:
    """Another input-output table: for the model itself or, in `firms`, for its bridge."""
    if before.model.name == "firms":
        bridge = Switch(
            f"wedges from {after.bridge!r}", lambda run: replace(run, bridge=after.bridge)
        )
        return {} if before.bridge == after.bridge else {"bridge": bridge}
    table = _table_of(after)
    if not is_built_in(before.model) or (table, table.year) == (old := _table_of(before), old.year):
        return {}
    return {
        "table": Switch(f"the table {table.name}", lambda run: run.with_parameters(table=table))
    }


def _table_of(run: Run) -> Table:
    return read_table(getattr(run.model, "table", None))


def parameter_switches(before: Run, after: Run) -> dict[str, Switch]:
    """The parameters in which two runs of one model differ."""
    if not is_built_in(before.model):
        swap = Switch(repr(after.model), lambda run: replace(run, model=after.model))
        return {} if before.model == after.model else {"parameters": swap}
    model = cast(Parameters, before.model)
    old, new = model.parameters, cast(Parameters, after.model).parameters
    changed = [key for key in new if key != "variant" and new[key] != old[key]]
    elasticity = [key for key in changed if key in _ELASTICITY]
    groups = [[key] for key in changed if key not in elasticity] + [elasticity] * bool(elasticity)

    def values(keys: list[str]) -> dict[str, Any]:
        keys = [*keys, *_ELASTICITY] if set(keys) & set(elasticity) else keys
        return {key: new[key] for key in keys if key in new}

    def is_valid(keys: list[str]) -> bool:
        try:
            model.replace(**old | values(keys))
        except InputError:
            return False
        return True

    def switch(keys: list[str]) -> Switch:
        meaning = "; ".join(
            f"{key} = {_shown(new[key])} instead of {_shown(old[key])}" for key in keys
        )

        def flip(run: Run) -> Run:
            current = cast(Parameters, run.model).parameters
            return run.with_parameters(**current | values(keys))

        return Switch(meaning, flip)

    return {"+".join(keys): switch(keys) for keys in _separable(groups, is_valid)}


def _shown(value: Any) -> str:
    return "the default" if value is None else textwrap.shorten(str(value), 60)


def _separable(groups: list[list[str]], is_valid: Callable[[list[str]], bool]) -> list[list[str]]:
    """Merge parameters that make no sense half changed, as two sectors need no export margin."""
    if len(groups) > MOST_SWITCHES:
        return groups
    subsets = [some for size in range(len(groups)) for some in combinations(groups, size + 1)]
    valid = [is_valid([key for group in some for key in group]) for some in subsets]
    if all(valid):
        return groups
    needy = subsets[valid.index(False)]
    whole = next(
        some
        for some, fits in zip(subsets, valid, strict=True)
        if (fits or len(some) == len(groups)) and all(group in some for group in needy)
    )
    merged = [[key for group in whole for key in group], *(g for g in groups if g not in whole)]
    return _separable(merged, is_valid) if len(merged) < len(groups) else merged


def cost_switch(before: Run, after: Run) -> Mapping[str, Switch]:
    """From the assumptions with which `gvc` read the barriers to those of `trade_dsge`."""
    names = differing_assumptions(before.model, after.model, after.scenario)
    values = {name: getattr(after.model, name) for name in names if name != "elasticities"}
    if "elasticities" in names:
        values["armington_elasticity"] = getattr(after.model, "product_elasticity")  # noqa: B009
    meaning = f"the other run's {' and '.join(names)}, which turn the barriers into other costs"
    switch = Switch(meaning, lambda run: run.with_parameters(**values))
    return {"cost_assumptions": switch} if names else {}
