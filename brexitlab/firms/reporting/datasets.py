"""The datasets that `Firms` returns, and their notes."""

import json
import math
from collections.abc import Iterator

import xarray as xr

from brexitlab.firms.economics.regimes import regime_of
from brexitlab.firms.parameters import NAME, FirmsParameters
from brexitlab.firms.reporting import cross_section, variables
from brexitlab.firms.reporting.stored_solution import stored_solution
from brexitlab.firms.solver import steps
from brexitlab.firms.solver.beliefs import World
from brexitlab.results import build_result
from brexitlab.results.common import reported_regions, stamp
from brexitlab.scenario import Scenario

_TIMES = {2: "twice", 3: "three times", 4: "four times"}


def result_of(model: FirmsParameters, scenario: Scenario, *, bridged: bool = False) -> xr.Dataset:
    """Solve a scenario. One with trade barriers alone has nothing that this model can read."""
    if scenario.has_barriers and not scenario.has_wedges:
        note = (
            "firms reads sales wedges, and this scenario has only trade barriers: "
            "`compare` and `run` derive the wedges from gvc."
        )
        return build_result(NAME, scenario, parameters=model.parameters, notes=[note])

    solution = steps.solve(model, scenario)
    world, regions = solution.world, len(reported_regions(scenario))
    common = variables.common_variables(solution, volumes=not bridged)
    stages = cross_section.stages_of(solution)
    quarters = map(world.calendar.label, range(len(solution.paths[0].states)))
    result = build_result(
        NAME,
        scenario,
        {name: variables.at_home(values, regions) for name, values in common.items()},
        calendar=world.calendar,
        own={
            **variables.own_aggregates(solution, regions),
            **variables.baseline_levels(world.economy, world.baseline),
            **cross_section.policies(world.economy, stages),
            **cross_section.contributions(solution, stages),
            **stored_solution(solution),
        },
        coords={"quarter": list(quarters), **cross_section.coordinates(world.economy, stages)},
        parameters=model.parameters,
        notes=[*_notes(scenario, world, bridged), *_path_notes(solution)],
        solver_error=world.error,
    )
    return result.assign_attrs(bridged="yes") if bridged else result


def long_run_of(model: FirmsParameters, scenario: Scenario, *, bridged: bool) -> xr.Dataset:
    """The common variables of the long run alone, which need no transition."""
    if scenario.has_barriers and not scenario.has_wedges:
        return result_of(model, scenario)
    world, regions = steps.solve_long_run(model, scenario), len(reported_regions(scenario))
    common = variables.long_run_variables(world, volumes=not bridged)
    return build_result(
        NAME,
        scenario,
        {name: variables.at_home(values, regions) for name, values in common.items()},
        calendar=world.calendar,
        parameters=model.parameters,
        notes=_notes(scenario, world, bridged),
        solver_error=world.error,
    )


def steady_state_of(model: FirmsParameters) -> xr.Dataset:
    """The baseline alone."""
    economy, steady = steps.solve_baseline(model)
    stages = {"baseline": cross_section.Stage(regime_of(None), steady.firms, steady.policy)}
    return xr.Dataset(
        {**variables.baseline_levels(economy, steady), **cross_section.policies(economy, stages)},
        cross_section.coordinates(economy, stages),
        {**stamp("steady state"), "model": NAME, "parameters": json.dumps(model.parameters)},
    ).squeeze(["stage", "group"], drop=True)


def _path_notes(solution: steps.Solution) -> Iterator[str]:
    if solution.tree.periods and (coverage := solution.tree.coverage()) < 1 - 1e-9:
        yield (
            f"The wage clears on a tree that follows {math.floor(1000 * coverage) / 1000:.1%} of "
            "histories to their outcome; beyond it firms expect each state's long-run wage."
        )
    if not all(future.complete for future in solution.futures):
        yield "The expected effect of uncertainty is a mean over a sample of histories."
    if solution.world.calendar.separate and len(solution.roots) > 1:
        yield "Each experiment has its own stock-market jump, in stock_market_quarterly."


def _notes(scenario: Scenario, world: World, bridged: bool) -> Iterator[str]:
    if world.economy.parameters.labour_market == "fixed_wage":
        # GDP moves in step with dividends, and welfare is their change over consumption.
        baseline = world.baseline.accounts
        ratio = baseline.consumption / (baseline.consumption - baseline.wage * baseline.hours)
        times = _TIMES.get(round(ratio), f"{ratio:.2g} times")
        yield f"GDP falls about {times} as far as welfare, because hours fall at a fixed wage."
    if scenario.has_barriers and not bridged:
        yield "firms reads this scenario's sales wedges, and not its trade barriers."
    if scenario.home != "GBR":
        yield f"The parameters of firms are British, not those of {scenario.home}."
