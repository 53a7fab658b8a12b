"""Newton's method on a forest of histories.

A node touches only its parent, its siblings and its children, so a Newton step is eliminated block
by block from the leaves, in time and memory that are linear in the number of nodes.
"""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from brexitlab.errors import ConvergenceError
from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.trade_dsge.solver import elimination
from brexitlab.trade_dsge.solver.forest import Forest
from brexitlab.trade_dsge.symbolic import interpreter
from brexitlab.trade_dsge.symbolic.programs import System

TOLERANCE = 1e-10  # the largest residual with which a solution is returned
_AIM = 1e-13  # Newton goes on to this for as long as rounding lets it
_MOST_ITERATIONS = 100  # a spell in which no exporter leaves is found at a year an iteration
_MEMORY = 5  # a step must improve on the worst of so many points, which lets it cross such corners
_LONGEST_MOVE = 2.0  # of any unknown in one step, in logs
_SHORTEST_STEP = 2.0**-7
_LONG_STEP = 4e6  # nodes times unknowns squared, from which each step is reported
_SHORTEST_STRIDE = 2.0**-9  # of a continuation, as a share of the whole shock


class Equations:
    """A system with numbers for its parameters."""

    def __init__(self, system: System, parameters: Mapping[str, ArrayLike]) -> None:
        arrays = {name: np.asarray(value, dtype=float) for name, value in parameters.items()}
        values = [arrays[name][index] for name, index in system.parameters]
        self.system = system
        self.constants = np.concatenate([values, system.literals])

    def run(self, program: str, inputs: Floats, wanted: Indices | None = None) -> Floats:
        """The outputs of one of the system's programs, or those `wanted`, by row of `inputs`."""
        return interpreter.run(self.system.programs[program], self.constants, inputs, wanted)

    def bequests(self, unknowns: Floats) -> Floats:
        """What each node's children inherit. It follows from the node's unknowns alone."""
        return self.run("bequests", np.ascontiguousarray(unknowns))

    def inputs(self, forest: Forest, unknowns: Floats) -> Floats:
        """By node: unknowns, what comes from parent, siblings and children, costs and flags."""
        ends = np.cumsum(self.system.sizes)
        inputs = np.hstack([np.zeros((len(forest), ends[-1])), forest.costs, forest.flags])
        own, inherited, shared, expected, _ = np.split(inputs, ends, axis=1)
        own[:] = unknowns
        inherited[:] = self.run("bequests", inputs)[forest.parent]
        inherited[forest.parent < 0] = forest.endowment
        siblings, first, family = forest.siblings
        if len(siblings):
            mine = forest.chance[siblings, None] * self.run("shared", inputs[siblings])
            shared[siblings] = np.add.reduceat(mine, first)[family]
        payoffs, children = self.run("payoffs", inputs), forest.parent >= 0
        expected[forest.parent[children]] = payoffs[children]
        if len(siblings):
            mine = forest.chance[siblings, None] * payoffs[siblings]
            expected[forest.parent[siblings[first]]] = np.add.reduceat(mine, first)
        return inputs

    def residuals(self, forest: Forest, unknowns: Floats) -> Floats:
        """Every equation's residual, by node."""
        return self.run("residuals", self.inputs(forest, unknowns))

    def newton_step(self, forest: Forest, inputs: Floats, residuals: Floats) -> Floats:
        """The change of the unknowns that would remove `residuals` if the equations were linear."""
        return elimination.newton_step(
            self.system,
            forest,
            residuals,
            lambda nodes, order: self.run("jacobian", inputs[nodes], order),
        )


@dataclass(frozen=True, eq=False)
class Anchor:
    """A point at or near an equilibrium, from which a continuation can set out."""

    unknowns: Floats
    costs: Floats
    bequests: Floats


class Failure(NamedTuple):
    """The share of a shock that could be followed, and the worst residual beyond it."""

    done: float
    node: int
    equation: int
    residual: float


def solve(
    equations: Equations,
    forest: Forest,
    guess: Floats,
    anchor: Anchor,
    describe: Callable[[Failure], str],
) -> tuple[Floats, float]:
    """The unknowns by node, and the largest residual left.

    Newton starts from `guess`. If that fails, the shock is brought in by stages from `anchor`.
    If that fails too, `describe` words the error.
    """
    with np.errstate(all="ignore"):
        unknowns, residuals = _newton(equations, forest, guess)
        if not _largest(residuals) <= TOLERANCE:
            unknowns, residuals = _continuation(equations, forest, anchor, describe)
    return unknowns, _largest(residuals)


def _largest(residuals: Floats) -> float:
    return float(np.abs(residuals).max())


def _newton(
    equations: Equations, forest: Forest, unknowns: Floats, offset: Floats | float = 0.0
) -> tuple[Floats, Floats]:
    """Damped Newton towards residuals equal to `offset`. Returns the last point and its gap."""
    inputs = equations.inputs(forest, unknowns)
    residuals = equations.run("residuals", inputs) - offset
    sizes = [np.sum(residuals**2)]
    for _ in range(_MOST_ITERATIONS):
        error = _largest(residuals)
        if not error > _AIM:
            break
        if unknowns.size * unknowns.shape[1] > _LONG_STEP:
            logging.getLogger(__name__).info(
                "Solving trade_dsge on %s nodes: residual %.0e", f"{len(forest):,}", error
            )
        step = equations.newton_step(forest, inputs, residuals)
        length = min(1.0, _LONGEST_MOVE / max(_largest(step), _AIM))
        # Within tolerance a step that does not gain at once is only stirring rounding errors.
        shortest, wanted = _SHORTEST_STEP, max(sizes[-_MEMORY:])
        if error <= TOLERANCE:
            shortest, wanted = 1.0, sizes[-1] / 4
        while length >= shortest:
            inputs = equations.inputs(forest, unknowns + length * step)
            trial = equations.run("residuals", inputs) - offset
            if np.sum(trial**2) < wanted * (1 - length / 100):
                break
            length /= 2
        else:
            break
        unknowns, residuals = unknowns + length * step, trial
        sizes.append(np.sum(trial**2))
    return unknowns, residuals


def _continuation(
    equations: Equations, forest: Forest, anchor: Anchor, describe: Callable[[Failure], str]
) -> tuple[Floats, Floats]:
    """Move costs and endowments from the anchor's to the forest's, in strides that adapt."""

    def part_way(share: float) -> Forest:
        return replace(
            forest,
            costs=anchor.costs + share * (forest.costs - anchor.costs),
            endowment=anchor.bequests + share * (forest.endowment - anchor.bequests),
        )

    unknowns = np.tile(anchor.unknowns, (len(forest), 1))
    imbalance = equations.residuals(part_way(0.0), unknowns)  # zero if the anchor is at rest
    done, stride, trend = 0.0, 0.25, np.zeros_like(unknowns)
    while stride >= _SHORTEST_STRIDE:
        share = min(done + stride, 1.0)
        logging.getLogger(__name__).info("Bringing a large shock in by stages: %.0f%%", 100 * share)
        guess = unknowns + (share - done) * trend
        found, residuals = _newton(equations, part_way(share), guess, (1 - share) * imbalance)
        if not _largest(residuals) <= TOLERANCE:
            stride = (share - done) / 2
        elif share == 1:
            return found, residuals
        else:
            trend = (found - unknowns) / (share - done)
            unknowns, done, stride = found, share, 1.5 * stride
    worst = np.nan_to_num(np.abs(residuals), nan=np.inf, posinf=np.inf).argmax()
    node, equation = divmod(int(worst), residuals.shape[1])
    raise ConvergenceError(describe(Failure(done, node, equation, residuals[node, equation])))
