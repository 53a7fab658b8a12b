"""The compiled loop that runs a program. Unsigned counters let it use vector instructions."""

import math

import numpy as np
from numba import uint64

from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.numerics.compiled import kernel

CONSTANT, INPUT, ADD, MULTIPLY, DIVIDE, POWER, EXP, LOG, ERFC, MAXIMUM, POSITIVE = range(11)
LOADS = (CONSTANT, INPUT)

_LANES = 32  # nodes that take each step together


@kernel
def run(
    steps: Indices, prologue: int, outputs: Indices, constants: Floats, inputs: Floats, out: Floats
) -> None:
    """Fill each row of `out` with a program's outputs for the same row of `inputs`."""
    lanes = min(_LANES, len(inputs))
    results = np.empty((len(steps), lanes))
    for first in range(0, len(inputs), _LANES):
        count = uint64(min(lanes, len(inputs) - first))
        for k in range(prologue if first else 0, len(steps)):
            operation, a, b, to = steps[k, 0], uint64(steps[k, 1]), uint64(steps[k, 2]), uint64(k)
            if operation == MULTIPLY:
                for n in range(count):
                    results[to, n] = results[a, n] * results[b, n]
            elif operation == ADD:
                for n in range(count):
                    results[to, n] = results[a, n] + results[b, n]
            elif operation == DIVIDE:
                for n in range(count):
                    results[to, n] = results[a, n] / results[b, n]
            elif operation == INPUT:
                for n in range(count):
                    results[to, n] = inputs[uint64(first) + n, a]
            elif operation == CONSTANT:
                for n in range(count):
                    results[to, n] = constants[a]
            else:
                for n in range(count):
                    results[to, n] = _function(operation, results[a, n], results[b, n])
        for n in range(count):
            for column in range(uint64(len(outputs))):
                out[uint64(first) + n, column] = results[uint64(outputs[column]), n]


@kernel
def _function(operation: int, x: float, y: float) -> float:
    if operation == POWER:
        return math.pow(x, y) if x >= 0 else math.nan
    if operation == EXP:
        return math.exp(x)
    if operation == LOG:
        return math.log(x)
    if operation == ERFC:
        return math.erfc(x)
    if operation == MAXIMUM:
        return x if x > y or math.isnan(x) else y
    return 1.0 if x > 0 else 0.0
