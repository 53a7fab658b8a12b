"""How long the commands take, from a new process: python benchmarks/commands.py"""

import os
import subprocess
import sys
import tempfile
import time


def seconds(arguments: list[str], cache: str, repeats: int = 1) -> float:
    """The median wall time of a Python process."""
    environment = {**os.environ, "BREXITLAB_CACHE": cache}
    times = []
    for _ in range(repeats):
        begun = time.perf_counter()
        subprocess.run(
            [sys.executable, *arguments], env=environment, check=True, capture_output=True
        )
        times.append(time.perf_counter() - begun)
    return sorted(times)[repeats // 2]


def main() -> None:
    with tempfile.TemporaryDirectory() as cache:
        peer = seconds(["-c", "import numba, pandas, scipy.linalg, xarray"], cache, 5)
        print(f"Peer: importing numba, pandas, SciPy and xarray takes {peer:.2f} s\n")
        print(f"{'':22}{'seconds':>8}{'target':>8}{'x peer':>8}")
        for label, command, repeats, target in [
            ("--help", "--help", 5, 0.4),
            ("compare, first time", "compare", 1, 40),
            ("compare", "compare", 5, 5),
            ("replicate, first time", "replicate", 1, 120),
        ]:
            taken = seconds(["-m", "brexitlab", command], cache, repeats)
            print(f"{label:22}{taken:8.2f}{target:8g}{taken / peer:8.1f}")


if __name__ == "__main__":
    main()
