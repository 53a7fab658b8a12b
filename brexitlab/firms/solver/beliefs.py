"""What firms expect: a graph of the situations they may meet, and their value in each.

At given wages a situation is a date and a state, so the graph is the calendar itself. Where the
wage depends on the history, `labour_market` grows a tree of histories in front of it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy import flatnonzero

from brexitlab.errors import InputError
from brexitlab.firms.economics.aggregates import Accounts
from brexitlab.firms.economics.regimes import Regime, regrouping
from brexitlab.firms.solver.economy import Economy, Policy, mix
from brexitlab.firms.solver.histories import History, final_from, reachable_states
from brexitlab.firms.solver.stationary import SteadyState, solve_bellman
from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Calendar

MOST_BYTES = 3 * 2**30


@dataclass(eq=False)
class Node:
    """A situation.

    Attributes:
        state: The policy state in force.
        wage: The wage in this quarter.
        successors: For each state that may follow, its chance and the situation then.
        value: The value of each firm.
        wages_ahead: The present value of the wage's rise above its baseline, from here on.
        policy: Kept only where the situation repeats itself.
    """

    state: int
    wage: float
    successors: dict[int, tuple[float, Node]] = field(default_factory=dict, repr=False)
    value: Floats = field(init=False, repr=False)
    wages_ahead: float = 0.0
    policy: Policy | None = field(default=None, repr=False)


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

    def regrouping(self, before: int, after: int) -> Floats:
        """The chances of changing group along with the state."""
        if (before, after) not in self._regroupings:
            self._regroupings[before, after] = regrouping(self.regimes[before], self.regimes[after])
        return self._regroupings[before, after]

    def regrouped(self, firms: Floats, before: int, after: int) -> Floats:
        """The same firms, sorted into the groups of another state."""
        return firms if before == after else mix(self.regrouping(before, after).T, firms)

    def output_level(self, node: Node) -> Floats:
        """Output at one unit of capital."""
        return self.economy.output_level(self.regimes[node.state], node.wage)

    def decide(self, node: Node) -> Policy:
        """The firms' policy in a situation whose successors have been valued."""
        if node.policy:
            return node.policy
        expected = self._expected_value(node.state, node.successors.values())
        return self.economy.decide(expected, self.output_level(node))

    def appraise(self, node: Node) -> Node:
        """Value a situation whose successors have been valued."""
        node.value = self.decide(node).value
        later = sum(chance * after.wages_ahead for chance, after in node.successors.values())
        node.wages_ahead = self._raise(node) + self.economy.parameters.discount_factor * later
        return node

    def enter(self, node: Node) -> Visit:
        """The baseline's firms as they meet a situation at the announcement."""
        firms = self.regrouped(self.baseline.firms, self.calendar.start, node.state)
        return Visit(self, node, firms)

    def require_memory(self, states: Iterable[int]) -> None:
        """Refuse to hold values for so many situations, one in each of `states`, if too large."""
        needed = self.baseline.firms[0].nbytes * sum(len(self.regimes[s].shares) for s in states)
        if needed > MOST_BYTES:
            raise InputError(
                f"This scenario would take {needed / 2**30:.0f} GiB of memory, and the limit is "
                f"{MOST_BYTES / 2**30:.0f} GiB. Raise capital_step, lower tree_size, or use fewer "
                "wedge groups or a shorter calendar."
            )

    @cached_property
    def _regroupings(self) -> dict[tuple[int, int], Floats]:
        return {}

    def _raise(self, node: Node) -> float:
        return node.wage - self.baseline.wage

    def _expected_value(self, state: int, successors: Iterable[tuple[float, Node]]) -> Floats:
        terms = [
            (after.value if chance == 1 else chance * after.value)
            if after.state == state
            else mix(chance * self.regrouping(state, after.state), after.value)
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
        moves = np.block([[chances[s, z] * self.regrouping(s, z) for z in states] for s in states])
        exits = []
        for node in passing:
            ends = [way for state, way in node.successors.items() if state not in states]
            shape = (len(self.regimes[node.state].shares), *self.baseline.firms.shape[1:])
            exits.append(self._expected_value(node.state, ends) if ends else np.zeros(shape))
        policy, error = solve_bellman(
            self.economy,
            np.concatenate([self.output_level(node) for node in passing]),
            " and ".join(repr(self.calendar.states[state]) for state in states),
            moves=moves,
            exits=np.concatenate(exits),
        )
        self.error = max(self.error, error)
        edges = np.cumsum([0, *map(len, exits)])
        for node, first, last in zip(passing, edges, edges[1:], strict=False):
            node.policy = Policy(*(part[first:last] for part in policy))
            node.value = node.policy.value


@dataclass(eq=False)
class Visit:
    """A distribution of firms in a situation, at the start of the quarter.

    Welfare is the present value of consumption less the baseline wage for each hour worked. With a
    fixed wage that is the firms' dividends; with fixed hours, a rise in the wage bill adds to them.

    Attributes:
        earned: Welfare so far, valued at the first visit.
        discount: From this quarter to the first visit.
    """

    world: World
    node: Node
    firms: Floats
    earned: float = 0.0
    discount: float = 1.0

    @cached_property
    def policy(self) -> Policy:
        """What the firms do here."""
        return self.world.decide(self.node)

    @cached_property
    def accounts(self) -> Accounts:
        """The quarter's aggregates."""
        level = self.world.output_level(self.node)
        return self.world.economy.accounts(self.firms, self.policy, level, self.node.wage)

    @cached_property
    def moved(self) -> Floats:
        """The firms at the start of the next quarter, still in this quarter's groups."""
        return self.world.economy.advance(self.firms, self.policy)

    @property
    def welfare(self) -> float:
        """What has been earned since the first visit, and what is expected from here on."""
        wages = self.world.baseline.accounts.hours * self.node.wages_ahead
        return self.earned + self.discount * (float(np.vdot(self.firms, self.node.value)) + wages)

    def then(self, state: int) -> Visit:
        """The next quarter, should it bring `state`."""
        world, now, baseline = self.world, self.accounts, self.world.baseline.accounts
        dividends = now.consumption - now.wage * now.hours
        surplus = dividends + (now.wage - baseline.wage) * baseline.hours
        return Visit(
            world,
            self.node.successors[state][1],
            world.regrouped(self.moved, self.node.state, state),
            self.earned + self.discount * surplus,
            self.discount * world.economy.parameters.discount_factor,
        )

    def along(self, states: History) -> Visit:
        """The point reached after these quarters, with welfare counted afresh from there."""
        visit = self
        for state in states:
            visit = visit.then(state)
        return Visit(self.world, visit.node, visit.firms)
