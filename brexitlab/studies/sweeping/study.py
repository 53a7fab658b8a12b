"""`sweep`: plan the points, solve those not yet in the journal, and gather them in one dataset."""

import json
import logging
import time
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.model import Model
from brexitlab.results import build_result
from brexitlab.results.common import stamp
from brexitlab.scenario import Scenario, load_scenario
from brexitlab.studies.catalogue import as_model, recipe_of
from brexitlab.studies.sweeping.answers import Answer, packed, stacked
from brexitlab.studies.sweeping.journal import journal, read_journal
from brexitlab.studies.sweeping.plan import DRAW, Plan, Point
from brexitlab.studies.sweeping.summary import summaries
from brexitlab.studies.sweeping.workers import on_cluster, on_this_machine
from brexitlab.tables import Table, read_table

_MOST_NOTES = 12

log = logging.getLogger(__name__)


def sweep(
    model: Model | str,
    scenario: Scenario | PathLike | None,
    over: Mapping[str, Any],
    *,
    table: Table | PathLike | None = None,
    draws: int = 100,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
) -> xr.Dataset:
    """Solve a model at many points, and gather the results with bands and a ranking of inputs.

    A point with no equilibrium is NaN, with `solved` false and its `reason`.

    Args:
        model: A model, or the name of a built-in one.
        scenario: A scenario, its name or its file.
        over: What to vary: parameters by name, `shock_scale`, or `belief_STATE` (the probability
            of moving to that state). A list makes a new dimension. Distributions, `Uniform` or
            SciPy's, are drawn together along the dimension `draw`.
        table: The table for a model that has none of its own, and for the bridge.
        draws: How many draws to take from the distributions.
        seed: The same seed gives the same draws.
        workers: How many processes to use. By default all cores, once the sweep is long enough.
        scheduler: The address of a dask.distributed scheduler, to use its workers instead.
        checkpoint: A file in which finished points are kept. A sweep that finds points there
            does not solve them again.
    """
    if workers is not None and (workers < 1 or scheduler):
        raise InputError("Give either a scheduler or a number of workers, which is 1 or more.")
    data = None if table is None else read_table(table)
    base = Point(as_model(model, data), load_scenario(scenario), data)
    plan = Plan.of(over, draws, seed)
    points = [base.changed(settings) for settings in plan.settings()]
    keys = [point.key for point in points]

    answers = read_journal(checkpoint)
    waiting = {key: point for key, point in zip(keys, points, strict=True) if key not in answers}
    total, reported = len(set(keys)), time.monotonic()
    if len(waiting) < total:
        log.info("Resuming: %d of %d points are already solved", total - len(waiting), total)
    stream = on_cluster(waiting, scheduler) if scheduler else on_this_machine(waiting, workers)
    with journal(checkpoint) as record:
        for done, (key, answer) in enumerate(stream, total - len(waiting) + 1):
            record(key, answer)
            answers[key] = answer
            if done == total or time.monotonic() > reported + 1:
                log.info("Solved %d of %d points", done, total)
                reported = time.monotonic()
    swept = _gather([answers[key] for key in keys], plan, base)
    return swept.assign_attrs(seed=seed) if plan.draws else swept


def _gather(answers: Sequence[Answer], plan: Plan, base: Point) -> xr.Dataset:
    if all(answer.get("bad_input") for answer in answers):
        raise InputError(answers[0]["reason"])
    results = {position: one for position, one in enumerate(answers) if "reason" not in one}
    found = results or {0: packed(build_result(base.model.name, base.scenario))}
    swept = stacked(found, plan.sizes).assign_coords(_inputs(plan))
    shape = tuple(plan.sizes.values())
    reasons = np.reshape([answer.get("reason", "") for answer in answers], shape)
    solved = np.reshape(["reason" not in answer for answer in answers], shape)
    dims = list(plan.sizes)
    swept["solved"] = (dims, solved, {"long_name": "An equilibrium was found", "units": "1"})
    swept["reason"] = (dims, reasons, {"long_name": "Why none was found", "units": "text"})
    swept = swept.assign(summaries(swept, plan))

    notes = list(dict.fromkeys(note for result in results.values() for note in result["notes"]))
    if len(notes) > _MOST_NOTES:
        left = len(notes) - _MOST_NOTES
        notes[_MOST_NOTES:] = [
            f"{left} more notes concern single points: `run` one to see its own."
        ]
    if not solved.all():
        notes.append(
            f"No equilibrium was found at {(~solved).sum()} of {solved.size} points. They are NaN, "
            "are left out of the bands and the ranking, and give their `reason`."
        )
    errors = [result["solver_error"] for result in results.values()]
    recipe = recipe_of(base.model)
    swept.attrs = {
        **stamp("sweep", notes),
        "model": base.model.name,
        "scenario": base.scenario.to_toml(),
        "scenario_name": base.scenario.name,
        "parameters": json.dumps(recipe.get("parameters", {})),
        **next(iter(found.values()))["table"],
        "solver_error": float(max(errors, default=np.nan)),
    }
    return swept


def _inputs(plan: Plan) -> dict[str, Any]:
    """The coordinates that say what each point was given."""
    inputs: dict[str, Any] = {key: _as_labels(values) for key, values in plan.grids.items()}
    for key, drawn in plan.draws.items():
        inputs |= {DRAW: np.arange(len(drawn)), key: (DRAW, drawn)}
    return inputs


def _as_labels(values: list[Any]) -> list[Any]:
    numbers = all(isinstance(value, int | float) for value in values)
    return values if numbers else [str(value) for value in values]
