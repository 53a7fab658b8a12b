"""The equilibria behind one result: baseline, tree of histories, foresight paths and long runs."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.scenario import Calendar
from brexitlab.scenario.tree import Tree
from brexitlab.trade_dsge.economics.calibration import Calibration
from brexitlab.trade_dsge.economics.structure import Structure
from brexitlab.trade_dsge.parameters import TradeDSGEParameters
from brexitlab.trade_dsge.solver.foresight import add_foresight
from brexitlab.trade_dsge.solver.ledger import Ledger, Nodes, Role
from brexitlab.trade_dsge.solver.limits import require_room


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
    *,
    foresight: bool = True,
) -> Solution:
    """Solve the tree, and what it is compared with. Without `foresight` there are no prospects."""
    views = _views(tree, calendar, calibration.structure)
    views = views if foresight else []
    logging.getLogger(__name__).info("Solving trade_dsge on a tree of %s nodes", f"{len(tree):,}")
    ledger = Ledger(calibration, calendar, costs)
    periods = tree.histories.shape[1]
    start, baseline, baseline_long_run = solve_baseline(ledger, p, calibration, periods)
    parent = np.where(tree.parent < 0, start, tree.parent + len(ledger))
    guess = ledger.unknowns[baseline[tree.period]]
    nodes = ledger.add(Role.TREE, parent, tree.period, tree.state, guess=guess, chance=tree.chance)
    histories = nodes[tree.histories]

    prospects, from_the_start = [], histories.copy()
    for period, rows in views:
        uncertain = histories[rows, period:]
        is_certain = len(rows) == 1 and not period
        foreseen = uncertain if is_certain else add_foresight(ledger, uncertain)
        if not period:
            from_the_start[rows] = foreseen
        if p.sectors == 2:
            # The author's two-sector average takes a history without a reform from the tree itself.
            unreformed = (ledger.costs == ledger.costs[calendar.start]).all(axis=1)
            quiet = unreformed[ledger.nodes.state[uncertain]].all(axis=1, keepdims=True)
            foreseen = np.where(quiet, uncertain, foreseen)
        weights = tree.probability[tree.leaves[rows]]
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


def _views(tree: Tree, calendar: Calendar, structure: Structure) -> list[tuple[int, Indices]]:
    """Each vantage point's period and its rows of `tree.histories`, unless they are too many."""
    lengths = tree.period[tree.leaves] + 1
    require_room(structure, tree, int(lengths.sum()))  # or even listing them takes too much memory
    views = [(max(len(v.path) - 1, 0), tree.beginning_with(v.path)) for v in calendar.vantages]
    require_room(structure, tree, sum(int(np.sum(lengths[rows] - at)) for at, rows in views))
    return views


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
            ledger.endowment[k] = calibration.values["initial_bonds"][index]
        elif name == "demand":
            ledger.endowment[k] = 1.0  # last year's imports are the table's
    period = np.arange(-p.run_in_years, periods)
    path = ledger.add(Role.BENCHMARK, np.arange(len(period)) - 1, period, state.repeat(len(period)))
    start = int(path[p.run_in_years - 1])
    ledger.anchor_at(start)
    return start, path[p.run_in_years :], int(ledger.add_steady_states(path[-1:])[0])
