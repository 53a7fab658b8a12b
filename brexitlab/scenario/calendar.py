"""A scenario on a model's own clock: its outcomes, their histories and the points of view."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from brexitlab.errors import InputError, unknown
from brexitlab.numerics.arrays import Floats, Indices, Mask
from brexitlab.scenario.chain import Beliefs, annual_chain, quarterly_chain
from brexitlab.scenario.dates import first_quarter, quarter_label

Path = tuple[int, ...]

YEARS_REPORTED = 40
YEARS_AFTER_ARRIVAL = 20
LONGEST_WAIT_YEARS = 2000


class Vantage(NamedTuple):
    """A point from which the future is valued: one label of `as_of`.

    `path` lists the states from period 0 to that point. It is empty for the moment before an
    uncertain event that falls on the announcement date itself.
    """

    label: str
    path: Path


@dataclass(frozen=True, eq=False)
class Calendar:
    """A Markov chain whose period 0 is the announcement.

    Attributes:
        states: The states' names. Everything else refers to them by position.
        start: The state whose steady state is the baseline.
        periods_per_year: 1 or 4.
        first: Period 0, in years or quarters from the year 0.
        initial: The chance of each state in period 0.
        moves: `moves[t]` takes period t to t + 1. The last matrix holds for ever after.
        separate: Whether each state in `initial` is a certain experiment of its own.
        resolved: The period in which reported histories should end, if the scenario names one.
        conversions: What was approximated in putting the events on this clock.
    """

    states: tuple[str, ...]
    start: int
    periods_per_year: int
    first: int
    initial: Floats
    moves: Floats
    separate: bool = False
    resolved: int | None = None
    conversions: tuple[str, ...] = ()

    @classmethod
    def of(cls, scenario: Beliefs, periods_per_year: int) -> Calendar:
        """The calendar of `scenario` by year (1) or by quarter (4)."""
        if periods_per_year not in (1, 4):
            raise InputError(f"A calendar has 1 or 4 periods a year, not {periods_per_year}.")
        chain = annual_chain(scenario) if periods_per_year == 1 else quarterly_chain(scenario)
        quarters = 4 // periods_per_year
        first = first_quarter(scenario.announced) // quarters
        resolved = scenario.resolved
        return cls(
            states=tuple(scenario.states),
            start=list(scenario.states).index(scenario.start),
            periods_per_year=periods_per_year,
            first=first,
            initial=chain.initial,
            moves=chain.moves,
            separate=scenario.is_list_of_experiments,
            resolved=None if resolved is None else first_quarter(resolved) // quarters - first,
            conversions=chain.notes,
        )

    @property
    def settled(self) -> int:
        """The period from which the chain moves by `tail` alone."""
        return len(self.moves) - 1

    @property
    def tail(self) -> Floats:
        """The transition matrix once every dated event has passed."""
        return self.transition(self.settled)

    def transition(self, period: int) -> Floats:
        """The chances of moving from each state in `period` to each state in the next."""
        return np.asarray(self.moves[min(period, self.settled)])

    def year(self, period: int) -> int:
        """The calendar year of a period."""
        return (self.first + period) // self.periods_per_year

    def label(self, period: int) -> str:
        """A period as people write it: "2019" or "2019Q1"."""
        date = self.first + period
        return str(date) if self.periods_per_year == 1 else quarter_label(date)

    @cached_property
    def _stays_for_ever(self) -> Floats:
        """The chance, by period and state, of never moving again."""
        staying = np.diagonal(self.moves, axis1=1, axis2=2).copy()
        staying[-1] = np.count_nonzero(self.tail, axis=1) == (staying[-1] > 0)
        return np.asarray(np.cumprod(staying[::-1], axis=0)[::-1])

    @cached_property
    def _ends_in(self) -> Floats:
        """The chance of ending in each state."""
        chances = self.initial
        for matrix in self.moves[:-1]:
            chances = chances @ matrix
        final = self._stays_for_ever[-1] > 0
        passing = _reachable(chances > 0, self.tail) & ~final
        for state in np.flatnonzero(passing):
            if not (_reachable(np.arange(len(final)) == state, self.tail) & final).any():
                raise InputError(
                    f"events: histories that reach {self.states[state]!r} keep moving for ever and "
                    "end nowhere. Give one of the events that never end a last date with `until`."
                )
        # Built from the exits, so that a tiny hazard is not lost in 1 - (1 - hazard).
        exits = self.tail - np.diag(np.diagonal(self.tail))
        outflow = (np.diag(exits.sum(axis=1)) - exits)[np.ix_(passing, passing)]
        visits = np.linalg.solve(outflow.T, chances[passing])
        return np.asarray((chances + visits @ exits[passing]) * final)

    @cached_property
    def outcomes(self) -> tuple[str, ...]:
        """The states in which a history can end."""
        return tuple(self.states[state] for state in np.flatnonzero(self._ends_in > 0))

    @property
    def probability(self) -> Floats:
        """Each outcome's probability, as seen at the announcement."""
        return np.asarray(self._ends_in[self._ends_in > 0])

    def history(self, outcome: str, periods: int | None = None) -> Indices:
        """The states along the history reported for `outcome`, by default up to its arrival."""
        if outcome not in self.outcomes:
            raise unknown("outcome", outcome, self.outcomes)
        path = np.array(self._histories[outcome], dtype=np.intp)
        return path if periods is None else path[np.minimum(np.arange(periods), len(path) - 1)]

    @cached_property
    def _histories(self) -> dict[str, Path]:
        paths = {}
        for outcome in self.outcomes:
            state = self.states.index(outcome)
            arrivals = self._arrivals(state)
            possible = np.flatnonzero(arrivals)
            if self.resolved is None:
                period = int(np.argmax(np.cumsum(arrivals) >= (0.5 - 1e-12) * self._ends_in[state]))
            else:
                period = int(possible[np.argmin(abs(possible - self.resolved))])
            paths[outcome] = self._likeliest_path(state, period)
        return paths

    def _arrivals(self, state: int) -> Floats:
        """The chance of entering `state` for good in each period, up to the reported one."""
        chances, arrivals = self.initial, [self.initial[state] * self._stays_for_ever[0, state]]
        others = np.arange(len(self.states)) != state
        wanted = (0.5 - 1e-12) * self._ends_in[state]
        arrived = arrivals[0]
        for period in range(1, self.settled + LONGEST_WAIT_YEARS * self.periods_per_year):
            if arrived >= wanted and period > (self.resolved or 0):
                return np.array(arrivals)
            matrix = self.transition(period - 1)
            entering = chances[others] @ matrix[others, state]
            arrivals.append(entering * self._stays_for_ever[min(period, self.settled), state])
            arrived += arrivals[-1]
            chances = chances @ matrix
        raise InputError(
            f"events: {self.states[state]!r} typically arrives more than {LONGEST_WAIT_YEARS} "
            "years after the announcement. Raise the hazard, or end it with `until`."
        )

    def _likeliest_path(self, state: int, period: int) -> Path:
        """The most probable way to enter `state` in exactly `period` (Viterbi's algorithm)."""
        with np.errstate(divide="ignore"):
            best, log_moves = np.log(self.initial), np.log(self.moves)
        came_from = []
        for step in range(period):
            ways = best[:, None] + log_moves[min(step, self.settled)]
            if step == period - 1:
                ways[state] = -np.inf
            came_from.append(ways.argmax(axis=0))
            best = ways.max(axis=0)
        path = [state]
        for origins in reversed(came_from):
            path.append(int(origins[path[-1]]))
        return tuple(reversed(path))

    def is_open(self, state: int, period: int) -> bool:
        """Whether more than one history can follow from `state` in `period`."""
        for step in range(period, max(period, self.settled) + len(self.states)):
            destinations = np.flatnonzero(self.transition(step)[state])
            if len(destinations) > 1:
                return True
            state = int(destinations[0])
        return False

    @cached_property
    def vantages(self) -> tuple[Vantage, ...]:
        """The announcement, and each later state with an open future when it is first reached."""
        roots = [int(state) for state in np.flatnonzero(self.initial)]
        if self.separate or len(roots) == 1:
            found = [Vantage(self.states[root], (root,)) for root in roots]
        else:
            found = [Vantage(self.states[self.start], ())]
        seen = {self.states.index(vantage.label) for vantage in found}
        reached = self.initial > 0
        for period in range(self.settled + len(self.states)):
            for state in sorted(set(np.flatnonzero(reached).tolist()) - seen):
                seen.add(state)
                if self.is_open(state, period):
                    found.append(Vantage(self.states[state], self._likeliest_path(state, period)))
            reached = reached @ (self.transition(period) > 0)
        return tuple(found)

    @property
    def years(self) -> range:
        """The years that every model reports."""
        last_arrival = self.year(max(map(len, self._histories.values())) - 1)
        last = max(self.year(0) + YEARS_REPORTED, last_arrival + YEARS_AFTER_ARRIVAL)
        return range(self.year(0), last + 1)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know about the calendar's conversion and the histories reported."""
        dates = [
            f"{outcome} in {self.label(len(path) - 1)}"
            for outcome, path in self._histories.items()
            if self._has_several_dates(outcome, len(path) - 1)
        ]
        if not dates:
            return self.conversions
        rule = "the median date" if self.resolved is None else "the date nearest to `resolved`"
        return (*self.conversions, f"Paths follow the history with {', '.join(dates)} ({rule}).")

    def _has_several_dates(self, outcome: str, period: int) -> bool:
        state = self.states.index(outcome)
        return bool(self._arrivals(state)[period] < (1 - 1e-9) * self._ends_in[state])


def _reachable(states: Mask, matrix: Floats) -> Mask:
    """`states`, and all that repeated moves by `matrix` can lead to."""
    for _ in matrix:
        states = states | states @ (matrix > 0)
    return states
