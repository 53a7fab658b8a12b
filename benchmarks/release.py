"""The last release, for the benchmarks that time it beside today's code."""

import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

LAST_RELEASE = "fbbec6c"
ROOT = Path(__file__).resolve().parents[1]


@contextmanager
def last_release(given: str | Path | None = None) -> Iterator[Path]:
    """The folder given, or else a temporary one filled from the repository's history."""
    if given is not None:
        yield Path(given).resolve()
        return
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", LAST_RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)
