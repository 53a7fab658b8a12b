"""RAS against ipfn, and reading a table against pandas and against its converted copy.

    python benchmarks/tables.py

The table is WIOD 2011 (1,435 rows) where `../shared` has it, and otherwise a generated one of the
same size. Both programs scale the same matrix to balanced trade, to the same tolerance.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from ipfn.ipfn import ipfn
from timing import seconds

from brexitlab.tables import Table, ras, read_table

WIOD = Path(__file__).parents[2] / "shared/data/mrio/wiod2013_2011.npz"
REGIONS, SECTORS = 41, 35
TOLERANCE = 1e-6
FIGARO_USES = ("P3_S13", "P3_S14", "P3_S15", "P51G", "P5M")


def generated() -> Table:
    """Sparse flows with home bias."""
    random = np.random.default_rng(2011)
    home = np.repeat(np.arange(REGIONS), SECTORS)
    abroad = home[:, None] != np.concatenate([home, np.arange(REGIONS)])
    flows = random.lognormal(0, 1, abroad.shape)
    flows[abroad] *= 0.03 * (random.random(abroad.sum()) < 0.2)
    return Table(
        flows[:, : len(home)],
        SECTORS * flows[:, len(home) :],
        regions=[f"R{number}" for number in range(REGIONS)],
        sectors=[f"S{number}" for number in range(SECTORS)],
    )


def balancing_problem(table: Table) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A matrix and its margins, without the empty lines on which ipfn would divide by zero."""
    table = table.repair()
    matrix = np.hstack([table.intermediate, table.final_by_region])
    income = table.value_added.reshape(len(table.regions), -1).sum(axis=1)
    rows, columns = table.output, np.concatenate([table.intermediate.sum(axis=0), income])
    return matrix[np.ix_(rows > 0, columns > 0)], rows[rows > 0], columns[columns > 0]


def scaling(table: Table) -> tuple[float, float]:
    matrix, rows, columns = balancing_problem(table)

    def peer() -> None:
        options = {"convergence_rate": TOLERANCE, "rate_tolerance": 0, "max_iteration": 10_000}
        scaled = ipfn(matrix.copy(), [rows, columns], [[0], [1]], **options).iteration()
        np.testing.assert_allclose(scaled.sum(axis=1), rows, rtol=1.01 * TOLERANCE)

    return seconds(lambda: ras(matrix, rows, columns, tolerance=TOLERANCE)), seconds(peer, 1)


def figaro_sized(path: Path) -> None:
    """46 regions by 64 sectors in FIGARO's layout, to three decimals, three cells in ten zero."""
    random = np.random.default_rng(2023)
    regions = [f"R{number}" for number in range(46)]
    lines = [f"{region}_S{number}" for region in regions for number in range(64)]
    uses = [f"{region}_{use}" for region in regions for use in FIGARO_USES]
    shape = len(lines), len(lines) + len(uses)
    flows = (random.lognormal(-3, 3, shape) * (random.random(shape) < 0.7)).round(3)
    closing = np.pad(np.ones((1, len(lines))), ((0, 0), (0, len(uses))))
    with path.open("w", encoding="utf-8") as file:
        print("rowLabels", *lines, *uses, sep=",", file=file)
        for label, row in zip([*lines, "W2_D1"], [*flows.tolist(), *closing.tolist()], strict=True):
            print(label, ",".join([str(flow or 0) for flow in row]), sep=",", file=file)


def parsing(path: Path) -> tuple[float, float]:
    read_table(path)  # the parser is compiled on its first use
    return seconds(lambda: read_table(path), 3), seconds(lambda: pd.read_csv(path, index_col=0), 3)


def from_cold(path: Path) -> tuple[float, float]:
    """As `parsing`, but each in a new process, with its imports."""
    ours = "import sys, brexitlab; brexitlab.read_table(sys.argv[1])"
    theirs = "import sys, pandas; pandas.read_csv(sys.argv[1], index_col=0)"

    def timed(program: str) -> float:
        return seconds(lambda: subprocess.run([sys.executable, "-c", program, path], check=True), 2)

    return timed(ours), timed(theirs)


def main() -> None:
    table = read_table(WIOD) if WIOD.exists() else generated()
    print(f"{table!r}\n{'':52}{'ours, s':>8}{'peer, s':>9}{'speed-up':>10}  target")
    with tempfile.TemporaryDirectory() as folder:
        rounded, exact, large = (Path(folder, f"{name}.csv") for name in "abc")
        converted = Path(folder, "table.npz")
        table.save(rounded)
        table.save(converted)
        table.balance().save(exact)
        figaro_sized(large)
        parsed, by_pandas = parsing(rounded)
        rows = [
            ("RAS, against ipfn", *scaling(table), 10),
            ("converted table, against its CSV", seconds(lambda: read_table(converted)), parsed, 5),
            ("its CSV, against pandas.read_csv", parsed, by_pandas, 0.5),
            ("the same balanced, with 17 digits", *parsing(exact), 0.5),
            ("a CSV of FIGARO's size, against pandas.read_csv", *parsing(large), 0.5),
            ("the same in a new process, with imports", *from_cold(large), 0.5),
        ]
    for title, ours, peer, target in rows:
        verdict = "met" if peer / ours >= target else "MISSED"
        print(f"{title:52}{ours:8.3f}{peer:9.3f}{peer / ours:10.1f}  at least {target}x: {verdict}")


if __name__ == "__main__":
    main()
