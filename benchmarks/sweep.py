"""Sweeps: two workers against one, memory as the points grow, and the writing of CSV.

    python benchmarks/sweep.py [workers] [memory] [csv] [--full] [--release FOLDER]

With no part named, all three run. `--full` takes the memory part to 100,000 points. The CSV part
compares with the last release, which it takes from git unless given a folder. Linux only.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import psutil
from release import ROOT, last_release

import brexitlab as bl

HERE = Path(__file__).resolve()
DRAWS = 60
PLACES = ("this machine", "dask")


@contextmanager
def workers(place: str, count: int):
    """The keywords that send a sweep there."""
    if place != "dask":
        yield {"workers": count}
        return
    from distributed import LocalCluster

    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=count, **options) as cluster:
        yield {"scheduler": cluster.scheduler_address}


def two_against_one() -> None:
    over = {"risk_aversion": bl.Uniform(1, 6), "shock_scale": bl.Uniform(0.5, 2)}

    def seconds(place: str, count: int) -> float:
        with workers(place, count) as where:
            begun = time.perf_counter()
            assert bl.sweep("trade_dsge", None, over, draws=DRAWS, **where)["solved"].all()
            return time.perf_counter() - begun

    bl.run("trade_dsge")  # compiles
    print(f"{f'{DRAWS} draws of trade_dsge':24}{'one':>9}{'two':>9}{'ratio':>7}")
    for place in PLACES:
        one, two = seconds(place, 1), seconds(place, 2)
        print(f"{place:24}{one:7.1f} s{two:7.1f} s{one / two:7.2f}")


@dataclass(frozen=True)
class Cheap:
    """Fills every common variable with its parameter, so that all the cost is the sweep's."""

    level: float = 0.0
    name: str = "cheap"

    def solve(self, scenario):
        result, arrays = blank(scenario)
        for values in arrays:
            values.fill(self.level)
        return result


@cache
def blank(scenario):
    result = bl.build_result("cheap", scenario)
    return result, [values.data for values in result.data_vars.values()]


def many_points(place: str, points: int) -> dict:
    """Solve, journal and save, as the command does."""
    from sweep import Cheap  # by name, so that workers can import it

    with tempfile.TemporaryDirectory() as folder, workers(place, 2) as where:
        options = {"draws": points, "keep": "headline", "checkpoint": f"{folder}/journal", **where}
        swept = bl.sweep(Cheap(), None, {"level": bl.Uniform(0, 1)}, **options)
        assert (swept["welfare_long_run"] == swept["level"]).all()
        for suffix in ("nc", "csv"):
            bl.save(swept, f"{folder}/sweep.{suffix}")
    return {"result": swept.nbytes}


def to_csv(stored: str) -> dict:
    import xarray as xr

    swept = xr.load_dataset(stored, engine="h5netcdf")
    begun = time.process_time()
    bl.save(swept, f"{stored}.csv")
    return {"seconds": time.process_time() - begun}


def apart(task: str, *arguments: object, package: Path = ROOT) -> dict:
    """Run a task in a new process. Adds the peak memory of that process, and of all together."""
    call = f"import json, sweep; print(json.dumps(sweep.{task}(*{arguments!r}) | sweep.peak()))"
    paths = {"PYTHONPATH": os.pathsep.join(map(str, (package, HERE.parent)))}
    command, total = [sys.executable, "-c", call], 0
    with psutil.Popen(command, cwd=package, env=os.environ | paths, stdout=subprocess.PIPE) as run:
        while run.poll() is None:
            with suppress(psutil.Error):
                family = [run, *run.children(recursive=True)]
                total = max(total, sum(process.memory_info().rss for process in family))
            time.sleep(0.2)
        return json.load(run.stdout) | {"together": total}


def peak() -> dict:
    status = Path("/proc/self/status").read_text()
    return {"peak": 1024 * int(status.partition("VmHWM:")[2].split()[0])}


def memory(full: bool) -> None:
    print("Peak memory in MB, headline variables, two workers. The target at 100,000 is 2,000.")
    print(f"{'':14}{'points':>8}{'result':>8}{'sweep':>8}{'growth':>8}{'with workers':>14}")
    for place in PLACES:
        least = None
        for points in (10, 10_000, *[100_000] * full):
            found = {key: size / 1e6 for key, size in apart("many_points", place, points).items()}
            least = least or found["peak"]
            print(
                f"{place:14}{points:8,}{found['result']:8.0f}{found['peak']:8.0f}"
                f"{found['peak'] - least:8.0f}{found['together']:14.0f}",
                flush=True,
            )


def csv(release: Path | None) -> None:
    with tempfile.TemporaryDirectory() as folder, last_release(release) as released:
        stored = f"{folder}/draws.nc"
        bl.save(bl.sweep("trade_dsge", None, {"risk_aversion": bl.Uniform(1, 8)}), stored)
        now, then = apart("to_csv", stored), apart("to_csv", stored, package=released)
    print("Writing 100 draws of trade_dsge as CSV. The targets are 5 times faster, and 700 MB.")
    for label, found in [("last release", then), ("now", now)]:
        print(f"{label:14}{found['seconds']:6.1f} s of CPU{found['peak'] / 1e6:8,.0f} MB")
    print(f"{then['seconds'] / now['seconds']:.1f} times faster")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", default=["workers", "memory", "csv"])
    parser.add_argument("--full", action="store_true")
    parser.add_argument("--release", type=Path)
    given = parser.parse_args()
    parts = {
        "workers": two_against_one,
        "memory": lambda: memory(given.full),
        "csv": lambda: csv(given.release),
    }
    for name in given.parts:
        parts[name]()
        print()


if __name__ == "__main__":
    main()
