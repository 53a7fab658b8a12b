"""The wage that clears the labour market in every quarter of every history on a tree.

Capital depends on the history, so the wage does, and firms must foresee it along every branch. The
tree holds the histories that are asked for, and as many of the others as `tree_size` allows. Where
it ends, firms expect each state's long-run wage.
"""

import heapq
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from brexitlab.errors import ConvergenceError
from brexitlab.firms.economics import equations
from brexitlab.firms.solver.beliefs import Node, World
from brexitlab.firms.solver.histories import History, final_from
from brexitlab.firms.solver.visits import Visit
from brexitlab.numerics.anderson import Anderson
from brexitlab.numerics.arrays import Floats

LABOUR_TOLERANCE = 1e-6
LABOUR_LIMIT = 1e-4  # accepted if lumpy investment keeps the iteration from its tolerance
MOST_PASSES = 60
_PATIENCE = 6
_MEMORY = 6
# A wage matters less, the further it lies from the decisions that are reported.
_FADE = 0.8
_LEAST_IMPORTANCE = 1e-6


@dataclass(eq=False)
class Tree:
    """Situations that remember their history, each listed after its parent.

    Attributes:
        periods: Each situation's quarter, counted from the announcement.
        parents: The one before it. A root has none.
    """

    world: World
    roots: dict[int, Node] = field(default_factory=dict)
    periods: dict[Node, int] = field(default_factory=dict)
    parents: dict[Node, Node] = field(default_factory=dict)

    def add(self, history: History, period: int = 0) -> list[Node]:
        """Put a history that starts in `period` on the tree, and return its situations."""
        if history[0] not in self.roots:
            self.roots[history[0]] = self._new(history[0], period)
        nodes = [self.roots[history[0]]]
        for state in history[1:]:
            nodes.append(self._child(nodes[-1], state))
        return nodes

    def grow(self, reported: Iterable[Node], size: int) -> None:
        """Add the situations that matter most for what firms decide in the `reported` ones."""
        reported = set(reported)
        order = count()  # settles ties
        frontier: list[tuple[float, int, Node, int]] = []
        importance: dict[Node, float] = {}

        def offer_successors(node: Node) -> None:
            parent = self.parents.get(node)
            inherited = importance[parent] * parent.successors[node.state][0] if parent else 1.0
            importance[node] = 1.0 if node in reported else _FADE * inherited
            for state, (chance, after) in node.successors.items():
                if after not in self.periods and chance * importance[node] > _LEAST_IMPORTANCE:
                    heapq.heappush(frontier, (-chance * importance[node], next(order), node, state))

        for node in self.periods:
            offer_successors(node)
        while frontier and size > 0:
            _, _, parent, state = heapq.heappop(frontier)
            offer_successors(self._child(parent, state))
            size -= len(self.world.regimes[state].shares)

    def clear(self, entering: Mapping[int, Floats]) -> float:
        """Find the wages, given the firms in each root. Returns the largest imbalance left.

        Each step is Newton's for a much simpler model, and Anderson's mixing of the last few makes
        up for the difference.
        """
        self.world.require_memory(node.state for node in self.periods)
        log_wages = np.log([node.wage for node in self.periods])
        mixing = Anderson(_MEMORY, 1e-10)
        errors: list[float] = []
        for _ in range(MOST_PASSES):
            excess = self._excess_demand(entering)
            errors.append(float(abs(excess).max()))
            stalled = len(errors) > _PATIENCE and errors[-1] > errors[-1 - _PATIENCE] / 2
            if errors[-1] < (LABOUR_LIMIT if stalled else LABOUR_TOLERANCE):
                return errors[-1]
            if errors[-1] > 2 * min(errors[-_MEMORY:]):
                mixing.tried.clear()
            log_wages = log_wages + mixing.move(log_wages, self._step(excess))
            for node, wage in zip(self.periods, np.exp(log_wages).tolist(), strict=True):
                node.wage, node.policy = wage, None
        worst, calendar = list(self.periods)[int(abs(excess).argmax())], self.world.calendar
        raise ConvergenceError(
            f"The labour market in {calendar.states[worst.state]!r} in "
            f"{calendar.label(self.periods[worst])} is still off by {errors[-1]:.1e} of hours."
        )

    def coverage(self) -> float:
        """The chance that a history is still on the tree when nothing more can happen to it."""
        calendar = self.world.calendar
        final = final_from(calendar)
        chances = {root: calendar.initial[state] for state, root in self.roots.items()}
        for node, parent in self.parents.items():
            if parent in chances and final[parent.state] > self.periods[parent]:
                chances[node] = chances[parent] * parent.successors[node.state][0]
        return math.fsum(
            p for node, p in chances.items() if final[node.state] <= self.periods[node]
        )

    def _excess_demand(self, entering: Mapping[int, Floats]) -> Floats:
        """Values from the leaves back, then firms from the roots forward: log demand / supply."""
        world, supply = self.world, self.world.baseline.accounts.hours
        for node in self._from_the_leaves():
            node.continuation = None if node.policy else world.continuation(node)
            for child in self._children(node):
                del child.value
            world.appraise(node)
        demand = {}
        pending = [Visit(world, root, entering[state]) for state, root in self.roots.items()]
        while pending:
            visit = pending.pop()
            node = visit.node
            demand[node] = world.economy.hours(visit.firms, world.output_level(node), node.wage)
            pending += [
                Visit(world, child, world.regrouped(visit.moved, node.state, child.state))
                for child in self._children(node)
            ]
        return np.asarray(np.log([demand[node] / supply for node in self.periods]))

    def _step(self, excess: Floats) -> Floats:
        """The change in log wages that would roughly remove an excess demand.

        Capital answers the wages that firms expect, and answers slowly. So a passing excess meets
        labour's elasticity at given capital, and a lasting one its larger long-run elasticity.
        """
        at_once, in_the_end = equations.wage_elasticities(self.world.economy.parameters)
        inertia = self.world.inertia
        expected: dict[Node, float] = {}
        onward: dict[Node, float] = {}
        for node, own in zip(reversed(self.periods), excess[::-1].tolist(), strict=True):
            expected[node] = sum(p * onward.get(after, 0) for p, after in node.successors.values())
            onward[node] = (1 - inertia) * own + inertia * expected[node]
        built = dict.fromkeys(self.periods, 0.0)
        for node, parent in self.parents.items():
            built[node] = inertia * built[parent] + (1 - inertia) * expected[parent]
        lasting = np.array(list(built.values()))
        return np.asarray((excess - lasting) / at_once + lasting / in_the_end)

    def _children(self, node: Node) -> list[Node]:
        return [after for _, after in node.successors.values() if after in self.periods]

    def _from_the_leaves(self) -> list[Node]:
        """A branch at a time, so that few values are held at once."""
        order, pending = [], list(self.roots.values())
        while pending:
            order.append(node := pending.pop())
            pending += self._children(node)
        return order[::-1]

    def _new(self, state: int, period: int) -> Node:
        node = Node(state, self.world.long_run_wage(state), self.world.successors(period, state))
        node.policy = self.world.node(period, state).policy  # right until any wage moves
        self.periods[node] = period
        return node

    def _child(self, parent: Node, state: int) -> Node:
        chance, child = parent.successors[state]
        if child not in self.periods:
            child = self._new(state, self.periods[parent] + 1)
            parent.successors[state] = (chance, child)
            self.parents[child] = parent
        return child


def foreseen_tree(world: World, history: History, period: int) -> Tree:
    """A tree with one branch: the history that starts in `period`, known for certain."""
    tree = Tree(world)
    tree.add(history, period)
    for node, parent in tree.parents.items():
        parent.successors = {node.state: (1.0, node)}
        if world.calendar.is_open(parent.state, tree.periods[parent]):
            parent.policy = None
    return tree
