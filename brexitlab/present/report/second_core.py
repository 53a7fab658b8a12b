"""The report's parts, shared with another core. That only ever saves time."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

Answer = TypeVar("Answer")


def shared(jobs: Sequence[Callable[[], Answer]]) -> list[Answer]:
    """Each job's answer. The first is done here, and a copy of this process helps with the rest.

    A new process would spend longer importing than the jobs take, so this needs a safe `fork`.
    Without one, or if the copy fails in any way, they are all done here.
    """
    if sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2:
        return [job() for job in jobs]
    # Whichever process is free reads the next job's number from a pipe.
    queue, entrance = os.pipe()
    os.write(entrance, bytes(range(1, len(jobs))))
    os.close(entrance)

    def take_turns() -> dict[int, Answer]:
        return {number: jobs[number]() for (number,) in iter(lambda: os.read(queue, 1), b"")}

    try:
        with threadpool_limits(1, "blas"), _in_a_copy(take_turns) as theirs:
            done = {0: jobs[0]()} | take_turns() | theirs()
    finally:
        os.close(queue)
    return [done[number] if number in done else job() for number, job in enumerate(jobs)]


@contextmanager
def _in_a_copy(work: Callable[[], dict[int, Answer]]) -> Iterator[Callable[[], dict[int, Answer]]]:
    """Start `work`, and give the function that waits for its answers, or for none if it fails."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    copy = context.Process(target=_answer, args=(work, theirs, ours))

    def wait() -> dict[int, Answer]:
        try:
            return dict(ours.recv())
        except (EOFError, OSError):
            return {}

    try:
        with theirs, suppress(OSError), warnings.catch_warnings():
            # The only other thread draws the spinner, whose streams the copy never touches.
            warnings.filterwarnings("ignore", ".*multi-threaded", DeprecationWarning)
            copy.start()
        yield wait
    finally:
        ours.close()
        if copy.pid:
            copy.join()


def _answer(work: Callable[[], Any], line: Any, parents_end: Any) -> None:
    """Work in silence, and end as soon as the parent's end of the line closes."""

    def follow() -> None:
        line.poll(None)
        os._exit(0)

    try:
        parents_end.close()
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer
        logging.disable()
        sys.stdout = sys.stderr = None
        threading.Thread(target=follow, daemon=True).start()
        line.send(work())
    finally:
        os._exit(0)
