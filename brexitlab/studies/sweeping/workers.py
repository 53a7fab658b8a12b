"""Solving a sweep's points: in this process, on this machine's cores, or on a cluster."""

import time
from collections.abc import Iterator, Mapping

from brexitlab.errors import InputError, missing_extra
from brexitlab.studies.sweeping.answers import Answer, answer
from brexitlab.studies.sweeping.plan import Point

# Starting workers takes about this long, so a sweep that is over by then never starts any.
_SECONDS_TO_START_WORKERS = 2.0
_SECONDS_TO_REACH_SCHEDULER = 10


def on_this_machine(
    points: Mapping[str, Point], workers: int | None
) -> Iterator[tuple[str, Answer]]:
    """Answers as they come. With `workers=None`, all cores are used once that pays."""
    from joblib import Parallel, cpu_count, delayed

    waiting = list(points.items())[::-1]
    cores = workers or cpu_count()
    if workers is None and waiting:
        yield answer(*waiting.pop())  # loads or compiles the model, so it is not timed
    begun, done = time.monotonic(), 0
    while waiting and (cores == 1 or workers is None):
        if cores > 1 and done:
            alone = (time.monotonic() - begun) / done * len(waiting)
            if alone - alone / min(cores, len(waiting)) > _SECONDS_TO_START_WORKERS:
                break
        yield answer(*waiting.pop())
        done += 1
    if waiting:
        pool = Parallel(cores, return_as="generator_unordered", max_nbytes=None)
        yield from pool(delayed(answer)(*item) for item in reversed(waiting))


def on_cluster(points: Mapping[str, Point], scheduler: str) -> Iterator[tuple[str, Answer]]:
    """Answers from a dask.distributed cluster, which gives a lost worker's points to the others."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise missing_extra("A sweep on a cluster", "cluster") from None
    try:
        client = Client(scheduler, timeout=_SECONDS_TO_REACH_SCHEDULER, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No dask scheduler answers at {scheduler} ({error}). Give the address that "
            "`dask scheduler` prints, such as tcp://127.0.0.1:8786."
        ) from None
    with client:
        keys = {client.submit(answer, *item, pure=False): item[0] for item in points.items()}
        for future in as_completed(list(keys), loop=client.loop):
            key = keys.pop(future)
            try:
                yield future.result()
            except KilledWorker:
                yield key, {"reason": "Each worker that tried this point died.", "retry": True}
