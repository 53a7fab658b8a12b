"""The ways in which two runs differ, each as a switch that turns the first into the second."""

import textwrap
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any, cast

from brexitlab.errors import InputError
from brexitlab.model import Parameters
from brexitlab.scenario import Barrier, Scenario, State
from brexitlab.studies.catalogue import is_built_in
from brexitlab.studies.explaining.runs import Run, Switch
from brexitlab.studies.explaining.shapley import MOST_SWITCHES
from brexitlab.tables import Table, read_table
from brexitlab.trade_costs import average_costs, runnable

# Two names for one quantity. The variant goes with them, as it says which of the two was set.
_ELASTICITY = ("armington_elasticity", "trade_elasticity", "variant")


def scenario_switches(before: Scenario, after: Scenario) -> dict[str, Switch]:
    """The ways in which two scenarios differ: `shock`, `beliefs` and `countries`."""

    def changing(change: Callable[[Scenario], Scenario]) -> Callable[[Run], Run]:
        return lambda run: replace(run, scenario=change(run.scenario))

    # A state that only one side has keeps that side's barriers, so beliefs can change on their own.
    def shock(scenario: Scenario) -> Scenario:
        given = {**after.states, scenario.start: after.states[after.start]}
        return scenario.replace(states={n: given.get(n, s) for n, s in scenario.states.items()})

    def beliefs(scenario: Scenario) -> Scenario:
        given = {**scenario.states, after.start: scenario.states[scenario.start]}
        return after.replace(
            states={name: given.get(name, state) for name, state in after.states.items()},
            home=scenario.home,
            partner=scenario.partner,
        )

    def countries(scenario: Scenario) -> Scenario:
        return scenario.replace(home=after.home, partner=after.partner)

    def question(scenario: Scenario) -> tuple[Any, ...]:
        keys = ("announced", "resolved", "start", "events", "states", "home", "partner")
        return tuple(getattr(scenario, key) for key in keys)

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


def table_switch(before: Run, after: Run) -> dict[str, Switch]:
    """Another input-output table: for the model itself or, in `firms`, for its bridge."""
    if before.model.name == "firms":
        bridge = Switch(
            f"wedges from {after.bridge!r}", lambda run: replace(run, bridge=after.bridge)
        )
        return {} if before.bridge == after.bridge else {"bridge": bridge}
    table = _table_of(after)
    if not is_built_in(before.model) or table == _table_of(before):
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


def sector_detail_switch(elasticity: float) -> Mapping[str, Switch]:
    """From `gvc` in full to `gvc` on what the one-sector `trade_dsge` sees."""

    def flip(run: Run) -> Run:
        table = _table_of(run)
        scenario, _ = runnable(run.scenario, table)
        costs = average_costs(scenario, table)
        states = {
            name: State(
                barriers=tuple(
                    Barrier(
                        importer=importer,
                        exporter=exporter,
                        ntb_pct=100 * costs.iceberg[name][i, j],
                        tariff_pct=100 * costs.tariff[name][i, j],
                    )
                    for i, importer in enumerate(costs.regions)
                    for j, exporter in enumerate(costs.regions)
                    if i != j
                )
            )
            for name in scenario.states
        }
        coarse = table.around(scenario.home, scenario.partner).aggregate(sectors="all")
        run = run.with_parameters(table=coarse, armington_elasticity=elasticity, tariffs=())
        return replace(run, scenario=scenario.replace(states=states))

    meaning = "one sector and three regions with averaged barriers, instead of the table's detail"
    return {"sector_detail": Switch(meaning, flip)}
