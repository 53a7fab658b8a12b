"""Firms on their way along a history, and the welfare that they produce."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from brexitlab.firms.economics.aggregates import Accounts
from brexitlab.firms.solver.beliefs import Node, World
from brexitlab.firms.solver.economy import Policy
from brexitlab.firms.solver.histories import History
from brexitlab.numerics.arrays import Floats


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

    @classmethod
    def at_announcement(cls, world: World, node: Node) -> Visit:
        """The baseline's firms as they meet a first situation."""
        firms = world.regrouped(world.baseline.firms, world.calendar.start, node.state)
        return cls(world, node, firms)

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
        is_at_hand = self.node.policy or self.node.continuation is not None
        value = self.policy.value if is_at_hand else self.node.value
        return self.earned + self.discount * (float(np.vdot(self.firms, value)) + wages)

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
