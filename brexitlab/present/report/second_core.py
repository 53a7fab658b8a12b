"""Part of the report, worked out on another core. It only ever saves time."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

Answer = TypeVar("Answer")


@contextmanager
def meanwhile(work: Callable[[], Answer]) -> Iterator[Callable[[], Answer]]:
    """Start `work` in a copy of this process, and give the function that waits for its answer.

    A new process would spend longer importing than the work takes, so this needs a safe `fork`.
    Without one, or if the copy fails in any way, that function does the work itself.
    """
    if sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2:
        yield work
        return
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    copy = context.Process(target=_answer, args=(work, theirs, ours))

    def wait() -> Answer:
        try:
            answer: Answer = ours.recv()
        except (EOFError, OSError):
            return work()
        return answer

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
