"""A scenario's events as transition matrices, by quarter or by year."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from brexitlab.numerics.arrays import Floats
from brexitlab.scenario.dates import first_quarter
from brexitlab.scenario.events import Event
from brexitlab.scenario.states import SHARE_TOLERANCE


class Beliefs(Protocol):
    """The part of a scenario that says when, and with what chances, the state changes."""

    @property
    def announced(self) -> int | str: ...
    @property
    def start(self) -> str: ...
    @property
    def states(self) -> Collection[str]: ...
    @property
    def events(self) -> Sequence[Event]: ...
    @property
    def resolved(self) -> int | str | None: ...
    @property
    def is_list_of_experiments(self) -> bool: ...


class Chain(NamedTuple):
    """`moves[t]` takes period t to t + 1; its last matrix holds for ever after."""

    initial: Floats
    moves: Floats
    notes: tuple[str, ...]


def quarterly_chain(scenario: Beliefs) -> Chain:
    """The chain by quarter. A yearly hazard is spread evenly over the quarters of each year."""
    spread = _spread_hazards(scenario.events)
    into = _matrices(scenario, spread)
    notes = [
        f"The yearly hazard of leaving {origin!r} was spread evenly over the quarters of each year."
        for origin in dict.fromkeys(event.origin for event in spread)
    ]
    return Chain(_initial(scenario, into[0]), _trimmed(into[1:]), tuple(notes))


def annual_chain(scenario: Beliefs) -> Chain:
    """The chain by year. A year takes the state that is in force at its end."""
    into = _matrices(scenario, [])
    announced = first_quarter(scenario.announced)
    # The announcement's year is one period, so whatever else happens in it shows a year later.
    second_year = 4 - announced % 4
    edges = [1, *range(second_year + 4, len(into) + 1, 4)]
    moves = [reduce(np.matmul, into[begin:end]) for begin, end in pairwise(edges)]
    notes = []
    if any(event.first % 4 or event.step == 1 for event in scenario.events):
        notes.append(
            "Quarterly dates and hazards were converted to years: "
            "a year takes the state in force at its end."
        )
    if (into[1:second_year] != np.eye(len(scenario.states))).any():
        year = announced // 4
        notes.append(f"Moves in {year} after the announcement were counted in {year + 1}.")
    return Chain(_initial(scenario, into[0]), _trimmed(np.array(moves)), tuple(notes))


def _is_yearly_hazard(event: Event) -> bool:
    return event.step == 4 and event.last > event.first and sum(event.moves.values()) < 1


def _spread_hazards(events: Sequence[Event]) -> list[Event]:
    """The yearly hazards that no other event on the same state interrupts, as a deadline does.

    Spreading a hazard round that event would change the outcomes' probabilities. A hazard that
    never ends is spread all the same, as the chain has to settle.
    """
    firsts = sorted((event.origin, event.first) for event in events)
    lasts = sorted((event.origin, event.last) for event in events)

    def overlapping(hazard: Event) -> int:
        begun = bisect_right(firsts, (hazard.origin, hazard.last + 3))
        return begun - bisect_left(lasts, (hazard.origin, hazard.first))

    hazards = filter(_is_yearly_hazard, events)
    return [hazard for hazard in hazards if math.isinf(hazard.last) or overlapping(hazard) == 1]


def _matrices(scenario: Beliefs, spread: list[Event]) -> Floats:
    """The matrix that leads into each quarter, from the announcement until well after the last."""
    index = {state: position for position, state in enumerate(scenario.states)}
    announced = first_quarter(scenario.announced)
    dates = [date for event in scenario.events for date in (event.first, event.last)]
    quarters = int(max([announced, *filter(math.isfinite, dates)])) - announced + 13
    into = np.tile(np.eye(len(index)), (quarters, 1, 1))
    is_spread = set(map(id, spread))
    for event in scenario.events:
        origin = index[event.origin]
        row = np.zeros(len(index))
        row[[index[state] for state in event.moves]] = list(event.moves.values())
        leaving = row.sum()
        step, last = event.step, event.last
        if leaving > 1 - SHARE_TOLERANCE:
            row /= leaving
        else:
            if leaving and id(event) in is_spread:
                row *= -math.expm1(math.log1p(-leaving) / 4) / leaving
            row[origin] = 1 - row.sum()
        if id(event) in is_spread:
            step, last = 1, last + 3
        when = slice(event.first - announced, int(min(last - announced + 1, quarters)), step)
        # Only those still in the state face this event, should a spread hazard share its quarter.
        staying = into[when, origin, origin].copy()
        into[when, origin, origin] = 0
        into[when, origin] += staying[:, None] * row
    return into


def _initial(scenario: Beliefs, into_announcement: Floats) -> Floats:
    if scenario.is_list_of_experiments:
        return np.array([float(state != scenario.start) for state in scenario.states])
    return np.array(into_announcement[list(scenario.states).index(scenario.start)])


def _trimmed(moves: Floats) -> Floats:
    """The same chain without the repeats of its last matrix."""
    changes = np.flatnonzero((moves != moves[-1]).any(axis=(1, 2)))
    return moves[: changes[-1] + 2 if changes.size else 1]
