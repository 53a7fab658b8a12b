"""How the benchmarks time a task."""

import timeit
from collections.abc import Callable


def seconds(task: Callable[[], object], repeats: int = 5) -> float:
    """The shortest wall time of several runs."""
    return min(timeit.repeat(task, "gc.enable()", number=1, repeat=repeats))
