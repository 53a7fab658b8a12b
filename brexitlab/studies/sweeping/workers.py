"""Solving a sweep's points in batches: in this process, or on this machine's cores."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator
from contextlib import suppress
from multiprocessing import Pipe
from queue import Empty, SimpleQueue
from typing import Any

from brexitlab.errors import WorkerLostError
from brexitlab.studies.sweeping.answers import Answer, Batch, Job
from brexitlab.studies.sweeping.plan import Plan

Stream = Generator[tuple[int, Answer], None, None]

# Starting workers takes about this long, so a sweep that is over by then never starts any.
_SECONDS_TO_START_WORKERS = 2.0
# Long enough to be worth sending, and short enough to lose.
_SECONDS_A_BATCH = 0.3
_BYTES_A_BATCH = 2**22
_THREAD_COUNTS = ("OMP", "OPENBLAS", "MKL", "NUMBA")

_job: Job  # in a worker, the sweep that it serves


def on_this_machine(job: Job, plan: Plan, waiting: deque[int], workers: int | None) -> Stream:
    """Answers as they come. With `workers=None`, all cores are used once that pays."""
    from joblib import effective_n_jobs

    cores = effective_n_jobs(workers or -1)  # 1 where no process can be started
    begun, timed = 0.0, -1  # the first point loads or compiles the model, so it is not timed
    while waiting and (cores == 1 or workers is None):
        if cores > 1 and timed > 0:
            alone = (time.monotonic() - begun) / timed * len(waiting)
            if alone - alone / min(cores, len(waiting)) > _SECONDS_TO_START_WORKERS:
                break
        position = waiting.popleft()
        yield position, job.answer(plan.settings(position))
        timed += 1
        begun = begun if timed else time.monotonic()
    if waiting:
        yield from _in_processes(job, plan, waiting, min(cores, len(waiting)))


def _in_processes(job: Job, plan: Plan, waiting: deque[int], workers: int) -> Stream:
    from joblib import cpu_count
    from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

    threads = str(max(cpu_count() // workers, 1))
    limits = {key: os.getenv(key, threads) for key in map("{}_NUM_THREADS".format, _THREAD_COUNTS)}
    lifeline, held = Pipe(duplex=False)
    pool = ProcessPoolExecutor(workers, initializer=_enlist, initargs=(job, lifeline), env=limits)
    try:
        yield from in_batches(
            lambda batch: pool.submit(_answers, batch), lambda: workers, plan, waiting
        )
    except (BrokenProcessPool, BrokenPipeError):  # the second, if it dies while it starts
        raise WorkerLostError("A worker was killed, perhaps for lack of memory.") from None
    finally:
        pool.shutdown(kill_workers=True)
        held.close()
        lifeline.close()


def _enlist(job: Job, lifeline: Any) -> None:
    """Start a worker. It ends with its parent, however that ends: the lifeline then closes."""
    global _job
    _job = job
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer

    def follow() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(0)

    threading.Thread(target=follow, daemon=True).start()


def _answers(batch: Batch) -> tuple[list[tuple[int, Answer]], float]:
    return _job.answers(batch)


def in_batches(
    submit: Callable[[Batch], Any],
    workers: Callable[[], int],
    plan: Plan,
    waiting: deque[int],
    fatal: tuple[type[Exception], ...] = (),
) -> Stream:
    """Keep two batches a worker under way, so that few points and answers are ever in flight.

    Args:
        submit: Sends a batch to `Job.answers`, and gives a future.
        workers: Counts the workers, and raises if there is no hope of any.
        plan: What each position asks.
        waiting: The positions to solve.
        fatal: Errors which say that a point kills whichever worker tries it.
    """
    finished: SimpleQueue[Any] = SimpleQueue()
    running: dict[Any, list[int]] = {}
    suspects: list[int] = []
    size = 1
    while waiting or suspects or running:
        places = 2 * max(workers(), 1)
        while (waiting or suspects) and len(running) < places:
            count = min(size, max(len(waiting) // places, 1))
            positions = [suspects.pop()] if suspects else [waiting.popleft() for _ in range(count)]
            future = submit([(position, plan.settings(position)) for position in positions])
            running[future] = positions
            future.add_done_callback(finished.put)
        try:
            future = finished.get(timeout=1)
        except Empty:
            continue
        positions = running.pop(future)
        try:
            answers, seconds = future.result()
        except fatal:
            if len(positions) > 1:
                suspects += positions
            else:
                reason = "Each worker that tried this point died."
                yield positions[0], Answer(reason=reason, lasting=False)
            continue
        weight = sum(len(answer.numbers) + len(answer.layout) for _, answer in answers)
        growth = min(2, _SECONDS_A_BATCH / (seconds + 1e-9), _BYTES_A_BATCH / (weight + 1))
        size = max(int(growth * len(positions)), 1)
        yield from answers
