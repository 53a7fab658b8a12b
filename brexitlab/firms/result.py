"""The datasets that `Firms` returns, and their notes."""

import json

import xarray as xr

from brexitlab.firms import cross_section, reporting, solver
from brexitlab.firms.evidence import evidence
from brexitlab.firms.model import Firms
from brexitlab.firms.regimes import regime_of
from brexitlab.results import build_result
from brexitlab.results.common import reported_regions, stamp
from brexitlab.scenario import Scenario


def result_of(model: Firms, scenario: Scenario) -> xr.Dataset:
    """Solve a scenario. One with trade barriers alone has nothing that this model can read."""
    if scenario.has_barriers and not scenario.has_wedges:
        note = (
            "firms reads sales wedges, and this scenario has only trade barriers: "
            "`compare` and `run` derive the wedges from gvc."
        )
        return build_result(model.name, scenario, parameters=model.parameters, notes=[note])

    solution = solver.solve(model, scenario)
    world, regions = solution.world, len(reported_regions(scenario))
    common = reporting.common_variables(solution)
    stages = cross_section.stages_of(solution)
    quarters = map(world.calendar.label, range(len(solution.paths[0].states)))
    return build_result(
        model.name,
        scenario,
        {name: reporting.at_home(values, regions) for name, values in common.items()},
        calendar=world.calendar,
        own={
            **reporting.own_aggregates(solution, regions),
            **reporting.baseline_levels(world.economy, world.baseline),
            **cross_section.policies(world.economy, stages),
            **cross_section.contributions(solution, stages),
            **evidence(solution),
        },
        coords={"quarter": list(quarters), **cross_section.coordinates(world.economy, stages)},
        parameters=model.parameters,
        notes=_notes(model, scenario, solution),
        solver_error=world.error,
    )


def steady_state_of(model: Firms) -> xr.Dataset:
    """The baseline alone."""
    economy, steady = solver.solve_baseline(model)
    stages = {"baseline": cross_section.Stage(regime_of(None), steady.firms, steady.policy)}
    return xr.Dataset(
        {**reporting.baseline_levels(economy, steady), **cross_section.policies(economy, stages)},
        cross_section.coordinates(economy, stages),
        {**stamp("steady state"), "model": model.name, "parameters": json.dumps(model.parameters)},
    ).squeeze(["stage", "group"], drop=True)


def _notes(model: Firms, scenario: Scenario, solution: solver.Solution) -> list[str]:
    sampled = not all(future.complete for future in solution.futures)
    histories = len(solution.futures[0].weights)
    notes = {
        "GDP in firms falls about three times as far as welfare, because hours fall at a fixed "
        "wage.": model.labour_market == "fixed_wage",
        f"The wage clears the labour market in {len(solution.tree.periods):,} quarters of the "
        "likeliest histories; beyond them firms expect each state's long-run wage.": sampled
        and model.labour_market == "clearing",
        f"The expected effect of uncertainty in firms is a mean over {histories} histories that "
        "stand for all.": sampled,
        f"The firms' parameters are British, not those of {scenario.home}.": scenario.home != "GBR",
    }
    return [note for note, applies in notes.items() if applies]
