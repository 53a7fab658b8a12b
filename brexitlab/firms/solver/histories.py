"""The histories that may follow a point in the calendar: all of them, or a fair sample."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Calendar

History = tuple[int, ...]
Carried = TypeVar("Carried")

LONGEST_HISTORY = 400  # quarters after the point of view


class Futures(NamedTuple):
    """Histories from the announcement to their outcomes, with weights that sum to one."""

    weights: dict[History, float]
    complete: bool


class Lasting(NamedTuple):
    """States that are never left, and states that face a hazard with no end."""

    final: list[int]
    waiting: list[int]


def final_from(calendar: Calendar) -> Floats:
    """For each state, the first period from which it can no longer be left; else infinity."""
    can_leave = (calendar.moves * (1 - np.eye(len(calendar.states)))).sum(axis=2) > 0
    last_exit = (can_leave * np.arange(1, len(can_leave) + 1)[:, None]).max(axis=0)
    return np.where(can_leave[-1], np.inf, last_exit)


def reachable_states(calendar: Calendar) -> list[list[int]]:
    """By period. The last entry is for all periods after the calendar has settled."""
    reached = [calendar.initial > 0]
    for matrix in calendar.moves[:-1]:
        reached.append(reached[-1] @ (matrix > 0))
    for _ in calendar.states:
        reached[-1] = reached[-1] | reached[-1] @ (calendar.tail > 0)
    return [np.flatnonzero(states).tolist() for states in reached]


def lasting_states(calendar: Calendar) -> Lasting:
    """The states that can be in force once the calendar has settled."""
    states, ends = reachable_states(calendar)[-1], np.isfinite(final_from(calendar))
    return Lasting([s for s in states if ends[s]], [s for s in states if not ends[s]])


def until_final(calendar: Calendar, outcome: str) -> History:
    """The history reported for an outcome, up to the quarter from which nothing more can happen."""
    certain = int(final_from(calendar)[calendar.states.index(outcome)]) + 1
    return tuple(calendar.history(outcome, max(len(calendar.history(outcome)), certain)).tolist())


def futures(calendar: Calendar, past: History, each: int) -> Futures:
    """The ways in which `past` can go on: to each outcome all, or `each` if there are more."""
    weights: dict[History, float] = defaultdict(float)
    complete = True
    for outcome in map(calendar.states.index, calendar.outcomes):
        ways = _WaysTo(calendar, past, final_from(calendar), _ending_chances(calendar, outcome))
        if (chance := ways.onward(past).sum()) > 0:
            listed = ways.listed(each)
            complete &= listed is not None
            for history, share in (listed or ways.at_quantiles(each)).items():
                weights[history] += chance * share
    return Futures(dict(weights), complete)


@dataclass(frozen=True)
class _WaysTo:
    """The histories that begin with `past` and lead to one outcome, with their shares."""

    calendar: Calendar
    past: History
    final: Floats
    ending_chances: Floats

    def onward(self, history: History) -> Floats:
        """The chance that the next quarter brings each state, and then the outcome."""
        calendar, period = self.calendar, len(history)
        chances = calendar.transition(period - 1)[history[-1]] if history else calendar.initial
        return np.asarray(chances * self.ending_chances[min(period, calendar.settled)])

    def is_over(self, history: History) -> bool:
        return bool(history) and self.final[history[-1]] < len(history)

    def is_too_long(self, history: History) -> bool:
        return len(history) >= len(self.past) + LONGEST_HISTORY

    def listed(self, most: int) -> dict[History, float] | None:
        """Every one of them, unless they are too many or too long."""
        finished, unfinished = {}, {self.past: 1.0}
        while unfinished:
            history, share = unfinished.popitem()
            if self.is_over(history):
                finished[history] = share
                continue
            chances = self.onward(history)
            for state in np.flatnonzero(chances).tolist():
                unfinished[(*history, state)] = share * chances[state] / chances.sum()
            if len(finished) + len(unfinished) > most or self.is_too_long(history):
                return None
        return finished

    def at_quantiles(self, count: int) -> dict[History, float]:
        """Those at evenly spaced quantiles of the date of arrival."""
        drawn: dict[History, float] = defaultdict(float)
        for quantile in (np.arange(count) + 0.5) / count:
            history = self.past
            while not (self.is_over(history) or self.is_too_long(history)):
                state, quantile = _draw(self.onward(history), quantile, history[-1:])
                history += (state,)
            drawn[history] += 1 / count
        return drawn


def _draw(chances: Floats, quantile: float, current: History) -> tuple[int, float]:
    """The state at a quantile, and the quantile within that state. Staying put ranks last."""
    states = sorted(np.flatnonzero(chances).tolist(), key=lambda s: (s in current, chances[s]))
    rest = quantile * chances.sum()
    for state in states[:-1]:
        if rest < chances[state]:
            return state, rest / chances[state]
        rest -= chances[state]
    return states[-1], min(rest / chances[states[-1]], 1.0)


def _ending_chances(calendar: Calendar, outcome: int) -> Floats:
    """The chance of ending in `outcome`, by period until the calendar settles and by state."""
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
