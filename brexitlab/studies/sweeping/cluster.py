"""Solving a sweep's points on a dask.distributed cluster."""

import asyncio
import logging
import time
import warnings
from collections import deque
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from typing import Any

from brexitlab.errors import InputError, WorkerLostError, missing_extra
from brexitlab.studies.sweeping.answers import Job
from brexitlab.studies.sweeping.plan import Plan
from brexitlab.studies.sweeping.workers import Stream, in_batches

_SECONDS_TO_REACH_SCHEDULER = 10
_SECONDS_OF_SILENCE = 30
_SECONDS_FOR_A_FIRST_WORKER = 60
_SECONDS_FOR_ANOTHER_WORKER = 15
_BYTES_SENT_WITH_EACH_BATCH = 2**20

log = logging.getLogger(__name__)


def on_cluster(job: Job, plan: Plan, waiting: deque[int], scheduler: str) -> Stream:
    """Answers as they come. A lost worker's points go to the others, while there are any."""
    try:
        from distributed import KilledWorker
        from distributed.protocol.pickle import dumps
    except ImportError:
        raise missing_extra("A sweep on a cluster", "cluster") from None
    if not waiting:
        return
    with _connected(scheduler) as client:
        shared = job
        if len(dumps(job)) > _BYTES_SENT_WITH_EACH_BATCH:
            # As a task and not as scattered data, a large table outlives the workers that hold it.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                shared = client.submit(_same, job, pure=False)
        census = _Census(client, scheduler)
        try:
            yield from in_batches(
                lambda batch: _fetched(
                    client, client.submit(Job.answers, shared, batch, pure=False)
                ),
                census.workers,
                plan,
                waiting,
                fatal=(KilledWorker,),
            )
        except Exception as error:
            if isinstance(error, CancelledError) or client.status != "running":
                raise census.lost() from None
            raise


def _same(job: Job) -> Job:
    return job


def _fetched(client: Any, task: Any) -> Future[Any]:
    """A future that is done only once the task's answer is here.

    Dask's own is done while the answer is still on a worker. If the last worker then died, asking
    for that answer would wait for ever.
    """

    async def fetch() -> Any:
        return await task

    return asyncio.run_coroutine_threadsafe(fetch(), client.loop.asyncio_loop)


@contextmanager
def _connected(scheduler: str) -> Iterator[Any]:
    """A client that leaves it to us to say what went wrong."""
    from distributed import Client

    loggers = [logging.getLogger(f"distributed.{name}") for name in ("client", "batched", "core")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        try:
            client = Client(scheduler, timeout=_SECONDS_TO_REACH_SCHEDULER, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No dask scheduler answers at {scheduler} ({error}). Give the address that "
                "`dask scheduler` prints, such as tcp://127.0.0.1:8786."
            ) from None
        try:
            yield client
        finally:
            with suppress(OSError):
                client.close(timeout=_SECONDS_TO_REACH_SCHEDULER)
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


class _Census:
    """Asks the scheduler every second how many threads its workers have."""

    def __init__(self, client: Any, address: str) -> None:
        self.client, self.address = client, address
        self.threads, self.asked = 0, -1.0
        self.deadline = time.monotonic() + _SECONDS_FOR_A_FIRST_WORKER

    def workers(self) -> int:
        now = time.monotonic()
        if now < self.asked + 1:
            return self.threads
        try:
            ask = self.client.scheduler.ncores
            threads = sum(self.client.sync(ask, callback_timeout=_SECONDS_OF_SILENCE).values())
        except (OSError, AttributeError, RuntimeError, CancelledError):
            raise self.lost() from None
        if threads or self.threads:
            self.deadline = now + _SECONDS_FOR_ANOTHER_WORKER
        elif now > self.deadline:
            raise WorkerLostError(f"The dask scheduler at {self.address} has no workers.")
        if not threads and (self.threads or self.asked < 0):
            log.info("Waiting up to %.0f s for a dask worker", self.deadline - now)
        self.threads, self.asked = threads, now
        return self.threads

    def lost(self) -> WorkerLostError:
        return WorkerLostError(f"The dask scheduler at {self.address} was lost.")
