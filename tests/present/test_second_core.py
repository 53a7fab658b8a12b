import multiprocessing
import os
import sys
import time

import pytest

from brexitlab.present.report.second_core import meanwhile

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs fork and two cores"
)


def test_the_work_is_done_elsewhere():
    with meanwhile(os.getpid) as wait:
        assert wait() != os.getpid()


def test_a_copy_that_dies_costs_only_time():
    parent = os.getpid()
    with meanwhile(lambda: "done" if os.getpid() == parent else os._exit(9)) as wait:
        assert wait() == "done"


def test_an_error_is_raised_as_if_there_were_no_copy():
    with pytest.raises(ZeroDivisionError), meanwhile(lambda: 1 / 0) as wait:
        wait()


def test_an_interruption_leaves_no_process():
    before = multiprocessing.active_children()
    with pytest.raises(KeyboardInterrupt), meanwhile(lambda: time.sleep(600)):
        raise KeyboardInterrupt
    assert multiprocessing.active_children() == before
