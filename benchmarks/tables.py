"""RAS against ipfn, and reading a table against pandas and against its converted copy.

    python benchmarks/tables.py

The table is WIOD 2011 (1,435 rows) where `../shared` has it, and otherwise a generated one of the
same size. Both programs scale the same matrix to balanced trade, to the same tolerance.
"""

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


def reading(table: Table) -> tuple[float, float, float]:
    with tempfile.TemporaryDirectory() as folder:
        text, converted = Path(folder, "table.csv"), Path(folder, "table.npz")
        table.save(text)
        table.save(converted)
        return (
            seconds(lambda: read_table(text)),
            seconds(lambda: pd.read_csv(text, index_col=0)),
            seconds(lambda: read_table(converted)),
        )


def main() -> None:
    table = read_table(WIOD) if WIOD.exists() else generated()
    parsed, by_pandas, reloaded = reading(table)
    print(f"{table!r}\n{'':42}{'ours, s':>8}{'peer, s':>9}{'speed-up':>10}  target")
    for title, ours, peer, target in [
        ("RAS, against ipfn", *scaling(table), 10),
        ("converted table, against parsing its CSV", reloaded, parsed, 5),
        ("plain CSV, against pandas.read_csv", parsed, by_pandas, None),
    ]:
        verdict = "met" if target and peer / ours >= target else "MISSED"
        goal = f"at least {target}x: {verdict}" if target else "none"
        print(f"{title:42}{ours:8.3f}{peer:9.3f}{peer / ours:10.1f}  {goal}")


if __name__ == "__main__":
    main()
