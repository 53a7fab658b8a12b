"""The vocabulary in which the equations are written.

A `Blueprint` collects the conditions that hold at one node of the tree of histories. A node
reaches other nodes in three ways only: it inherits values from its parent (`before`), it shares
with its siblings what was expected before the year's news (`expected_beforehand`), and it looks
ahead to its children (`expected`). The solver, the Dynare export and the manual all read this.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy

from brexitlab.trade_dsge.economics.structure import FLAGS, Key

Expr = Any  # a SymPy expression or a number; SymPy ships no types


def symbol_name(key: Key) -> str:
    """A name that SymPy and Dynare both accept, such as `wage_0` or `demand_0_1`."""
    name, index = key
    return "_".join([name, *map(str, index)])


class Equality(NamedTuple):
    """Two sides that must agree: in proportion, or as a difference measured against `scale`."""

    left: Expr
    right: Expr
    scale: Expr | None = None

    @property
    def residual(self) -> Expr:
        """Zero where the sides agree, and free of units."""
        if self.scale is None:
            return sympy.log(self.left / self.right)
        return (self.left - self.right) / self.scale


@dataclass(frozen=True)
class Equation:
    """One equilibrium condition at one place.

    Attributes:
        name: Its economic name.
        place: Where it holds, with `{0}`, `{1}`, ... standing for the regions.
        rule: The condition itself.
        exceptions: What replaces it near the horizon, keyed by an indicator of the nodes concerned.
    """

    name: str
    place: str
    rule: Equality
    exceptions: dict[Expr, Equality]

    @property
    def residual(self) -> Expr:
        """The residual of whichever rule applies at a node."""
        usual = (1 - sum(self.exceptions)) * self.rule.residual
        return usual + sum(when * rule.residual for when, rule in self.exceptions.items())


class Blueprint:
    """The symbols and equations of one node. Every unknown is zero at the calibrated point."""

    def __init__(self) -> None:
        self.keys: dict[Expr, Key] = {}
        self.unknowns: dict[Expr, Key] = {}
        self.parameters: list[Expr] = []
        self.costs: list[Expr] = []
        self.definitions: dict[Expr, Expr] = {}
        self.inherited: dict[Expr, Expr] = {}
        self.held: set[Expr] = set()
        self.shared: dict[Expr, Expr] = {}
        self.anticipated: dict[Expr, Expr] = {}
        self.equations: list[Equation] = []
        self.pivots: list[tuple[int, int]] = []
        self.flags = {name: self._symbol(name, ()) for name in FLAGS}

    def _symbol(self, name: str, index: tuple[int, ...]) -> Expr:
        symbol = sympy.Symbol(symbol_name((name, index)))
        self.keys[symbol] = (name, index)
        return symbol

    def _listed(self, symbols: list[Expr], name: str, index: tuple[int, ...]) -> Expr:
        symbol = self._symbol(name, index)
        if symbol not in symbols:
            symbols.append(symbol)
        return symbol

    def parameter(self, name: str, *index: int) -> Expr:
        """A number that is the same at every node."""
        return self._listed(self.parameters, name, index)

    def cost(self, name: str, *index: int) -> Expr:
        """A trade cost, which the policy state sets."""
        return self._listed(self.costs, name, index)

    def positive(self, name: str, *index: int, at: Expr = 1) -> Expr:
        """An unknown that stays above zero, and equals `at` at the calibrated point."""
        return self.let(name, index, at * sympy.exp(self._unknown(name, index)))

    def real(self, name: str, *index: int, at: Expr = 0, scale: Expr = 1) -> Expr:
        """An unknown of either sign, which moves from `at` by amounts of about `scale`."""
        return self.let(name, index, at + scale * self._unknown(name, index))

    def _unknown(self, name: str, index: tuple[int, ...]) -> Expr:
        symbol = self._symbol(f"d_{name}", index)
        self.unknowns[symbol] = (name, index)
        return symbol

    def let(self, name: str, index: tuple[int, ...], value: Expr) -> Expr:
        """A variable that follows directly from others."""
        symbol = self._symbol(name, index)
        self.definitions[symbol] = sympy.sympify(value)
        return symbol

    def before(self, variable: Expr, *, held: bool = False) -> Expr:
        """Last year's value. In a steady state that is this year's, unless it is `held`."""
        name, index = self.keys[variable]
        symbol = self._symbol(f"past_{name}", index)
        self.inherited[symbol] = variable
        if held:
            self.held.add(symbol)
        return symbol

    def expected_beforehand(self, variable: Expr) -> Expr:
        """This year's value as expected before this year's news."""
        name, index = self.keys[variable]
        symbol = self._symbol(f"prior_{name}", index)
        self.shared[symbol] = variable
        return symbol

    def expected(self, variable: Expr) -> Expr:
        """Next year's value as expected now. The last year expects itself."""
        name, index = self.keys[variable]
        symbol = self._symbol(f"next_{name}", index)
        self.anticipated[symbol] = variable
        return symbol

    def require(
        self,
        name: str,
        place: str,
        rule: Equality,
        exceptions: dict[Expr, Equality] | None = None,
        *,
        settles: Expr | None = None,
    ) -> None:
        """Add an equilibrium condition.

        A law of motion `settles` one unknown without looking ahead, which saves the solver work.
        """
        if settles is not None:
            unknown = list(self.unknowns.values()).index(self.keys[settles])
            self.pivots.append((len(self.equations), unknown))
        self.equations.append(Equation(name, place, rule, exceptions or {}))
