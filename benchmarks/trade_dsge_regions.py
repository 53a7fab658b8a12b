"""Steinberg's model with more regions, and its first run against an earlier release.

    python benchmarks/trade_dsge_regions.py TABLE [RELEASE]

TABLE is a world table with the countries below, such as WIOD's for 2011. RELEASE is a folder that
holds an earlier release's source.
"""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from timing import seconds

import brexitlab as bl
from brexitlab.trade_dsge import TradeDSGE

Line = tuple[str, str, str, bool]  # what was measured, the figure, the target, whether it is met

COUNTRIES = ["IRL", "DEU", "USA", "FRA", "NLD", "CHN", "ITA", "ESP", "JPN"]
FIRST_RUN = """
import time
import numba
from brexitlab.trade_dsge import TradeDSGE
numba.njit(lambda x: x + 1)(1)  # numba's own start is shared with the other models
start = time.process_time()
TradeDSGE().solve("steinberg2017")
print(time.process_time() - start)
"""


def more_regions(table: bl.Table) -> Iterator[Line]:
    scenario = bl.load_scenario("steinberg2017")

    def taken(regions: int, repeats: int, variant: str = "baseline") -> float:
        model = TradeDSGE(table, variant=variant, regions=COUNTRIES[: regions - 3])
        model.replace(horizon=10).solve(scenario.foreseen("hard"))  # derives the equations
        return seconds(partial(model.solve, scenario), repeats)

    three = taken(3, 5)
    yield "Three regions", f"{three:.2f} s", "", True
    for regions, repeats, most in [(6, 3, 12), (12, 1, 200)]:
        time = taken(regions, repeats)
        figure = f"{time / three:.1f}x ({time:.2f} s)"
        yield f"{regions} regions", figure, f"{most}x", time <= most * three
    for regions, variant in [(12, "multi_sector"), (6, "multi_sector_frictions")]:
        yield f"{regions} regions, {variant}", f"{taken(regions, 1, variant):.2f} s", "", True
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    yield "Peak memory", f"{gigabytes:.2f} GB", "2 GB", gigabytes < 2


def first_run(source: Path) -> float:
    """CPU seconds to derive, compile and solve, with an empty cache."""
    with tempfile.TemporaryDirectory() as cache:
        settings = os.environ | {"BREXITLAB_CACHE": cache, "PYTHONPATH": str(source)}
        command = [sys.executable, "-c", FIRST_RUN]
        return float(subprocess.check_output(command, cwd=source, env=settings))


def against_release(release: Path) -> Iterator[Line]:
    sources = Path(bl.__file__).parents[1], release.resolve()
    runs = [[first_run(source) for source in sources] for _ in range(2)]
    ours, theirs = map(min, zip(*runs, strict=True))
    figure = f"{theirs / ours:.2f}x ({ours:.1f} s, {theirs:.1f} s)"
    yield "The first run, against the release", figure, "1.5x", theirs >= 1.5 * ours


def main(table: str, release: str | None = None) -> int:
    print(f"{'':44}{'measured':>26}{'target':>8}")
    met = []
    for group in [
        more_regions(bl.read_table(table)),
        against_release(Path(release)) if release else [],
    ]:
        for label, figure, target, is_met in group:
            print(f"{label:44}{figure:>26}{target:>8}{'' if is_met else '  MISSED'}", flush=True)
            met.append(is_met)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else __doc__)
