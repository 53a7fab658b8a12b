"""The nodes stand where the scenario's calendar and the horizon put them."""

import numpy as np

from brexitlab.results import Condition
from brexitlab.scenario import Calendar
from brexitlab.scenario.tree import NEGLIGIBLE, find_cut
from brexitlab.trade_dsge.proof.nodes import (
    BENCHMARK,
    FORESIGHT,
    STEADY_STATE,
    TOLERANCE,
    TREE,
    Nodes,
    largest,
)


def belief_conditions(n: Nodes, calendar: Calendar) -> dict[str, Condition]:
    """The tree branches as the calendar says, up to a cut after which little is left to happen."""
    chance, in_tree = n["chance"], n.role == TREE
    roots, children = in_tree & ~n.expected_by_parent, in_tree & n.expected_by_parent
    rows = np.zeros((len(chance), len(calendar.states)))
    np.add.at(rows, (n.parent[children], n.state[children]), chance[children])
    rows[n.last, n.state[n.last]] = 1.0
    nodes = np.flatnonzero(in_tree)
    moves = calendar.moves[np.clip(n.period[nodes], 0, calendar.settled), n.state[nodes]]
    gaps = np.abs(rows[nodes] - moves).max(axis=1)
    cut = np.max(n.period[children & (n.state != n.state[n.parent])], initial=0)
    weight = np.zeros(len(chance))
    for path in n.paths(TREE):
        weight[path] = np.cumprod(chance[path]) * n.p.discount_factor ** n.period[path]
    initial = np.bincount(n.state[roots], chance[roots], len(calendar.states))
    misses = [
        largest(gaps, n.period[nodes] < cut),
        largest(initial - calendar.initial),
        largest(rows.sum(axis=1) - 1, in_tree),
        largest(n.period, roots),
        largest(chance - 1, ~in_tree),
    ]
    return {
        "beliefs are the scenario's": Condition(largest(misses), TOLERANCE),
        "histories run from the baseline to the horizon": Condition(_misplaced(n, calendar), 0.0),
        "what is cut from the tree is negligible": Condition(
            largest(gaps * weight[nodes], n.period[nodes] >= cut), NEGLIGIBLE
        ),
    }


def _misplaced(n: Nodes, calendar: Calendar) -> int:
    """How many nodes have the wrong date, policy or origin for their role."""
    p, after = n.p, n.parent >= 0
    first = (BENCHMARK, -p.run_in_years) if p.has_run_in else (STEADY_STATE, -1)
    eve = p.run_in_years - 1 if p.has_run_in else 0
    unreformed = (n.role == BENCHMARK) | ~after
    latest = max(
        p.horizon, find_cut(calendar, p.horizon, p.discount_factor).period + p.horizon // 2
    )
    wrong = [
        after != (np.arange(len(after)) > 0),
        ~after & ((n.role != first[0]) | (n.period != first[1])),
        (n.role < 0) | (n.role > FORESIGHT),
        unreformed & (n.state != calendar.start),
        after & (n.period != n.period[n.parent] + ~n.steady),
        after & n.steady & (n.state != n.state[n.parent]),
        (n.role == TREE) & ~n.expected_by_parent & (n.parent != eve),
        n.last & ~n.steady & ((n.period < p.horizon) | (n.period > latest)),
    ]
    return int(np.count_nonzero(wrong))
