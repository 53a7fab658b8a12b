"""Steinberg's model against a general sparse Newton solver, against Dynare, and on large trees.

    python benchmarks/trade_dsge.py

The sparse peer shares our compiled residuals, line search and reporting. Only its Newton step
differs: finite differences over a colouring of the tree, then SciPy's LU. Dynare needs Debian's
`dynare` package and takes about a minute; without it those two lines are left out.
"""

import multiprocessing
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import count
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from timing import seconds

import brexitlab as bl
from brexitlab.scenario import Scenario
from brexitlab.trade_dsge import TradeDSGE
from brexitlab.trade_dsge.model import prepare
from brexitlab.trade_dsge.solver.forest import Forest
from brexitlab.trade_dsge.solver.ledger import Ledger
from brexitlab.trade_dsge.solver.newton import Equations

Line = tuple[str, str, str, bool]  # what was measured, the figure, the target, whether it is met


def neighbours(forest: Forest) -> sparse.csr_array:
    """Which nodes' unknowns enter which nodes' equations: self, parent, siblings and children."""
    size, children = len(forest), np.flatnonzero(forest.parent >= 0)
    up = sparse.csr_array(
        (np.ones(len(children)), (children, forest.parent[children])), (size, size)
    )
    return sparse.csr_array(sparse.eye_array(size) + up + up.T + up @ up.T)


def sparse_newton_step(
    equations: Equations, forest: Forest, inputs: np.ndarray, residuals: np.ndarray
) -> np.ndarray:
    size, width, touches, step = *residuals.shape, neighbours(forest), 1e-7
    clashes, colours = (touches @ touches).tolil().rows, np.full(size, -1)
    for node in range(size):
        colours[node] = next(c for c in count() if c not in colours[clashes[node]])
    slopes = np.empty((colours.max() + 1, size, width, width))
    for colour, unknown in np.ndindex(len(slopes), width):
        moved = inputs[:, :width].copy()
        moved[colours == colour, unknown] += step
        slopes[colour, :, :, unknown] = (equations.residuals(forest, moved) - residuals) / step
    rows = np.repeat(np.arange(size), np.diff(touches.indptr))
    blocks = slopes[colours[touches.indices], rows]
    jacobian = sparse.bsr_array((blocks, touches.indices, touches.indptr)).tocsc()
    jacobian.eliminate_zeros()
    return -splu(jacobian).solve(residuals.ravel()).reshape(size, width)


def table_row() -> Iterator[Line]:
    model, scenario = TradeDSGE(), bl.load_scenario("steinberg2017")
    ours, taken = model.solve(scenario), seconds(lambda: model.solve(scenario))
    with patch.object(Equations, "newton_step", sparse_newton_step):
        start = time.perf_counter()
        theirs = model.solve(scenario)
        peer = time.perf_counter() - start
    gap = abs(ours["consumption"] - theirs["consumption"]).max().item()
    yield "A row of Table 5", f"{taken:.3f} s", "0.4 s", taken < 0.4
    ratio = peer / taken
    yield (
        "  against sparse Newton",
        f"{ratio:.0f}x ({peer:.1f} s)",
        "15x",
        ratio >= 15 and gap < 1e-6,
    )


def against_dynare() -> Iterator[Line]:
    if not shutil.which("octave-cli"):
        print("octave-cli is not installed, so Dynare is left out.", file=sys.stderr)
        return
    model, hard = TradeDSGE(), bl.load_scenario("steinberg2017").foreseen("hard")
    ours = model.solve(hard)["consumption"].sel(outcome="hard").values
    taken = seconds(lambda: model.solve(hard))
    script = (
        "dynare hard nolog; "
        "dlmwrite('paths.csv', [consumption_0 consumption_1 consumption_2], 'precision', 15)"
    )
    with tempfile.TemporaryDirectory() as folder:
        model.to_dynare(hard, Path(folder, "hard.mod"))
        run = subprocess.run(
            ["octave-cli", "--eval", script],
            cwd=folder,
            capture_output=True,
            text=True,
            timeout=900,
        )
        reported = re.search(r"Total time of simulation: (\d+(?:\.\d+)?)", run.stdout)
        if reported is None:
            print(f"Dynare did not run, and is left out:\n{run.stderr[-500:]}", file=sys.stderr)
            return
        levels = np.loadtxt(Path(folder, "paths.csv"), delimiter=",")
    gap = np.abs(levels[1:-1] / levels[0] - (1 + ours.T / 100)).max()
    peer = float(reported[1])
    figure = f"{peer / taken:.0f}x ({taken:.3f} s, {peer:.1f} s)"
    yield "A foreseen path, against Dynare", figure, "5x", peer >= 5 * taken
    yield "  largest gap in consumption", f"{gap:.0e}", "1e-6", gap < 1e-6


def yearly_cancellation(until: int) -> Scenario:
    """Table 6's reform, with an even chance of surviving every year from 2017 to `until`."""
    reform = bl.load_scenario("steinberg2017_reform4")
    to = {"cancelled": 1 - 0.5 ** (1 / (until - 2016))}
    return reform.replace(events=[reform.events[0], reform.events[1].replace(until=until, to=to)])


def solve_to_2066() -> tuple[float, float, int]:
    start = time.perf_counter()
    result = TradeDSGE().solve(yearly_cancellation(2066))
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    return time.perf_counter() - start, gigabytes, result.sizes["node"]


def one_step(horizon: int, until: int) -> tuple[float, int]:
    """The time of one Newton step, residuals and Jacobian included, and the tree's size."""
    problem = prepare(TradeDSGE(horizon=horizon), yearly_cancellation(until))
    ledger, tree = (
        Ledger(problem.calibration, problem.scenario.calendar(), problem.costs),
        problem.tree,
    )
    forest = Forest(tree.parent, tree.chance, ledger.costs[tree.state], ledger.endowment[None])
    equations, unknowns = ledger.equations, np.tile(ledger.anchor.unknowns, (len(tree), 1))

    def step() -> None:
        inputs = equations.inputs(forest, unknowns)
        equations.newton_step(forest, inputs, equations.run("residuals", inputs))

    return seconds(step), len(tree)


def large_trees() -> Iterator[Line]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        taken, gigabytes, nodes = fresh.submit(solve_to_2066).result()
    label = f"Yearly cancellation to 2066 ({nodes:,} nodes in all)"
    yield label, f"{taken:.1f} s", "30 s", taken < 30
    yield "  peak memory", f"{gigabytes:.2f} GB", "2 GB", gigabytes < 2
    (small, few), (large, many) = one_step(100, 2066), one_step(324, 2176)
    ratio = large / small * 10 * few / many
    label = f"A Newton step for ten times the nodes ({few:,}, {many:,})"
    yield label, f"{ratio:.1f}x ({small:.2f} s, {large:.2f} s)", "12x", ratio <= 12


def main() -> int:
    print(f"{'':58}{'measured':>26}{'target':>8}")
    met = []
    for group in (table_row, large_trees, against_dynare):
        for label, figure, target, is_met in group():
            print(f"{label:58}{figure:>26}{target:>8}{'' if is_met else '  MISSED'}", flush=True)
            met.append(is_met)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
