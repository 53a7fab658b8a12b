"""The weights of the foreseen histories, against the chances that the calendar gives them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from brexitlab.firms.parameters import FORESEEN_HISTORIES
from brexitlab.firms.proof.question import History, Question
from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Calendar


@dataclass
class _Branch:
    """The histories that begin alike: their true chance, and the weight that they were given."""

    chance: float
    weight: float = 0.0
    onward: dict[int, "_Branch"] = field(default_factory=dict)


def misweighting(question: Question, past: History, weights: Mapping[History, float]) -> float:
    """How far the weights of the histories that follow `past` are from fair.

    Where they are all listed, each has its own chance. A sample at n evenly spaced quantiles gives
    each outcome its chance, and misses that of any beginning by less than 1/n.
    """
    calendar, root = question.calendar, _Branch(1.0)
    branches = [(root, _next(calendar, past))]
    arrived, complete = np.zeros(len(calendar.states)), True
    for history, weight in weights.items():
        if history[: len(past)] != past or weight < 0:
            return abs(weight)
        root.weight += weight
        branch = root
        for length in range(len(past), len(history)):
            if (state := history[length]) not in branch.onward:
                chance = branch.chance * _next(calendar, history[:length])[state]
                branch.onward[state] = _Branch(chance)
                branches.append((branch.onward[state], _next(calendar, history[: length + 1])))
            branch = branch.onward[state]
            branch.weight += weight
        over = question.is_over(history)
        arrived[history[-1]] += weight * over
        complete &= over
    complete &= all(len(b.onward) in (0, np.count_nonzero(chances)) for b, chances in branches)
    slack = 0 if complete else 1 / FORESEEN_HISTORIES[question.p.labour_market]
    beginnings = max(abs(branch.weight - branch.chance) for branch, _ in branches) - slack
    return float(max(beginnings, abs(root.weight - 1), *(arrived - _ending(calendar, past))))


def _next(calendar: Calendar, history: History) -> Floats:
    return calendar.transition(len(history) - 1)[history[-1]] if history else calendar.initial


def _ending(calendar: Calendar, past: History) -> Floats:
    """The chance of ending in each state."""
    chances = _next(calendar, past)
    for matrix in calendar.moves[len(past) : -1]:
        chances = chances @ matrix
    for_ever = calendar.tail
    for _ in range(64):
        for_ever = for_ever @ for_ever
        for_ever /= for_ever.sum(axis=1, keepdims=True)
    return np.asarray(chances @ for_ever)
