"""The equilibria behind one result: baseline, tree of histories, foresight paths and long runs."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from brexitlab.errors import InputError
from brexitlab.scenario import Calendar
from brexitlab.scenario.tree import Tree
from brexitlab.trade_dsge.calibration import Calibration
from brexitlab.trade_dsge.parameters import TradeDSGEParameters
from brexitlab.trade_dsge.solver import Anchor, Equations, Forest, solve
from brexitlab.trade_dsge.system import Floats, Indices, system_for

MOST_FORESIGHT_NODES = 500_000
_NODES_AT_A_TIME = 10_000  # of foresight paths, which are independent
_REPORTED = (
    "consumption",
    "investment",
    "consumer_price",
    "income",
    "demand",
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
        self.equations = Equations(system, calibration.values)
        self.costs = np.column_stack(
            [np.moveaxis(costs[name], 0, -1)[index] for name, index in system.costs]
        )
        names = {*_REPORTED, *(name for name, _ in system.unknowns)}
        self._kept = [k for k, (name, _) in enumerate(system.variables) if name in names]
        self._values: list[Floats] = []
        self.unknowns = np.empty((0, system.sizes.unknowns))
        none = np.empty(0, dtype=np.intp)
        self.nodes = Nodes(none, none, np.empty(0), none, none)
        self.error = 0.0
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
        near: Indices | None = None,
        chance: Floats | None = None,
    ) -> Indices:
        """Solve new nodes, starting from the solved nodes `near`, and return their numbers."""
        first, size = len(self), len(parent)
        chance = np.ones(size) if chance is None else chance
        outside = parent[parent < first]
        endowment = np.tile(self.endowment, (len(outside), 1))
        endowment[outside >= 0] = self.equations.bequests(self.unknowns[outside[outside >= 0]])
        steady = role is Role.STEADY_STATE
        forest = Forest(
            np.maximum(parent - first, -1), chance, self.costs[state], endowment, steady
        )

        def describe(node: int, equation: int) -> str:
            name, place = self.equations.system.equations[equation]
            when = "the steady state" if steady else self.calendar.label(int(period[node]))
            part = f"state {self.calendar.states[state[node]]!r}"
            if role is Role.BENCHMARK:
                part = "on the published baseline path, before any shock"
            return f"the {name} ({place.format(*self.regions)}) in {when}, {part}"

        guess = np.tile(self.anchor.unknowns, (size, 1)) if near is None else self.unknowns[near]
        unknowns, error = solve(self.equations, forest, guess, self.anchor, describe)
        inputs = self.equations.inputs(forest, unknowns)
        self._values.append(self.equations.run("variables", inputs, self._kept))
        self.unknowns = np.concatenate([self.unknowns, unknowns])
        added = (np.full(size, role), parent, chance, period, state)
        self.nodes = Nodes._make(map(np.concatenate, zip(self.nodes, added, strict=True)))
        self.error = max(self.error, error)
        return first + np.arange(size)

    def add_steady_states(self, after: Indices) -> Indices:
        """The steady states that keep the policy and the foreign assets of these nodes."""
        period, state = self.nodes.period[after], self.nodes.state[after]
        return self.add(Role.STEADY_STATE, after, period, state, near=after)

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
            found["bonds"][:, -1] = -found["bonds"][:, :-1].sum(axis=1)  # (26)
            found["bond_price"][:] = found["bond_price"][:, :1]
        else:
            found["bonds"] = np.zeros((len(values), size))
        return found


class Prospect(NamedTuple):
    """The future from one vantage point: nodes by history and year, from `period` on."""

    period: int
    probability: Floats
    uncertain: Indices
    foreseen: Indices


@dataclass(frozen=True, eq=False)
class Solution:
    """All the solved nodes, and which of them make up each thing that is reported.

    Attributes:
        baseline: By year, the nodes of the economy to which nothing happens.
        realised: By outcome and year, the history that leads there.
        foreseen: The same, had it been known from the announcement.
        long_run: By outcome, the steady state in which that history ends.
    """

    nodes: Nodes
    variables: dict[str, Floats]
    unknowns: list[str]
    error: float
    baseline: Indices
    baseline_long_run: int
    realised: Indices
    foreseen: Indices
    long_run: Indices
    prospects: list[Prospect]


def run_experiments(
    p: TradeDSGEParameters,
    calibration: Calibration,
    calendar: Calendar,
    tree: Tree,
    costs: Mapping[str, Floats],
) -> Solution:
    """Solve the tree, and everything that it is compared with."""
    views = [(max(len(v.path) - 1, 0), tree.beginning_with(v.path)) for v in calendar.vantages]
    _refuse_too_much_foresight(tree, views)
    logging.getLogger(__name__).info("Solving trade_dsge on a tree of %s nodes", f"{len(tree):,}")
    ledger = Ledger(calibration, calendar, costs)
    periods = tree.histories.shape[1]
    start, baseline, baseline_long_run = solve_baseline(ledger, p, calibration, periods)
    parent = np.where(tree.parent < 0, start, tree.parent + len(ledger))
    near = baseline[tree.period]
    nodes = ledger.add(Role.TREE, parent, tree.period, tree.state, near=near, chance=tree.chance)
    histories = nodes[tree.histories]

    prospects, from_the_start = [], histories.copy()
    for period, rows in views:
        uncertain = histories[rows, period:]
        foreseen = uncertain if len(rows) == 1 and not period else _foresight(ledger, uncertain)
        if not period:
            from_the_start[rows] = foreseen
        if p.sectors == 2:
            # The author's two-sector average takes a history without a reform from the tree itself.
            costs_along = ledger.costs[ledger.nodes.state[uncertain]]
            quiet = (costs_along == ledger.costs[calendar.start]).all(axis=(1, 2))
            foreseen = np.where(quiet[:, None], uncertain, foreseen)
        weights = tree.probability[tree.histories[rows, -1]]
        prospects.append(Prospect(period, weights / weights.sum(), uncertain, foreseen))
    reported = [tree.beginning_with(calendar.history(o, periods))[0] for o in calendar.outcomes]
    long_run = ledger.add_steady_states(histories[reported, -1])
    return Solution(
        nodes=ledger.nodes,
        variables=ledger.variables(),
        unknowns=list(dict.fromkeys(name for name, _ in ledger.equations.system.unknowns)),
        error=ledger.error,
        baseline=baseline,
        baseline_long_run=baseline_long_run,
        realised=histories[reported],
        foreseen=from_the_start[reported],
        long_run=long_run,
        prospects=prospects,
    )


def _refuse_too_much_foresight(tree: Tree, views: list[tuple[int, Indices]]) -> None:
    ends = tree.period[tree.histories[:, -1]]
    size = sum(int(np.sum(ends[rows] - period + 1)) for period, rows in views)
    if size > MOST_FORESIGHT_NODES:
        raise InputError(
            f"The tree has {len(tree):,} nodes, but its {len(ends):,} histories would need "
            f"{size:,} more under foresight, and the limit is {MOST_FORESIGHT_NODES:,}. "
            "End repeated events sooner, or allow fewer reversals."
        )


def solve_baseline(
    ledger: Ledger, p: TradeDSGEParameters, calibration: Calibration, periods: int
) -> tuple[int, Indices, int]:
    """The node before the announcement, those by year if nothing happens, and their long run."""
    state, before = np.array([ledger.calendar.start]), np.array([-1])
    if not p.has_run_in:
        rest = int(ledger.add(Role.STEADY_STATE, before, before, state)[0])
        ledger.anchor_at(rest)
        return rest, np.full(periods, rest), rest
    for k, (name, index) in enumerate(ledger.equations.system.inherited):
        if name == "bonds":
            gdp = calibration.values["base_gdp"][index]
            ledger.endowment[k] = p.initial_foreign_assets[index[0]] * gdp
        elif name == "demand":
            ledger.endowment[k] = 1.0  # last year's imports are the table's
    period = np.arange(-p.run_in_years, periods)
    path = ledger.add(Role.BENCHMARK, np.arange(len(period)) - 1, period, state.repeat(len(period)))
    start = int(path[p.run_in_years - 1])
    ledger.anchor_at(start)
    return start, path[p.run_in_years :], int(ledger.add_steady_states(path[-1:])[0])


def _foresight(ledger: Ledger, histories: Indices) -> Indices:
    """Each history solved again as a certain future, from what its first node inherits."""
    foreseen = np.empty_like(histories)
    batch = max(_NODES_AT_A_TIME // histories.shape[1], 1)
    for first in range(0, len(histories), batch):
        if first:
            logging.getLogger(__name__).info("Foresight path %d of %d", first, len(histories))
        rows = histories[first : first + batch]
        distinct = np.diff(rows, axis=1, prepend=-1) != 0  # short histories repeat their last node
        numbers = len(ledger) + np.cumsum(distinct).reshape(rows.shape) - 1
        parent = np.column_stack([ledger.nodes.parent[rows[:, 0]], numbers[:, :-1]])
        twins = rows[distinct]
        period, state = ledger.nodes.period[twins], ledger.nodes.state[twins]
        ledger.add(Role.FORESIGHT, parent[distinct], period, state, near=twins)
        foreseen[first : first + batch] = numbers
    return foreseen
