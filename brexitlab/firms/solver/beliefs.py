"""What firms expect: a graph of the situations they may meet, and their value in each.

At given wages a situation is a date and a state, so the graph is the calendar itself. Where the
wage depends on the history, `labour_market` grows a tree of histories in front of it.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise, permutations, starmap

import numpy as np
from numpy import flatnonzero

from brexitlab.firms.economics import equations
from brexitlab.firms.economics.regimes import Regime, Regrouping, regrouping
from brexitlab.firms.solver.economy import Economy, Policy
from brexitlab.firms.solver.histories import final_from, reachable_states
from brexitlab.firms.solver.stationary import SteadyState, solve_bellman
from brexitlab.firms.solver.waiting import Moves
from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Calendar


@dataclass(eq=False)
class Node:
    """A situation.

    Attributes:
        state: The policy state in force.
        wage: The wage in this quarter.
        successors: For each state that may follow, its chance and the situation then.
        value: The value of each firm.
        wages_ahead: The present value of the wage's rise above its baseline, from here on.
        policy: Kept only where it is that of a situation that repeats itself.
        continuation: On a tree, W is kept in place of the value, which follows from it quickly.
    """

    state: int
    wage: float
    successors: dict[int, tuple[float, Node]] = field(default_factory=dict, repr=False)
    value: Floats = field(init=False, repr=False)
    wages_ahead: float = 0.0
    policy: Policy | None = field(default=None, repr=False)
    continuation: Floats | None = field(default=None, repr=False)


@dataclass(eq=False)
class World:
    """The calendar as firms see it when each state pays its long-run wage."""

    economy: Economy
    calendar: Calendar
    regimes: tuple[Regime, ...]
    steady: Mapping[int, SteadyState]
    error: float = 0.0

    @property
    def baseline(self) -> SteadyState:
        """The economy before the announcement."""
        return self.steady[self.calendar.start]

    @cached_property
    def inertia(self) -> float:
        """The quarterly chance of not adjusting capital that gives the baseline's yearly one."""
        return math.pow(
            self.economy.idle_for_a_year(self.baseline.firms, self.baseline.policy), 1 / 4
        )

    def long_run_wage(self, state: int) -> float:
        """A state's steady state is left unsolved only if the wage is fixed."""
        return self.steady.get(state, self.baseline).wage

    def node(self, period: int, state: int) -> Node:
        """The situation of a state at a date."""
        return self._nodes[min(period, self.calendar.settled)][state]

    def successors(self, period: int, state: int) -> dict[int, tuple[float, Node]]:
        """Where the calendar leads from a state at a date."""
        chances = self.calendar.transition(period)[state]
        return {s: (chances[s], self.node(period + 1, s)) for s in flatnonzero(chances).tolist()}

    def regrouping(self, before: int, after: int) -> Regrouping:
        """The chances of changing group along with the state."""
        if (before, after) not in self._regroupings:
            self._regroupings[before, after] = regrouping(self.regimes[before], self.regimes[after])
        return self._regroupings[before, after]

    def regrouped(self, firms: Floats, before: int, after: int) -> Floats:
        """The same firms, sorted into the groups of another state."""
        return firms if before == after else self.regrouping(before, after).carried(firms)

    def output_level(self, node: Node) -> Floats:
        """Output at one unit of capital."""
        return self._unit_levels[node.state] * math.pow(node.wage, self._wage_power)

    def decide(self, node: Node) -> Policy:
        """The firms' policy in a situation whose successors have been valued."""
        if node.policy:
            return node.policy
        worth = self.continuation(node) if node.continuation is None else node.continuation
        return self.economy.decide(worth, self.output_level(node))

    def continuation(self, node: Node) -> Floats:
        """W, in a situation whose successors have been valued."""
        return self.economy.continuation(self._expected_value(node.state, node.successors.values()))

    def appraise(self, node: Node) -> Node:
        """Value a situation whose successors have been valued."""
        node.value = self.decide(node).value
        later = sum(chance * after.wages_ahead for chance, after in node.successors.values())
        node.wages_ahead = self._raise(node) + self.economy.parameters.discount_factor * later
        return node

    def require_memory(self, states: Iterable[int]) -> None:
        """Refuse to hold values for so many situations, one in each of `states`, if too large."""
        self.economy.require_memory(sum(len(self.regimes[state].shares) for state in states))

    @cached_property
    def _wage_power(self) -> float:
        return 1 - equations.wage_elasticities(self.economy.parameters)[0]

    @cached_property
    def _unit_levels(self) -> list[Floats]:
        return [self.economy.output_level(regime, 1.0) for regime in self.regimes]

    @cached_property
    def _regroupings(self) -> dict[tuple[int, int], Regrouping]:
        return {}

    def _raise(self, node: Node) -> float:
        return node.wage - self.baseline.wage

    def _expected_value(self, state: int, successors: Iterable[tuple[float, Node]]) -> Floats:
        terms = [
            (after.value if chance == 1 else chance * after.value)
            if after.state == state
            else self.regrouping(state, after.state).expected(after.value, chance)
            for chance, after in successors
        ]
        return sum(terms[1:], terms[0])

    @cached_property
    def _nodes(self) -> list[dict[int, Node]]:
        """By period and state, from the last date back to the announcement."""
        calendar, final = self.calendar, final_from(self.calendar)
        reached = reachable_states(calendar)
        dated = [[s for s in states if final[s] > t] for t, states in enumerate(reached[:-1])]
        self.require_memory(state for states in dated for state in states)
        tail = self._tail(reached[-1], final)
        layers = [tail]
        for period in reversed(range(calendar.settled)):
            layer = {state: tail[state] for state in reached[period] if final[state] <= period}
            for state in dated[period]:
                row = calendar.transition(period)[state]
                after = {s: (row[s], layers[-1][s]) for s in flatnonzero(row).tolist()}
                layer[state] = self.appraise(Node(state, self.long_run_wage(state), after))
            layers.append(layer)
        return layers[::-1]

    def _tail(self, states: list[int], final: Floats) -> dict[int, Node]:
        """The situations once the calendar has settled: outcomes, and states with a hazard."""
        chances = self.calendar.tail
        nodes = {state: Node(state, self.long_run_wage(state)) for state in states}
        for state, node in nodes.items():
            followers = flatnonzero(chances[state]).tolist()
            node.successors = {s: (chances[state, s], nodes[s]) for s in followers}
            if np.isfinite(final[state]):
                node.policy = self.steady[state].policy
                node.value = node.policy.value
        if passing := [node for node in nodes.values() if not node.policy]:
            self._solve_together(passing)
        discounted = self.economy.parameters.discount_factor * chances[np.ix_(states, states)]
        raises = [self._raise(node) for node in nodes.values()]
        ahead = np.linalg.solve(np.eye(len(states)) - discounted, raises)
        for node, wages_ahead in zip(nodes.values(), ahead.tolist(), strict=True):
            node.wages_ahead = wages_ahead
        return nodes

    def _solve_together(self, passing: list[Node]) -> None:
        """States that may follow one another for any length of time make one Bellman equation."""
        chances = self.calendar.tail
        states = [node.state for node in passing]
        sizes = [len(self.regimes[state].shares) for state in states]
        rows = dict(zip(states, starmap(slice, pairwise([0, *accumulate(sizes)])), strict=True))
        changes = [
            (rows[s], rows[z], chances[s, z], self.regrouping(s, z))
            for s, z in permutations(states, 2)
            if chances[s, z]
        ]
        exits = []
        for node in passing:
            ends = [way for state, way in node.successors.items() if state not in states]
            shape = (len(self.regimes[node.state].shares), *self.baseline.firms.shape[1:])
            exits.append(self._expected_value(node.state, ends) if ends else np.zeros(shape))
        policy, error = solve_bellman(
            self.economy,
            np.concatenate([self.output_level(node) for node in passing]),
            " and ".join(repr(self.calendar.states[state]) for state in states),
            moves=Moves(chances[states, states].repeat(sizes), changes),
            exits=np.concatenate(exits),
        )
        self.error = max(self.error, error)
        for node in passing:
            node.policy = Policy(*(part[rows[node.state]] for part in policy))
            node.value = node.policy.value
