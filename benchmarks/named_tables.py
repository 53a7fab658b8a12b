"""Named tables of full size: downloaded from loopback, converted, and loaded against pandas.

    python benchmarks/named_tables.py [--solve]

The tables are invented, in FIGARO's and the OECD's layouts. `--solve` also takes each through
`compare --report` and `check`, which takes some minutes. Times are of the CPU.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path

import pandas as pd

import brexitlab as bl
from brexitlab.cli import app
from brexitlab.tables.named import catalogue, store

sys.path.insert(0, str(Path(__file__).parents[1] / "tests/tables/named"))
import mock_publisher as mock

LAYOUTS = {"figaro:2023": mock.FIGARO, "icio:2022": mock.OECD}


def cpu(task: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        task()
        times.append(time.process_time() - start)
    return min(times)


def command(*arguments: str) -> None:
    """Run a command in this process, which alone knows the server."""
    try:
        app(list(arguments), prog_name="brexitlab")
    except SystemExit as stop:
        if stop.code:
            raise


def measure(name: str, server: object) -> str:
    entry, text = catalogue.find(name), mock.csv_of(LAYOUTS[name], seed=13)
    Path("table.csv").write_bytes(text)
    if entry.file.endswith(".zip"):
        server.answers[entry.file] = mock.plainly(mock.zip_of({f"{entry.year}_SML.csv": text}))
    else:
        server.answers[entry.file] = mock.in_chunks(text)
    first = cpu(lambda: bl.read_table(name))
    later = cpu(lambda: bl.read_table(name), 5)
    peer = cpu(lambda: pd.read_csv("table.csv", index_col=0), 2)
    line = (
        f"{bl.read_table(name)!r}, {len(text) / 1e6:.0f} MB\n"
        f"  first use {first:.2f} s; later {later:.3f} s; pandas.read_csv {peer:.2f} s\n"
        f"  later over pandas {later / peer:.3f}, target 0.1: "
        + ("met" if later < peer / 10 else "MISSED")
    )
    if "--solve" in sys.argv:
        files = ("--report", "report.html", "--out", "result.nc")
        compared = cpu(lambda: command("compare", "--table", name, *files))
        checked = cpu(lambda: command("check", "result.nc"))
        line += f"\n  compare --report {compared:.0f} s; check {checked:.0f} s"
    return line


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        chdir(folder),
        mock.serving() as server,
        mock.pointed_at(server.server_port),
    ):
        store.folder = lambda: Path(folder, "tables")  # not the user's own
        for name in LAYOUTS:
            print(measure(name, server), flush=True)


if __name__ == "__main__":
    main()
