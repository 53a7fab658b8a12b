"""The compiled loop that runs a program. Unsigned counters let it use vector instructions."""

import math

import numpy as np
from numba import uint64

from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.numerics.compiled import kernel
from brexitlab.trade_dsge.symbolic.programs import Program

CONSTANT, INPUT, ADD, MULTIPLY, DIVIDE, POWER, EXP, LOG, ERFC, MAXIMUM, POSITIVE = range(11)
LOADS = (CONSTANT, INPUT)

_LANES = 32  # nodes that take each step together


def run(program: Program, constants: Floats, inputs: Floats, wanted: Indices | None) -> Floats:
    """A program's outputs, or those `wanted`, for each row of `inputs`."""
    outputs = program.outputs if wanted is None else program.outputs[wanted]
    registers = np.empty((program.steps[:, 3].max(initial=0) + 1, min(_LANES, len(inputs))))
    out = np.empty((len(inputs), len(outputs)))
    _run(program.steps, program.prologue, outputs, constants, inputs, registers, out)
    return out


@kernel(no_cfunc_wrapper=True, no_rewrites=True, _nrt=False)
def _run(
    steps: Indices,
    prologue: int,
    outputs: Indices,
    constants: Floats,
    inputs: Floats,
    r: Floats,
    out: Floats,
) -> None:
    for first in range(0, len(inputs), _LANES):
        count = uint64(_LANES if first + _LANES < len(inputs) else len(inputs) - first)
        for k in range(uint64(prologue if first else 0), uint64(len(steps))):
            operation = steps[k, 0]
            a, b, to = uint64(steps[k, 1]), uint64(steps[k, 2]), uint64(steps[k, 3])
            if operation == MULTIPLY:
                for n in range(count):
                    r[to, n] = r[a, n] * r[b, n]
            elif operation == ADD:
                for n in range(count):
                    r[to, n] = r[a, n] + r[b, n]
            elif operation == DIVIDE:
                for n in range(count):
                    r[to, n] = r[a, n] / r[b, n]
            elif operation == INPUT:
                for n in range(count):
                    r[to, n] = inputs[uint64(first) + n, a]
            elif operation == CONSTANT:
                for n in range(count):
                    r[to, n] = constants[a]
            else:
                for n in range(count):
                    x, y = r[a, n], r[b, n]
                    if operation == POWER:
                        r[to, n] = math.pow(x, y) if x >= 0 else math.nan
                    elif operation == EXP:
                        r[to, n] = math.exp(x)
                    elif operation == LOG:
                        r[to, n] = math.log(x)
                    elif operation == ERFC:
                        r[to, n] = math.erfc(x)
                    elif operation == MAXIMUM:
                        r[to, n] = x if x > y or math.isnan(x) else y
                    else:
                        r[to, n] = 1.0 if x > 0 else 0.0
        for n in range(count):
            for column in range(uint64(len(outputs))):
                out[uint64(first) + n, column] = r[uint64(outputs[column]), n]
