"""From SymPy equations to programs for the residuals and their exact Jacobian.

Each definition is differentiated along its SymPy tree, with respect to the few symbols that it
names, and the chain rule joins the pieces. Nothing is substituted, so no expression grows.
"""

import math
from collections.abc import Iterator
from functools import reduce
from itertools import count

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
        pivots=np.array(m.pivots, dtype=np.intp),
        literals=np.array(list(recorder.literals)),
        parameters=[m.keys[symbol] for symbol in m.parameters],
        costs=[m.keys[symbol] for symbol in m.costs],
        unknowns=list(m.unknowns.values()),
        inherited=[m.keys[variable] for variable in m.inherited.values()],
        variables=[m.keys[symbol] for symbol in m.definitions],
        equations=[(equation.name, equation.place) for equation in m.equations],
    )


def _wired(m: Blueprint) -> tuple[dict[Expr, Expr], list[Expr]]:
    """Definitions and inputs. A node may be its own parent, its only sibling, or its own child."""
    definitions = dict(m.definitions)

    def wire(symbol: Expr, variable: Expr, own: Expr) -> Expr:
        outside = sympy.Symbol(f"outside_{symbol}")
        definitions[symbol] = own * variable + (1 - own) * outside
        return outside

    steady, alone, last = (m.flags[name] for name in ("steady", "alone", "last"))
    inherited = [wire(s, v, 0 if s in m.held else steady) for s, v in m.inherited.items()]
    shared = [wire(s, v, alone) for s, v in m.shared.items()]
    expected = [wire(s, v, last) for s, v in m.anticipated.items()]
    return definitions, [*m.unknowns, *inherited, *shared, *expected]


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
            return self._literal(float(expression))
        if expression.is_Pow:
            return self._power(*expression.args)
        operands = [self.value(argument) for argument in expression.args]
        operation = _FUNCTIONS[expression.func]
        if len(operands) == 1:
            return self.step(operation, operands[0])
        # In a fixed order, so that equal sums and products share their steps.
        return reduce(lambda a, b: self.step(operation, a, b), sorted(operands))

    def _literal(self, number: float) -> int:
        position = self.literals.setdefault(number, len(self.literals))
        return self.step(op.CONSTANT, self.first_literal + position)

    def _product(self, *factors: int) -> int:
        return reduce(lambda a, b: self.step(op.MULTIPLY, a, b), sorted(factors))

    def _power(self, base: Expr, exponent: Expr) -> int:
        if exponent.is_Integer and exponent < 0:
            return self.step(op.DIVIDE, self.one, self.value(base**-exponent))
        if exponent == 2:
            return self._product(self.value(base), self.value(base))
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
        partials: dict[Expr, int] = {}
        for symbol, term in self._partials(expression, self.one):
            self._accumulate(partials, symbol, term)
        total: dict[int, int] = {}
        for symbol, outer in partials.items():
            for column, inner in self.gradient(symbol).items():
                self._accumulate(total, column, self.step(op.MULTIPLY, outer, inner))
        return total

    def _accumulate(self, sums: dict[Expr, int], key: Expr, term: int) -> None:
        sums[key] = self.step(op.ADD, sums[key], term) if key in sums else term

    def _partials(self, expression: Expr, outer: int) -> Iterator[tuple[Expr, int]]:
        """Each mention of a symbol, with `outer` times the derivative through that mention."""
        if expression.is_Symbol:
            yield expression, outer
        for position, argument in enumerate(expression.args):
            if any(map(self.gradient, argument.free_symbols)):
                slope = self._slope(expression, position)
                yield from self._partials(argument, self._product(outer, slope))

    def _slope(self, expression: Expr, position: int) -> int:
        """The derivative by one argument. SymPy's own `diff` would take ten times as long."""
        value, others = self.value(expression), list(map(self.value, expression.args))
        x, function, minus = others.pop(position), expression.func, self._literal(-1.0)
        if function is sympy.Add:
            return self.one
        if function is sympy.Mul:
            return self._product(*others)
        if function is sympy.Pow and position == 0:
            lower = x if expression.exp == 2 else self.step(op.DIVIDE, value, x)
            return self._product(others[0], lower)
        if function is sympy.exp:
            return value
        if function is sympy.log:
            return self.step(op.DIVIDE, self.one, x)
        if function is sympy.erfc:
            bell = self.step(op.EXP, self._product(minus, x, x))
            return self._product(self._literal(-2 / math.sqrt(math.pi)), bell)
        if function is sympy.Max:
            return self.step(op.POSITIVE, self.step(op.ADD, x, self._product(minus, *others)))
        raise NotImplementedError(f"no rule differentiates {expression}")

    def program(self, outputs: list[int]) -> Program:
        """The steps that `outputs` need, those that are the same at every node first.

        A register is used again once its value has been read for the last time, so that a long
        program still works within the processor's cache.
        """
        steps = list(self.steps)
        last_read = dict.fromkeys(outputs, len(steps))
        for number in reversed(range(len(steps))):
            if number in last_read and steps[number][0] not in op.LOADS:
                for operand in steps[number][1:]:
                    last_read.setdefault(operand, number)
        varies: dict[int, bool] = {}
        for number in sorted(last_read):
            operation, a, b = steps[number]
            varies[number] = (
                operation == op.INPUT if operation in op.LOADS else varies[a] | varies[b]
            )
        register: dict[int, int] = {}
        kept, free, fresh = [], list[int](), count()
        for number in sorted(varies, key=varies.__getitem__):
            operation, a, b = steps[number]
            register[number] = free.pop() if free else next(fresh)
            if operation not in op.LOADS:
                free += [register[x] for x in {a, b} if varies[x] and last_read[x] == number]
                a, b = register[a], register[b]
            kept.append((operation, a, b, register[number]))
        return Program(
            steps=np.array(kept, dtype=np.intp).reshape(-1, 4),
            prologue=len(varies) - sum(varies.values()),
            outputs=np.array([register[number] for number in outputs], dtype=np.intp),
        )
