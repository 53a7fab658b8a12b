"""A result's scenario played through again, from the fixed points stored in the dataset."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import xarray as xr

from brexitlab.firms.proof.quarter import Decision, Quarter
from brexitlab.firms.proof.question import Question
from brexitlab.numerics.arrays import Floats


@dataclass(eq=False)
class Situation:
    """A state and a wage, the chances of what follows, and what it is all worth.

    `pay` is the present value of the wage's rise above its baseline.
    """

    state: int
    wage: float
    after: dict[int, tuple[float, Situation]] = field(default_factory=dict, repr=False)
    value: Floats = field(default_factory=lambda: np.empty(0), repr=False)
    pay: float = 0.0


class Step(NamedTuple):
    """One quarter of a history."""

    situation: Situation
    firms: Floats
    decision: Decision
    totals: dict[str, float]
    by_firm: dict[str, Floats]


class Replay:
    """Reads the stored solution, and derives by recursion whatever it leaves out."""

    def __init__(self, question: Question, result: xr.Dataset) -> None:
        self.question, self.result = question, result
        self.p, self.calendar = question.p, question.calendar
        self.quarter = Quarter(self.p, result["capital"].values)
        self.long_run_wages = result["solution_wage"].values
        states = range(len(self.calendar.states))
        self.wedges = [question.wedges(state, self.quarter.productivity) for state in states]
        self._read_fixed_points()

    def _read_fixed_points(self) -> None:
        calendar = self.calendar
        self.reached = [set(np.flatnonzero(calendar.initial).tolist())]
        for period in range(calendar.settled + len(calendar.states)):
            chances = calendar.transition(period)[sorted(self.reached[-1])]
            self.reached.append(set(np.flatnonzero(chances.any(axis=0)).tolist()))
        lasting = set().union(*self.reached[calendar.settled :])
        waiting = {s for s in lasting if np.flatnonzero(calendar.tail[s]).tolist() != [s]}
        steady = sorted(lasting - waiting | {calendar.start})

        self.steady_firms = self._by_state("solution_steady_firms", steady)
        self.steady = {}
        for state, value in self._by_state("solution_steady_value", steady).items():
            wage = self.long_run_wages[state]
            pay = (wage - self.p.wage) / (1 - self.p.discount_factor)
            self.steady[state] = situation = Situation(state, wage, {}, value, pay)
            situation.after[state] = (1.0, situation)
        self.waiting = {
            state: Situation(state, self.long_run_wages[state], {}, value)
            for state, value in self._by_state("solution_waiting_value", sorted(waiting)).items()
        }
        self._tail = {**self.steady, **self.waiting}
        discounted = np.eye(len(calendar.states)) - self.p.discount_factor * calendar.tail
        pay = np.linalg.solve(discounted, self.long_run_wages - self.p.wage)
        for state, situation in self.waiting.items():
            situation.after = _ways(calendar.tail[state], self._tail)
            situation.pay = pay[state]

    def _by_state(self, name: str, states: list[int]) -> dict[int, Floats]:
        rows, sizes = (
            self.result[name].values,
            [len(self.question.shares[state]) for state in states],
        )
        if len(rows) != sum(sizes):
            raise ValueError(f"{name} does not fit the scenario's states and groups")
        return dict(zip(states, np.split(rows, np.cumsum(sizes)), strict=False))

    @cached_property
    def _dated(self) -> list[dict[int, Situation]]:
        """By period and state, when every state pays its long-run wage."""
        layers = [self._tail]
        for period in reversed(range(self.calendar.settled)):
            later, layer = layers[-1], {}
            for state in self.reached[period]:
                ways = _ways(self.calendar.transition(period)[state], later)
                stays = list(ways) == [state] and later[state] is self.steady.get(state)
                wage = self.long_run_wages[state]
                layer[state] = later[state] if stays else self.situation(state, wage, ways)
            layers.append(layer)
        return layers[::-1]

    def dated(self, period: int) -> dict[int, Situation]:
        """The situations of a period, by state, off the tree."""
        return self._dated[min(period, self.calendar.settled)]

    @cached_property
    def tree(self) -> dict[int, dict[int, Situation]]:
        """For each node, and -1 for the announcement, its successors that are on the tree."""
        parents, states, wages = (
            self.result[f"solution_node_{name}"].values.tolist()
            for name in ("parent", "state", "wage")
        )
        periods = {-1: -1}
        for node, parent in enumerate(parents):
            periods[node] = periods[parent] + 1
        children: dict[int, dict[int, Situation]] = {node: {} for node in periods}
        for node in reversed(range(len(parents))):
            state, period = states[node], periods[node]
            later = {**self.dated(period + 1), **children[node]}
            ways = _ways(self.calendar.transition(period)[state], later)
            children[parents[node]][state] = self.situation(state, wages[node], ways)
        return children

    def root(self, state: int) -> tuple[Situation, Floats]:
        """A situation at the announcement, and the firms that meet it."""
        start = self.calendar.start
        situation = {**self.dated(0), **self.tree[-1]}[state]
        return situation, self.question.regroup(self.steady_firms[start], start, state)

    def situation(
        self, state: int, wage: float, after: dict[int, tuple[float, Situation]]
    ) -> Situation:
        """A situation, valued from those that follow it."""
        later = sum(chance * following.pay for chance, following in after.values())
        new = Situation(state, wage, after, pay=wage - self.p.wage + self.p.discount_factor * later)
        new.value = self.decide(new).value
        return new

    def foreseen(self, states: Sequence[int], wages: Iterable[float], last: int) -> Situation:
        """The first of a certain sequence of situations, which ends in period `last`."""
        after = _ways(self.calendar.transition(last)[states[-1]], self.dated(last + 1))
        for state, wage in reversed(list(zip(states, wages, strict=True))):
            after = {state: (1.0, self.situation(state, wage, after))}
        return after[states[0]][1]

    def decide(self, situation: Situation) -> Decision:
        """What firms do, given the values of the situations that follow."""
        expected = sum(
            chance * self.question.expect(following.value, situation.state, state)
            for state, (chance, following) in situation.after.items()
        )
        wedges = self.wedges[situation.state]
        return self.quarter.decide(np.asarray(expected), wedges, situation.wage)

    def step(self, situation: Situation, firms: Floats, decision: Decision | None = None) -> Step:
        """A quarter's decisions and aggregates."""
        decision = decision or self.decide(situation)
        sums = self.quarter.add_up(firms, decision, self.wedges[situation.state], situation.wage)
        return Step(situation, firms, decision, *sums)

    def next_step(self, step: Step, state: int) -> Step:
        """The quarter after, should it bring `state`."""
        moved = self.quarter.advance(step.firms, step.decision)
        following = step.situation.after[state][1]
        same = step.decision if following is step.situation else None
        return self.step(following, self.question.regroup(moved, step.situation.state, state), same)

    def walk(self, history: Sequence[int]) -> Iterator[Step]:
        """Each quarter of a history, from the announcement."""
        yield (step := self.step(*self.root(history[0])))
        for state in history[1:]:
            yield (step := self.next_step(step, state))


def _ways(chances: Floats, later: dict[int, Situation]) -> dict[int, tuple[float, Situation]]:
    return {state: (chances[state], later[state]) for state in np.flatnonzero(chances).tolist()}
