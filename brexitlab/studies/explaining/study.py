"""`explain`: travel a route, and write down what each switch adds."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from brexitlab._files import PathLike
from brexitlab.errors import InputError, unknown
from brexitlab.gvc import GVC
from brexitlab.model import Model
from brexitlab.results import load, variable
from brexitlab.results.common import stamp
from brexitlab.scenario import Scenario, load_scenario
from brexitlab.scenario.file import DEFAULT_SCENARIO
from brexitlab.studies.catalogue import MODEL_NAMES, as_model
from brexitlab.studies.explaining import routes
from brexitlab.studies.explaining.ladder import LADDER, ladder
from brexitlab.studies.explaining.runs import Laboratory, Run
from brexitlab.studies.explaining.shapley import shapley
from brexitlab.studies.one_shock import resolver_among, sharing_costs
from brexitlab.tables import Table, read_table

QUESTIONS = {
    "papers": routes.papers,
    "trade_models": routes.trade_models,
    "waiting": routes.waiting,
}

RunLike = xr.Dataset | PathLike | Model | tuple[Model | str, Scenario | PathLike]
Tables = Table | PathLike | Sequence[Table | PathLike]


def explain(
    start: RunLike = "papers",
    end: RunLike | None = None,
    *,
    variable: str | None = None,
    region: str | None = None,
    table: Tables | None = None,
) -> xr.Dataset:
    """Split the gap between two results into named causes that add up to it exactly.

    Each cause is a switch that is flipped and solved again, averaged over all orders of flipping
    (its Shapley value). What no switch accounts for is the factor `model`.

    Args:
        start: A built-in question, or the first of two runs. The questions are "papers"
            (Steinberg's long-run GDP to Faccini and Palombo's), "trade_models" (`gvc` to
            `trade_dsge`), "waiting" (why only one paper finds the wait costly) and
            "what_happened". A run is a model's result, its `.nc` file, a pair (model, scenario),
            or a model or its name alone for the default scenario.
        end: The second run.
        variable: What to explain in two runs of your own. By default `gdp_long_run`.
        region: Whose. By default home's.
        table: The table for a question, or for models that have none. For results, the table or
            tables behind them, if those are large and no longer where they were read.

    Returns:
        `contribution` by `outcome` and `factor`, and `start` and `end` by `outcome`.
        "what_happened" gives instead the loss as a `level` by `step`, its range over trade
        elasticities, and what is left of each published `estimate`.
    """
    given = table if isinstance(table, list | tuple) else [] if table is None else [table]
    tables = tuple(read_table(source) for source in given)
    lab = Laboratory(region)
    if end is not None:
        runs = [replace(_run(s, tables), variable=variable or "gdp_long_run") for s in (start, end)]
        if not any(map(_is_result, (start, end))):  # a result keeps the costs that it was given
            models = sharing_costs({"start": runs[0].model, "end": runs[1].model}).values()
            runs = [replace(run, model=model) for run, model in zip(runs, models, strict=True)]
        return _travel(routes.between(lab, *runs), lab)
    if not isinstance(start, str) or Path(start).suffix:
        raise InputError("To explain a gap, give two runs: the start and the end.")
    if start not in (known := [*QUESTIONS, LADDER]):
        raise unknown("question", start, known)
    if variable or region or len(tables) > 1:
        raise InputError(f"The question {start!r} has its own variable and region, and one table.")
    if start == LADDER:
        return ladder(GVC(*tables))
    return _travel(QUESTIONS[start](lab, GVC(*tables)), lab)


def _is_result(given: RunLike) -> bool:
    return isinstance(given, xr.Dataset | str | os.PathLike) and not _is_model_name(given)


def _is_model_name(given: RunLike) -> bool:
    return (
        isinstance(given, str | os.PathLike)
        and str(given) in MODEL_NAMES
        and not Path(given).is_file()
    )


def _run(given: RunLike, tables: tuple[Table, ...]) -> Run:
    if isinstance(given, str | os.PathLike):
        given = (str(given), DEFAULT_SCENARIO) if _is_model_name(given) else load(given)
    if isinstance(given, xr.Dataset):
        return Run.behind(given, tables)
    model, scenario = given if isinstance(given, tuple) else (given, None)
    table = tables[0] if tables else None
    model = as_model(model, table)
    return Run(model, load_scenario(scenario), resolver_among([model], table))


def _travel(route: routes.Route, lab: Laboratory) -> xr.Dataset:
    first, second = shapley(route.first), shapley(route.second)
    factors = {**first.contributions, **second.contributions, "model": second.start - first.end}
    meanings = {
        **route.first.switches,
        **route.second.switches,
        "model": "what is left once both sides are asked the same question in the same way",
    }
    start, end, *parts = xr.align(first.start, second.end, *factors.values(), join="inner")
    ends = dict.fromkeys([*first.start["outcome"].values, *second.end["outcome"].values])
    if not start.size:
        raise InputError(f"The two runs have no outcome in common among {', '.join(ends)}.")
    left_out = [str(name) for name in ends if name not in start["outcome"]]
    notes = [f"Left out, as not on both sides: {', '.join(left_out)}."] if left_out else []
    return xr.Dataset(
        {
            "contribution": variable(
                np.transpose(parts), ("outcome", "factor"), "Part of the gap", "percentage points"
            ),
            "start": variable(start, "outcome", route.start),
            "end": variable(end, "outcome", route.end),
        },
        {
            "outcome": start["outcome"].values,
            "factor": list(factors),
            "meaning": ("factor", [meanings[name] for name in factors]),
        },
        {
            **stamp("explanation", [*notes, *lab.notes]),
            "title": route.title,
            "start": route.start,
            "end": route.end,
            "runs": lab.runs,
            "solver_error": lab.solver_error,
        },
    )
