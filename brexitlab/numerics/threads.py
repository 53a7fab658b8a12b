"""Passes over a large array, shared among the cores. numpy gives most of them only one."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from contextvars import copy_context

import numpy as np
from threadpoolctl import threadpool_limits

from brexitlab.numerics.arrays import Floats

_LEAST_SHARED = 2**22  # numbers: with fewer, threads cost more than they save
_A_SLICE = 2**20  # numbers: few enough to stay in the processor's cache for a second pass
_MOST_THREADS = 4  # memory can feed no more


def in_slices(work: Callable[[slice], object], array: Floats) -> None:
    """Call `work` on slices that together cover the first axis of `array`."""
    if array.size < _LEAST_SHARED:
        work(slice(None))
        return
    step = max(_A_SLICE // array[0].size, 1)
    with ThreadPoolExecutor(_threads()) as pool:
        # numpy's settings for floating-point errors live in the context.
        parts = [
            pool.submit(copy_context().run, work, slice(first, first + step))
            for first in range(0, len(array), step)
        ]
    for part in parts:
        part.result()


def cores_kept_for(array: Floats) -> AbstractContextManager[object]:
    """A block of many passes over `array`. Between them, BLAS's threads would spin on the cores."""
    return nullcontext() if array.size < _LEAST_SHARED else threadpool_limits(1, "blas")


def copy_into(target: Floats, source: Floats) -> None:
    """`target[:] = source`, for arrays of one shape."""
    in_slices(lambda part: np.copyto(target[part], source[part]), target)


def _threads() -> int:
    """As many as there are cores, or as a sweep has left to this worker."""
    allowed = os.getenv("OMP_NUM_THREADS", "")
    cores = int(allowed) if allowed.isdecimal() else os.cpu_count() or 1
    return max(min(cores, _MOST_THREADS), 1)
