"""Sweeps whose workers, scheduler or own process are killed."""

import os
import signal
from dataclasses import dataclass
from pathlib import Path

import pytest

import brexitlab as bl
from brexitlab.errors import WorkerLostError
from brexitlab.studies.sweeping import cluster

psutil = pytest.importorskip("psutil")
distributed = pytest.importorskip("distributed")

SWEEP = ("-m", "brexitlab", "sweep", "gvc", "--draw", "shock_scale=1:2", "--keep", "headline")
ONE_WORKER = ("--nthreads", 1, "--no-nanny", "--no-dashboard", "--host", "127.0.0.1")


@pytest.fixture
def under_way(python, tmp_path, until):
    """Starts a long sweep, and gives its process and those it started once points are solved."""

    def start(*options):
        kept = tmp_path / "kept"
        process = python(*SWEEP, "--draws", 200, "--checkpoint", kept, *options)
        until(lambda: kept.exists() and kept.read_bytes().count(b"\n") > 2)
        return process, psutil.Process(process.pid).children(recursive=True)

    return start


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def last_words(process):
    lines = process.communicate(timeout=120)[1].splitlines()
    return [line for line in lines if not line.startswith("Solved")]


def test_a_killed_worker_ends_in_one_sentence_and_its_own_status(under_way, until):
    process, children = under_way("--workers", 2)
    max(children, key=lambda child: child.memory_info().rss).kill()
    [sentence] = last_words(process)
    assert process.returncode == 4 and "the same command resumes" in sentence
    until(lambda: all(map(gone, children)))


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_no_worker_outlives_its_parent(under_way, until, number):
    process, children = under_way("--workers", 2)
    process.send_signal(number)
    until(lambda: all(map(gone, children)))
    assert len(children) >= 2
    if number == signal.SIGTERM:
        assert (last_words(process), process.returncode) == (
            ["Stopped: the same command resumes."],
            143,
        )


def test_a_killed_scheduler_ends_in_one_sentence(python, under_way):
    server = python(
        "-c",
        "import distributed, time\n"
        "cluster = distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, "
        "protocol='tcp', host='127.0.0.1', dashboard_address=None)\n"
        "print(cluster.scheduler_address, flush=True)\n"
        "time.sleep(300)",
    )
    process, _ = under_way("--scheduler", server.stdout.readline().strip())
    server.kill()
    [sentence] = last_words(process)
    assert process.returncode == 4 and "was lost; the same command resumes" in sentence


def test_with_every_dask_worker_gone_the_sweep_stops_and_later_resumes(
    python, tmp_path, monkeypatch
):
    @dataclass(frozen=True)
    class Fragile:
        size: int = 0
        name: str = "fragile"

        def solve(self, scenario):
            if self.size == 5 and os.getpid() != parent:
                os.kill(os.getpid(), signal.SIGKILL)
            Path(tmp_path, f"{self.size}-{os.getpid()}.solved").touch()
            return bl.build_result(self.name, scenario)

    parent, over = os.getpid(), {"size": range(8)}
    monkeypatch.setattr(cluster, "_SECONDS_FOR_ANOTHER_WORKER", 0.5)
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as local:
        address = local.scheduler_address
        worker = python("-m", "distributed.cli.dask_worker", address, *ONE_WORKER)
        with pytest.raises(WorkerLostError, match="no workers; the same command resumes") as lost:
            bl.sweep(Fragile(), None, over, scheduler=address, checkpoint=tmp_path / "kept")
    assert worker.wait() == -signal.SIGKILL
    swept = bl.sweep(Fragile(), None, over, workers=1, checkpoint=tmp_path / "kept")
    redone = len(list(tmp_path.glob(f"*-{parent}.solved")))
    assert swept["solved"].all() and f"with {8 - redone} of 8" in str(lost.value) and redone < 8


def test_a_dask_worker_that_dies_with_its_answer_unfetched_stops_the_sweep(python, monkeypatch):
    dies_when_asked = (
        "import os\n"
        "def dask_setup(worker):\n"
        "    worker.handlers['get_data'] = lambda **asked: os._exit(9)"
    )
    monkeypatch.setattr(cluster, "_SECONDS_FOR_ANOTHER_WORKER", 0.5)
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as local:
        address = local.scheduler_address
        options = (*ONE_WORKER, "--preload", dies_when_asked)
        worker = python("-m", "distributed.cli.dask_worker", address, *options)
        with pytest.raises(WorkerLostError, match="no workers"):
            bl.sweep("gvc", None, {"shock_scale": [1, 2]}, scheduler=address)
    assert worker.wait() == 9
