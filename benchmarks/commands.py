"""How long the commands take, from a new process: python benchmarks/commands.py [RELEASE]

RELEASE is a folder that holds the last release. By default it is made with `git archive`.
"""

import compileall
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from release import ROOT, last_release


def seconds(command: str, source: Path) -> tuple[float, float]:
    """The wall and CPU time of one command, run from the code in `source`."""
    environment = {
        **os.environ,
        "PYTHONPATH": str(source),
        "BREXITLAB_CACHE": str(source / "cache"),
    }
    begun, used = time.perf_counter(), sum(os.times()[2:4])
    subprocess.run(
        [sys.executable, "-m", "brexitlab", *command.split()],
        env=environment,
        cwd=source,
        check=True,
        capture_output=True,
    )
    return time.perf_counter() - begun, sum(os.times()[2:4]) - used


def median(command: str, source: Path, repeats: int) -> list[float]:
    """The median of each of the two times."""
    runs = [seconds(command, source) for _ in range(repeats)]
    return [statistics.median(times) for times in zip(*runs, strict=True)]


def installed(source: Path, folder: Path) -> Path:
    """A copy of the package with its byte code, as pip would leave it."""
    for part in ("brexitlab", "data"):
        shutil.copytree(source / part, folder / part)
    compileall.compile_dir(folder / "brexitlab", quiet=1)
    return folder


def main() -> None:
    report = "compare --report report.html"
    with tempfile.TemporaryDirectory() as name, last_release(*sys.argv[1:2]) as release:
        scratch = Path(name)
        now, before = installed(ROOT, scratch / "now"), installed(release, scratch / "before")
        print(f"{'seconds':32}{'release':>8}{'now':>8}{'faster':>8}{'by CPU':>8}{'wanted':>8}")
        found = {}
        for label, command, repeats, wanted in [
            ("--help", "--help", 3, ""),
            ("compare, first time", "compare", 1, "1.5"),
            ("compare", "compare", 2, ""),
            ("compare --report, first time", report, 1, ""),
            ("compare --report", report, 3, "3"),
        ]:
            old, new = median(command, before, repeats), median(command, now, repeats)
            found[label] = new
            ratios = "".join(f"{then / taken:8.2f}" for then, taken in zip(old, new, strict=True))
            print(f"{label:32}{old[0]:8.2f}{new[0]:8.2f}{ratios}{wanted:>8}")
        wall, cpu = seconds("compare what_happened", now)
        print(
            f"\ncompare what_happened takes {wall:.2f} s: {wall / found['compare'][0]:.2f} times "
            f"compare, and {cpu / found['compare'][1]:.2f} by CPU. At most 4 is wanted."
        )


if __name__ == "__main__":
    main()
