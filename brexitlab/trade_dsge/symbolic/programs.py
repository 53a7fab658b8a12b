"""The equations in runnable form: flat lists of arithmetic steps, for many nodes at a time."""

from dataclasses import dataclass
from typing import NamedTuple

from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.trade_dsge.economics.structure import Key

# The first three are what a node tells its children, its siblings and its parent.
PROGRAMS = ("bequests", "shared", "payoffs", "residuals", "jacobian", "variables")


class Program(NamedTuple):
    """Arithmetic steps, each an operation, two operands and the register that takes its result.

    Attributes:
        steps: The steps, of which the first `prologue` are the same at every node.
        outputs: The registers that are wanted at the end.
    """

    steps: Indices
    prologue: int
    outputs: Indices


class Sizes(NamedTuple):
    """How many values a node solves for, and gets from its parent, siblings and children."""

    unknowns: int
    inherited: int
    shared: int
    expected: int


@dataclass(frozen=True, eq=False)
class System:
    """The equations of one node. Programs read the groups of `sizes`, then costs, then flags.

    Attributes:
        programs: One for each of `PROGRAMS`.
        pattern: The row and column of each entry of the Jacobian. Rows are the residuals, then the
            bequests, shared values and payoffs; columns are the groups of `sizes`.
        pivots: Equations, each with an unknown that it settles.
        literals: The numbers in the equations. Programs read them after the parameters.
        equations: The name and place of each residual.
    """

    sizes: Sizes
    programs: dict[str, Program]
    pattern: Indices
    pivots: Indices
    literals: Floats
    parameters: list[Key]
    costs: list[Key]
    unknowns: list[Key]
    inherited: list[Key]
    variables: list[Key]
    equations: list[tuple[str, str]]
