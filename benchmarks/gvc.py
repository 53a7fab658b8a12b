"""The Armington model and the value-chain measures at Eora's size, against pymrio's `calc_all`.

    python benchmarks/gvc.py

Each time is the best of three fresh processes, on a generated table of 189 regions by 26 sectors.
pymrio gets the flows alone, with no satellite account, which is its quickest case. Memory is the
process's peak, the table included.
"""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import numpy as np

REGIONS, SECTORS, CATEGORIES = 189, 26, 6
REPEATS = 3


def eora_like() -> tuple[np.ndarray, np.ndarray, list[str], list[str]]:
    """Flows with home bias, gravity, sizes over four orders of magnitude, zeros and deficits."""
    from brexitlab.tables.regions import group_members

    random = np.random.default_rng(2015)
    named = ["GBR", "USA", *group_members("EU27")]
    regions = [*named, *(f"R{number:03}" for number in range(REGIONS - len(named)))]
    size = np.exp(random.normal(0, 2, REGIONS))
    size[:2] = np.sort(size)[[-5, -1]]
    place = random.uniform(0, 1, (REGIONS, 2))
    distance = 0.05 + np.linalg.norm(place[:, None] - place, axis=2)
    openness = np.where(np.arange(SECTORS) < 11, 0.45, 0.08)
    lines = REGIONS * SECTORS
    inputs, final = np.empty((lines, lines)), np.empty((lines, REGIONS))
    for buyer in range(REGIONS):
        shares = np.exp(random.normal(0, 1, (REGIONS, SECTORS, SECTORS + 1)))
        shares *= (random.random(shares.shape) < 0.4) * (size / distance[buyer])[:, None, None]
        shares[buyer] = 0
        imported = openness[:, None] * (1 - size[buyer] / size.sum())
        shares *= imported / shares.sum(axis=0)
        shares[buyer] = 1 - imported
        shares *= np.exp(random.normal(0, 1, (SECTORS, SECTORS + 1)))
        shares = shares.reshape(lines, -1) / shares.sum(axis=(0, 1))
        columns = slice(buyer * SECTORS, (buyer + 1) * SECTORS)
        inputs[:, columns] = shares[:, :-1] * random.uniform(0.3, 0.75, SECTORS)
        final[:, buyer] = shares[:, -1]
    value_added_share, spending = 1 - inputs.sum(axis=0), size
    output = np.zeros(lines)
    for step in range(120):
        output = inputs @ output + final @ spending
        income = (value_added_share * output).reshape(REGIONS, SECTORS).sum(axis=1)
        if step < 70:  # spending follows income, and then leaves it by up to 8%
            spending = income / income.sum() * 7e10 * random.uniform(0.92, 1.08, REGIONS)
    inputs *= output
    final = np.kron(final * spending, random.dirichlet(np.ones(CATEGORIES)))
    inputs.flags.writeable = False  # so that the table takes it without a copy
    return inputs, final, regions, [f"S{number:02}" for number in range(SECTORS)]


def calc_all() -> Callable[[], object]:
    import pandas as pd
    import pymrio

    inputs, final, regions, sectors = eora_like()
    lines = pd.MultiIndex.from_product([regions, sectors], names=["region", "sector"])
    uses = pd.MultiIndex.from_product([regions, range(CATEGORIES)], names=["region", "category"])
    flows, demand = pd.DataFrame(inputs, lines, lines, copy=False), pd.DataFrame(final, lines, uses)
    return pymrio.IOSystem(Z=flows, Y=demand).calc_all


def our_table():
    from brexitlab.tables import Table
    from brexitlab.tables.sectors import SERVICES, SIAMEH_SECTORS

    inputs, final, regions, sectors = eora_like()
    kinds = [*SIAMEH_SECTORS, *[SERVICES] * (SECTORS - len(SIAMEH_SECTORS))]
    uses = [f"use{number}" for number in range(CATEGORIES)]
    return Table(
        inputs, final, regions=regions, sectors=sectors, categories=uses, sector_kinds=kinds
    )


def all_measures() -> Callable[[], object]:
    from brexitlab.gvc import measures

    measures()  # brings in whatever is imported on first use, which is not timed for pymrio either
    table = our_table()
    return lambda: measures(table)


def counterfactual(name: str) -> Callable[[], object]:
    from brexitlab import load_scenario
    from brexitlab.gvc import GVC

    table, scenario = our_table(), load_scenario(name).only("hard")
    GVC().solve(scenario)
    return lambda: GVC(table).solve(scenario)


def measure(prepare: Callable[..., Callable[[], object]], *arguments: str) -> tuple[float, float]:
    """Seconds for the task, and the process's peak memory in GB."""
    task = prepare(*arguments)
    start = time.perf_counter()
    task()
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024)


def best_of(*task: object) -> tuple[float, float]:
    fresh = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, fresh, max_tasks_per_child=1) as pool:
        return min(pool.submit(measure, *task).result() for _ in range(REPEATS))


def main() -> None:
    peer_seconds, peer_memory = best_of(calc_all)
    print(f"{'':34}{'seconds':>8}{'speed-up':>10}{'GB':>6}  target")
    print(f"{'pymrio calc_all':34}{peer_seconds:8.2f}{1:10.1f}{peer_memory:6.2f}")
    tasks = [
        ("all measures", (all_measures,), 3, peer_memory),
        ("hard Brexit, steinberg2017", (counterfactual, "steinberg2017"), 3, 2.0),
        ("hard Brexit, siameh2022", (counterfactual, "siameh2022"), 3, 2.0),
    ]
    for title, task, least_speed_up, most_memory in tasks:
        seconds, memory = best_of(*task)
        speed_up = peer_seconds / seconds
        verdict = "met" if speed_up >= least_speed_up and memory < most_memory else "MISSED"
        target = f"at least {least_speed_up}x, under {most_memory:.2f} GB: {verdict}"
        print(f"{title:34}{seconds:8.2f}{speed_up:10.1f}{memory:6.2f}  {target}")


if __name__ == "__main__":
    main()
