"""The histories that may follow a point in the calendar: all of them, or a fair sample."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from brexitlab.firms.equations import Floats
from brexitlab.scenario import Calendar

History = tuple[int, ...]
Carried = TypeVar("Carried")

LONGEST_HISTORY = 400  # quarters after the point of view


class Futures(NamedTuple):
    """Histories from the announcement to their outcomes, with weights that sum to one."""

    weights: dict[History, float]
    complete: bool


def chances_after(calendar: Calendar, history: History) -> Floats:
    """The chance of each state in the quarter that follows a history."""
    return calendar.transition(len(history) - 1)[history[-1]] if history else calendar.initial


def final_from(calendar: Calendar) -> Floats:
    """For each state, the first period from which it can no longer be left; else infinity."""
    can_leave = (calendar.moves * (1 - np.eye(len(calendar.states)))).any(axis=2)
    last_exit = (can_leave * np.arange(1, len(can_leave) + 1)[:, None]).max(axis=0)
    return np.where(can_leave[-1], np.inf, last_exit)


def until_final(calendar: Calendar, outcome: str) -> History:
    """The history reported for an outcome, up to the quarter from which nothing more can happen."""
    certain = int(final_from(calendar)[calendar.states.index(outcome)]) + 1
    return tuple(calendar.history(outcome, max(len(calendar.history(outcome)), certain)).tolist())


def futures(calendar: Calendar, past: History, each: int) -> Futures:
    """The ways in which `past` can go on: all if they are few, else `each` for every outcome."""
    final = final_from(calendar)

    def is_over(history: History) -> bool:
        if len(history) >= len(past) + LONGEST_HISTORY:
            return True
        return bool(history) and final[history[-1]] <= len(history) - 1

    finished: dict[History, float] = {}
    unfinished = {past: 1.0}
    while unfinished:
        history, weight = unfinished.popitem()
        if is_over(history):
            finished[history] = weight
            continue
        chances = chances_after(calendar, history)
        for state in np.flatnonzero(chances).tolist():
            unfinished[(*history, state)] = weight * chances[state]
        if len(finished) + len(unfinished) > each * len(calendar.outcomes):
            return Futures(_quantiles(calendar, past, each, is_over), complete=False)
    return Futures(finished, complete=True)


def _quantiles(
    calendar: Calendar, past: History, each: int, is_over: Callable[[History], bool]
) -> dict[History, float]:
    """For each outcome, the histories at evenly spaced quantiles of its date of arrival."""
    weights: dict[History, float] = defaultdict(float)
    for outcome in map(calendar.states.index, calendar.outcomes):
        ends_there = _chances_of_ending_in(calendar, outcome)
        overall = chances_after(calendar, past) @ ends_there[min(len(past), calendar.settled)]
        drawn: Counter[History] = Counter()
        for quantile in (np.arange(each if overall > 0 else 0) + 0.5) / each:
            history = past
            while not is_over(history):
                ahead = ends_there[min(len(history), calendar.settled)]
                chances = chances_after(calendar, history) * ahead
                state, quantile = _draw(chances, quantile, history[-1] if history else -1)
                history += (state,)
            drawn[history] += 1
        for history, count in drawn.items():
            weights[history] += overall * count / each
    return dict(weights)


def _draw(chances: Floats, quantile: float, current: int) -> tuple[int, float]:
    """The state at a quantile, with staying put ranked last, and the quantile within that state."""
    states = sorted(np.flatnonzero(chances).tolist(), key=lambda state: state == current)
    rest = quantile * chances.sum()
    for state in states[:-1]:
        if rest < chances[state]:
            return state, rest / chances[state]
        rest -= chances[state]
    return states[-1], min(rest / chances[states[-1]], 1.0)


def _chances_of_ending_in(calendar: Calendar, outcome: int) -> Floats:
    """By period, up to the one in which the calendar settles, and by state."""
    limit = calendar.tail
    for _ in range(60):
        limit = limit @ limit
        limit /= limit.sum(axis=1, keepdims=True)
    chances = [limit[:, outcome]]
    for matrix in calendar.moves[:-1][::-1]:
        chances.append(matrix @ chances[-1])
    return np.array(chances[::-1])


def fold(
    sequences: Sequence[History], first: Carried, step: Callable[[Carried, int], Carried]
) -> Iterator[tuple[History, Carried]]:
    """Carry `first` along each sequence by `step`, taking a shared beginning only once."""
    pending = [(first, 0, list(sequences))]
    while pending:
        carried, depth, members = pending.pop()
        if depth:
            carried = step(carried, members[0][depth - 1])
        branches = defaultdict(list)
        for sequence in members:
            if len(sequence) == depth:
                yield sequence, carried
            else:
                branches[sequence[depth]].append(sequence)
        pending += [(carried, depth + 1, branch) for branch in branches.values()]
