"""From SymPy equations to programs for the residuals and their exact Jacobian.

SymPy differentiates each definition with respect to the few symbols that it names, and the chain
rule joins the pieces. Nothing is substituted, so no expression grows.
"""

from functools import reduce

import numpy as np
import sympy

from brexitlab.trade_dsge.economics.blueprint import Blueprint, Expr
from brexitlab.trade_dsge.symbolic import interpreter as op
from brexitlab.trade_dsge.symbolic.programs import PROGRAMS, Program, Sizes, System

Step = tuple[int, int, int]

_FUNCTIONS = {
    sympy.Add: op.ADD,
    sympy.Mul: op.MULTIPLY,
    sympy.Max: op.MAXIMUM,
    sympy.exp: op.EXP,
    sympy.log: op.LOG,
    sympy.erfc: op.ERFC,
}


def generate(m: Blueprint) -> System:
    """The runnable form of a blueprint."""
    definitions, inputs = _wired(m)
    recorder = _Recorder(definitions, inputs, [*m.costs, *m.flags.values()], m.parameters)
    residuals = [equation.residual for equation in m.equations]
    links = [list(group.values()) for group in (m.inherited, m.shared, m.anticipated)]
    rows = [*residuals, *(variable for group in links for variable in group)]
    entries = {
        (row, column): step
        for row, expression in enumerate(rows)
        for column, step in recorder.gradient(expression).items()
    }
    outputs = [
        *([recorder.value(expression) for expression in group] for group in (*links, residuals)),
        list(entries.values()),
        [recorder.value(variable) for variable in m.definitions],
    ]
    return System(
        sizes=Sizes(len(m.unknowns), *map(len, links)),
        programs=dict(zip(PROGRAMS, map(recorder.program, outputs), strict=True)),
        pattern=np.array(list(entries), dtype=np.intp),
        literals=np.array(list(recorder.literals)),
        parameters=[m.keys[symbol] for symbol in m.parameters],
        costs=[m.keys[symbol] for symbol in m.costs],
        unknowns=list(m.unknowns.values()),
        inherited=[m.keys[variable] for variable in m.inherited.values()],
        variables=[m.keys[symbol] for symbol in m.definitions],
        equations=[(equation.name, equation.place) for equation in m.equations],
    )


def _wired(m: Blueprint) -> tuple[dict[Expr, Expr], list[Expr]]:
    """Definitions and inputs: a steady state is its own parent, and a last node its own child."""
    definitions = dict(m.definitions)

    def wire(symbol: Expr, variable: Expr, own: Expr) -> Expr:
        outside = sympy.Symbol(f"outside_{symbol}")
        definitions[symbol] = own * variable + (1 - own) * outside
        return outside

    steady, last = m.flags["steady"], m.flags["last"]
    inherited = [wire(s, v, 0 if s in m.held else steady) for s, v in m.inherited.items()]
    expected = [wire(s, v, last) for s, v in m.anticipated.items()]
    return definitions, [*m.unknowns, *inherited, *m.shared, *expected]


class _Recorder:
    """Records arithmetic steps, each distinct one once, and hands back their numbers."""

    def __init__(
        self,
        definitions: dict[Expr, Expr],
        endogenous: list[Expr],
        exogenous: list[Expr],
        parameters: list[Expr],
    ) -> None:
        self.definitions = definitions
        self.steps: dict[Step, int] = {}
        self.literals: dict[float, int] = {}
        self.first_literal = len(parameters)
        self.values = {s: self.step(op.CONSTANT, k) for k, s in enumerate(parameters)}
        self.values |= {s: self.step(op.INPUT, k) for k, s in enumerate(endogenous + exogenous)}
        self.one = self.value(sympy.S.One)
        self.gradients: dict[Expr, dict[int, int]] = {s: {} for s in parameters + exogenous}
        self.gradients |= {s: {column: self.one} for column, s in enumerate(endogenous)}

    def step(self, operation: int, first: int, second: int | None = None) -> int:
        """The number of one step. An operation with one operand takes it twice."""
        if operation == op.MULTIPLY and second is not None and self.one in (first, second):
            return second if first == self.one else first
        step = (operation, first, first if second is None else second)
        return self.steps.setdefault(step, len(self.steps))

    def value(self, expression: Expr) -> int:
        """The step that holds an expression's value."""
        if expression not in self.values:
            self.values[expression] = self._record(expression)
        return self.values[expression]

    def _record(self, expression: Expr) -> int:
        if expression.is_Symbol:
            return self.value(self.definitions[expression])
        if expression.is_number:
            position = self.literals.setdefault(float(expression), len(self.literals))
            return self.step(op.CONSTANT, self.first_literal + position)
        if expression.is_Pow:
            return self._power(*expression.args)
        operands = [self.value(argument) for argument in expression.args]
        if expression.func is sympy.Heaviside:
            return self.step(op.POSITIVE, operands[0])
        operation = _FUNCTIONS[expression.func]
        if len(operands) == 1:
            return self.step(operation, operands[0])
        # In a fixed order, so that equal sums and products share their steps.
        return reduce(lambda a, b: self.step(operation, a, b), sorted(operands))

    def _power(self, base: Expr, exponent: Expr) -> int:
        if exponent.is_Integer and exponent < 0:
            return self.step(op.DIVIDE, self.one, self.value(base**-exponent))
        if exponent == 2:
            return self.step(op.MULTIPLY, self.value(base), self.value(base))
        return self.step(op.POWER, self.value(base), self.value(exponent))

    def gradient(self, expression: Expr) -> dict[int, int]:
        """The steps that hold an expression's derivatives, by the Jacobian's column."""
        if expression not in self.gradients:
            if expression.is_Symbol:
                self.gradients[expression] = self.gradient(self.definitions[expression])
            else:
                self.gradients[expression] = self._chain_rule(expression)
        return self.gradients[expression]

    def _chain_rule(self, expression: Expr) -> dict[int, int]:
        total: dict[int, int] = {}
        for symbol in sorted(expression.free_symbols, key=lambda symbol: symbol.name):
            if inner := self.gradient(symbol):
                outer = self.value(expression.diff(symbol))
                for column, derivative in inner.items():
                    term = self.step(op.MULTIPLY, outer, derivative)
                    total[column] = (
                        self.step(op.ADD, total[column], term) if column in total else term
                    )
        return total

    def program(self, outputs: list[int]) -> Program:
        """The steps that `outputs` need, those that are the same at every node first."""
        steps = list(self.steps)
        needed = set(outputs)
        for number in reversed(range(len(steps))):
            if number in needed and steps[number][0] not in op.LOADS:
                needed.update(steps[number][1:])
        varies: dict[int, bool] = {}
        for number in sorted(needed):
            operation, a, b = steps[number]
            varies[number] = (
                operation == op.INPUT if operation in op.LOADS else varies[a] | varies[b]
            )
        position = {old: new for new, old in enumerate(sorted(varies, key=varies.__getitem__))}
        kept = [
            (operation, a, b) if operation in op.LOADS else (operation, position[a], position[b])
            for operation, a, b in map(steps.__getitem__, position)
        ]
        return Program(
            steps=np.array(kept, dtype=np.intp).reshape(-1, 3),
            prologue=len(varies) - sum(varies.values()),
            outputs=np.array([position[number] for number in outputs], dtype=np.intp),
        )
