"""A long sweep on two workers against one, start-up included: python benchmarks/sweep.py"""

import time

from distributed import LocalCluster

import brexitlab as bl

DRAWS = 300
OVER = {"risk_aversion": bl.Uniform(1, 6), "shock_scale": bl.Uniform(0.5, 2)}


def seconds(**where: object) -> float:
    begun = time.perf_counter()
    swept = bl.sweep("trade_dsge", "steinberg2017", OVER, draws=DRAWS, **where)
    assert swept["solved"].all()
    return time.perf_counter() - begun


def on_cluster(workers: int) -> float:
    with LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        return seconds(scheduler=cluster.scheduler_address)


def main() -> None:
    bl.run("trade_dsge")  # compiles
    print(f"{DRAWS} draws of trade_dsge{'one':>9}{'two':>9}{'ratio':>7}{'target':>8}")
    for label, timed in [("this machine", lambda n: seconds(workers=n)), ("dask", on_cluster)]:
        one, two = timed(1), timed(2)
        print(f"{label:23}{one:7.1f} s{two:7.1f} s{one / two:7.2f}{1.6:8}")


if __name__ == "__main__":
    main()
