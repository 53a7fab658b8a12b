"""The record of solved nodes, to which one equilibrium after another is added."""

from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.scenario import Calendar
from brexitlab.trade_dsge.economics.calibration import Calibration
from brexitlab.trade_dsge.solver.forest import Forest
from brexitlab.trade_dsge.solver.newton import Anchor, Equations, Failure, solve
from brexitlab.trade_dsge.symbolic.cache import system_for

_REPORTED = (
    "consumption",
    "investment",
    "consumer_price",
    "investment_price",
    "income",
    "demand",
    "shipped",
    "revenue",
    "sector_consumption",
    "employment",
)


class Role(IntEnum):
    """What a node is part of. A node whose parent has another role begins with a surprise."""

    STEADY_STATE = 0
    BENCHMARK = 1
    TREE = 2
    FORESIGHT = 3


class Nodes(NamedTuple):
    """Where nodes stand. `parent` is the node that each inherits from, or -1 for none."""

    role: Indices
    parent: Indices
    chance: Floats
    period: Indices
    state: Indices


class Ledger:
    """Solves one group of nodes after another, and numbers them all in order."""

    def __init__(
        self, calibration: Calibration, calendar: Calendar, costs: Mapping[str, Floats]
    ) -> None:
        """`costs` holds `iceberg` and `tariff`, by state and then as the equations index them."""
        system = system_for(calibration.structure)
        self.calendar, self.regions = calendar, calibration.accounts.regions
        self.structure = calibration.structure
        self.equations = Equations(system, calibration.values)
        self.costs = np.column_stack(
            [np.moveaxis(costs[name], 0, -1)[index] for name, index in system.costs]
        )
        names = {*_REPORTED, *(name for name, _ in system.unknowns)}
        self._kept = np.flatnonzero([name in names for name, _ in system.variables])
        self._values: list[Floats] = []
        self.unknowns = np.empty((0, system.sizes.unknowns))
        none = np.empty(0, dtype=np.intp)
        self.nodes = Nodes(none, none, np.empty(0), none, none)
        self.error, self._doubts = 0.0, calibration.doubts
        calibrated = np.zeros(system.sizes.unknowns)
        self.endowment = self.equations.bequests(calibrated[None])[0]
        self.anchor = Anchor(calibrated, np.zeros(len(system.costs)), self.endowment.copy())

    def __len__(self) -> int:
        return len(self.unknowns)

    def add(
        self,
        role: Role,
        parent: Indices,
        period: Indices,
        state: Indices,
        *,
        guess: Floats | None = None,
        chance: Floats | None = None,
    ) -> Indices:
        """Solve new nodes, from a `guess` or else from the anchor, and return their numbers."""
        first, size = len(self), len(parent)
        chance = np.ones(size) if chance is None else chance
        outside = parent[parent < first]
        endowment = np.tile(self.endowment, (len(outside), 1))
        endowment[outside >= 0] = self.equations.bequests(self.unknowns[outside[outside >= 0]])
        steady = role is Role.STEADY_STATE
        forest = Forest(
            np.maximum(parent - first, -1), chance, self.costs[state], endowment, steady
        )

        def describe(failure: Failure) -> str:
            name, place = self.equations.system.equations[failure.equation]
            when = "the steady state" if steady else self.calendar.label(int(period[failure.node]))
            is_baseline = parent[0] < 0
            reached = f"could follow only {failure.done:.0%} of the shock"
            return (
                f"trade_dsge {'found no baseline' if is_baseline else reached}. "
                f"The worst equation is the {name} ({place.format(*self.regions)}) in {when}, "
                f"state {self.calendar.states[state[failure.node]]!r}, with a residual of "
                f"{failure.residual:.1e}. {self._advice(role, is_baseline, failure.done)}"
            )

        guess = np.tile(self.anchor.unknowns, (size, 1)) if guess is None else guess
        unknowns, error = solve(self.equations, forest, guess, self.anchor, describe)
        inputs = self.equations.inputs(forest, unknowns)
        self._values.append(self.equations.run("variables", inputs, self._kept))
        self.unknowns = np.concatenate([self.unknowns, unknowns])
        added = (np.full(size, role), parent, chance, period, state)
        self.nodes = Nodes._make(map(np.concatenate, zip(self.nodes, added, strict=True)))
        self.error = max(self.error, error)
        return first + np.arange(size)

    def _advice(self, role: Role, is_baseline: bool, done: float) -> str:
        """The parameters that are known to make trouble, and what the failure itself suggests."""
        advice = list(self._doubts)
        if role is Role.BENCHMARK:
            advice.append(
                "The published start does not suit this table: set initial_foreign_assets and "
                'investment_fractions, or use accounting="consistent".'
            )
        elif is_baseline:
            advice.append("Make the start state's own barriers smaller.")
        elif done >= 0.05:
            advice.append(f"A shock of up to {done:.0%} of this one is likely to solve.")
        return " ".join(advice) or "Try parameters nearer to the paper's, or a far smaller shock."

    def add_steady_states(self, after: Indices) -> Indices:
        """The steady states that keep the policy and the foreign assets of these nodes."""
        period, state = self.nodes.period[after], self.nodes.state[after]
        return self.add(Role.STEADY_STATE, after, period, state, guess=self.unknowns[after])

    def anchor_at(self, node: int) -> None:
        """Let later continuations set out from this node."""
        bequests = self.equations.bequests(self.unknowns[node : node + 1])[0]
        self.anchor = Anchor(self.unknowns[node], self.costs[self.nodes.state[node]], bequests)

    def variables(self) -> dict[str, Floats]:
        """Each variable by node and then by its own index. One where it has no value."""
        size, values = len(self.regions), np.concatenate(self._values)
        keys = [self.equations.system.variables[k] for k in self._kept]
        found = {}
        for name in dict.fromkeys(name for name, _ in keys):
            columns = [k for k, key in enumerate(keys) if key[0] == name]
            index = np.array([keys[k][1] for k in columns]).T
            found[name] = np.ones((len(values), size, *(index[1:].max(axis=1) + 1)))
            found[name][:, *index] = values[:, columns]
        if "bonds" in found:
            others = np.delete(found["bonds"], self.structure.walras, axis=1)
            found["bonds"][:, self.structure.walras] = -others.sum(axis=1)  # (26)
            found["bond_price"][:] = found["bond_price"][:, :1]
        else:
            found["bonds"] = np.zeros((len(values), size))
        return found
