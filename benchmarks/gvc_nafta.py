"""Caliendo and Parro's NAFTA (31 regions, 40 sectors, 14,769 tariffs), against an earlier release.

    python benchmarks/gvc_nafta.py RELEASE [DATA]

RELEASE is a folder that holds the release's files, as from `git archive fbbec6c`. DATA is
`caliendo_parro_2015_nafta.npz`, by default where the tests find it. The two versions take turns,
each in a process of its own.
"""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
from timing import seconds

ROOT = Path(__file__).parents[1]
DATA = ROOT.parent / "shared/data/reference/caliendo_parro_2015_nafta.npz"
TARGET = 2.5


def measure(data: str) -> None:
    """Print the seconds from the rows of tariffs to the result, and those of `solve` alone."""
    from brexitlab.gvc import GVC

    nafta = runpy.run_path(str(ROOT / "tests/gvc/test_sources.py"))["nafta"]
    table, settings, scenario = nafta(dict(np.load(data)))
    model = GVC(table, **settings)
    whole = seconds(lambda: GVC(table, **settings).solve(scenario))
    print(whole, seconds(lambda: model.solve(scenario)))


def timed(folder: Path, data: str) -> list[float]:
    command = [sys.executable, str(Path(__file__).resolve()), "--measure", data]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(folder)})
    return [float(word) for word in printed.split()]


def main(release: str, data: str = str(DATA)) -> None:
    if release == "--measure":
        return measure(data)
    rounds = [[timed(folder, data) for folder in (Path(release).resolve(), ROOT)] for _ in range(2)]
    print(f"{'':24}{'release':>8}{'now':>8}{'speed-up':>10}  target")
    for title, then, now in zip(("model and solve", "solve"), *np.min(rounds, axis=0), strict=True):
        verdict = "met" if then / now >= TARGET else "MISSED"
        print(f"{title:24}{then:8.3f}{now:8.3f}{then / now:10.1f}  at least {TARGET}x: {verdict}")
    return None


if __name__ == "__main__":
    main(*sys.argv[1:])
