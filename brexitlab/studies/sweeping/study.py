"""`sweep`: plan the points, solve those not yet in the journal, and gather them in one dataset."""

import json
import logging
import time
from collections import deque
from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import Any

import numpy as np
import xarray as xr

from brexitlab._files import PathLike
from brexitlab.errors import InputError, WorkerLostError
from brexitlab.model import Model
from brexitlab.results import build_result
from brexitlab.results.common import stamp
from brexitlab.scenario import Scenario, load_scenario
from brexitlab.studies.catalogue import as_model, recipe_of
from brexitlab.studies.sweeping.answers import GROUPS, Job, names_to_keep, packed
from brexitlab.studies.sweeping.cluster import on_cluster
from brexitlab.studies.sweeping.gathering import Gathering
from brexitlab.studies.sweeping.journal import Journal
from brexitlab.studies.sweeping.plan import Plan, Point
from brexitlab.studies.sweeping.summary import summaries
from brexitlab.studies.sweeping.workers import on_this_machine
from brexitlab.tables import Table, read_table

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
    keep: str | Iterable[str] | None = None,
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
        keep: The variables to keep: by name, "headline" (the common ones that are not paths) or
            "common". By default all but those by state, by sector or on a model's own grid.

    Raises:
        InputError: Also if the first answer shows that the result would not fit in memory.
        WorkerLostError: If a local worker, the scheduler or all of its workers are lost.
    """
    if workers is not None and (workers < 1 or scheduler):
        raise InputError("Give either a scheduler or a number of workers, which is 1 or more.")
    data = None if table is None else read_table(table)
    job = Job(Point(as_model(model, data), load_scenario(scenario), data), names_to_keep(keep))
    plan = Plan.of(over, draws, seed)
    plan.validate(job.base)
    gathering = Gathering(plan)
    with closing(Journal(checkpoint)) as journal:
        try:
            _fill(gathering, job, journal, workers, scheduler)
        except WorkerLostError as error:
            done = f"{gathering.done.sum():,} of {len(plan):,} points"
            advice = (
                f"the same command resumes with {done} already solved"
                if journal.path
                else "with a checkpoint, the same command would resume and not start again"
            )
            raise WorkerLostError(f"{str(error).rstrip('.')}; {advice}.") from None
    swept = _finished(gathering, job)
    return swept.assign_attrs(seed=seed) if plan.draws else swept


def _fill(
    gathering: Gathering, job: Job, journal: Journal, workers: int | None, scheduler: str | None
) -> None:
    plan, total = gathering.plan, gathering.points
    keys = list(plan.keys(job.base, job.keep)) if journal.path else []
    for position, answer in journal.answers({key: place for place, key in enumerate(keys)}):
        gathering.add(position, answer)
    waiting = deque(np.flatnonzero(~gathering.done).tolist())
    if resumed := total - len(waiting):
        log.info("Resuming: %d of %d points are already solved", resumed, total)
    if scheduler:
        stream = on_cluster(job, plan, waiting, scheduler)
    else:
        stream = on_this_machine(job, plan, waiting, workers)
    reported = time.monotonic()
    with closing(stream):
        for done, (position, answer) in enumerate(stream, resumed + 1):
            gathering.add(position, answer)
            if keys:
                journal.record(keys[position], answer)
            if done == total or time.monotonic() > reported + 1:
                log.info("Solved %d of %d points", done, total)
                reported = time.monotonic()


def _finished(gathering: Gathering, job: Job) -> xr.Dataset:
    model, scenario = job.base.model, job.base.scenario
    if gathering.refused == gathering.points:
        raise InputError(gathering.reasons[0])
    if gathering.reasons.all():  # even so, the common variables are there, as NaN
        empty = build_result(model.name, scenario)
        keep = job.keep and tuple(name for name in job.keep if name in empty or name in GROUPS)
        gathering.slots(packed(empty, keep).layout, 0)
    swept = gathering.dataset()
    swept = swept.assign(summaries(swept, gathering.plan))
    swept.attrs = {
        **stamp("sweep", gathering.remarks()),
        "model": model.name,
        "scenario": scenario.to_toml(),
        "scenario_name": scenario.name,
        "parameters": json.dumps(recipe_of(model).get("parameters", {})),
        **gathering.table_attributes(),
        "solver_error": gathering.solver_error,
    }
    return swept
