"""The labels and the shape that a result must have, before its numbers can mean anything."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import xarray as xr

from brexitlab.firms.proof.gaps import ROUNDING, Gaps
from brexitlab.firms.proof.quarter import Quarter
from brexitlab.firms.proof.question import Question
from brexitlab.results import COMMON_VARIABLES
from brexitlab.results.common import ADDED_IN_FORMAT_2, format_of
from brexitlab.scenario import Calendar


def expected_labels(question: Question, result: xr.Dataset) -> dict[str, list[Any]]:
    """By dimension. Home is the first region; any further regions are welcome, and must be NaN."""
    scenario, calendar = question.scenario, question.calendar
    baseline = "baseline"
    while baseline in calendar.states:
        baseline += "_"
    regions = [scenario.home, scenario.partner, "ROW", *result["region"].values.ravel().tolist()]
    groups = (label for state in question.stages for label in question.group_labels(state))
    return {
        "region": list(dict.fromkeys(regions)),
        "outcome": list(calendar.outcomes),
        "as_of": [vantage.label for vantage in calendar.vantages],
        "year": list(calendar.years),
        "quarter": [calendar.label(period) for period in range(question.quarters)],
        "stage": [baseline, *(calendar.states[state] for state in question.stages[1:])],
        "group": list(dict.fromkeys(groups)),
    }


def form(question: Question, result: xr.Dataset) -> Gaps:
    """Each error counts the labels, variables or stored histories that are wrong."""
    for dim, labels in expected_labels(question, result).items():
        strangers = set(labels) ^ set(result[dim].values.ravel().tolist())
        surplus = result.sizes[dim] - len(labels)
        yield f"labels of {dim} are the scenario's", [len(strangers), surplus], 0
    excused = ADDED_IN_FORMAT_2 if format_of(result) == 1 else frozenset()
    absent = COMMON_VARIABLES.keys() - excused - set(result)
    yield "every common variable is there", [len(absent)], 0
    yield "grids follow from the parameters", _grids(question, result), ROUNDING
    wrong = _impossible_nodes(question, result) + _impossible_histories(question, result)
    yield "stored histories can happen in the scenario", [wrong], 0


def _grids(question: Question, result: xr.Dataset) -> list[Any]:
    p, capital = question.p, result["capital"].values
    levels, found = Quarter(p, capital).productivity, result["productivity"].values
    decay = -math.log(1 - p.depreciation)
    nodes_a_quarter = max(decay / p.capital_step, 1)
    if p.capital_choice == "on_grid":
        nodes_a_quarter = math.ceil(nodes_a_quarter - 1e-9)
    step = decay / nodes_a_quarter
    nodes = np.round(np.log(capital[0]) / step) + np.arange(len(capital))
    same_size = found.shape == levels.shape
    return [found / levels - 1 if same_size else np.inf, np.log(capital) - step * nodes]


def _impossible_nodes(question: Question, result: xr.Dataset) -> int:
    parents, states = (
        result[f"solution_node_{name}"].values.tolist() for name in ("parent", "state")
    )
    if question.p.labour_market == "fixed_wage":
        return len(parents)
    calendar, periods = question.calendar, {-1: -1}
    for node, (parent, state) in enumerate(zip(parents, states, strict=True)):
        if parent not in periods:
            return len(parents) - node
        before = states[int(parent)] if parent >= 0 else None
        if not _can_follow(calendar, periods[parent], before, state):
            return len(parents) - node
        periods[node] = periods[parent] + 1
    return len(parents) - len(set(zip(parents, states, strict=True)))


def _impossible_histories(question: Question, result: xr.Dataset) -> int:
    calendar, wrong, missing = question.calendar, 0, set(question.arrivals)
    columns = (result[f"solution_history_{name}"].values for name in ("begins", "states", "wages"))
    for begins, row, wages in zip(*columns, strict=True):
        history: Sequence[Any] = row[: np.count_nonzero(row != -1)].tolist()
        steps = enumerate(pairwise([None, *history]), -1)
        if begins not in range(len(history)) or not all(
            _can_follow(calendar, period, *step) for period, step in steps
        ):
            wrong += 1
            continue
        if not begins:
            missing.discard(tuple(history))
        # Wages are stored from the quarter of learning on, if there is anything to learn.
        stored = np.flatnonzero(~np.isnan(wages)).tolist()
        is_open = calendar.is_open(history[int(begins)], int(begins))
        length = max(len(stored), len(history) - int(begins))
        length *= is_open and question.p.labour_market == "clearing"
        wrong += stored != list(range(int(begins), int(begins) + length))
    return wrong + len(missing)


def _can_follow(calendar: Calendar, period: int, before: int | None, state: Any) -> bool:
    if not isinstance(state, int) or state not in range(len(calendar.states)):
        return False
    return bool(
        (calendar.initial if before is None else calendar.transition(period)[before])[state]
    )
