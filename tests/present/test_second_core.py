import multiprocessing
import os
import sys
import time

import pytest

from brexitlab.present.report.second_core import shared

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs fork and two cores"
)


def with_the_copy_doing(job):
    """Share three jobs, of which the first lasts until the copy has taken the second."""
    taken = multiprocessing.Event()
    return shared([lambda: taken.wait(60) and os.getpid(), lambda: taken.set() or job(), int])


def test_the_first_job_is_done_here_and_the_next_elsewhere():
    here, elsewhere, last = with_the_copy_doing(os.getpid)
    assert here == os.getpid() != elsewhere and last == 0


def test_a_copy_that_dies_costs_only_time():
    parent = os.getpid()
    answers = with_the_copy_doing(lambda: "done" if os.getpid() == parent else os._exit(9))
    assert answers == [parent, "done", 0]


def test_an_error_is_raised_as_if_there_were_no_copy():
    with pytest.raises(ZeroDivisionError):
        with_the_copy_doing(lambda: 1 / 0)


def test_an_interruption_leaves_no_process():
    def interrupt():
        raise KeyboardInterrupt

    before = multiprocessing.active_children()
    with pytest.raises(KeyboardInterrupt):
        shared([interrupt, lambda: time.sleep(600)])
    assert multiprocessing.active_children() == before
