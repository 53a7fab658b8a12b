"""Real misfortunes: a disk that fills, a user without rights, and processes to kill."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

import brexitlab as bl

collect_ignore_glob = [] if sys.platform == "linux" else ["*.py"]
NOBODY = 65534


@pytest.fixture
def disk_of():
    """Within the block, no file can grow past this many bytes."""
    import resource

    @contextmanager
    def limited(size):
        before = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)

    return limited


@pytest.fixture
def without_privileges():
    """Within the block, permissions bind even if the tests run as root. Gives an open folder."""

    @contextmanager
    def ordinary():
        root = os.geteuid() == 0
        with tempfile.TemporaryDirectory() as folder:
            Path(folder).chmod(0o777)
            try:
                if root:
                    os.setresuid(NOBODY, NOBODY, 0)
            except OSError:
                pytest.skip("root cannot become another user here")
            try:
                yield Path(folder)
            finally:
                if root:
                    os.setresuid(0, 0, 0)

    return ordinary


@pytest.fixture
def python(tmp_path):
    """Starts Python in `tmp_path`, with its output as text. Whatever is left running is killed."""
    started = []

    def start(*arguments, env=(), **options):
        variables = {**os.environ, "PYTHONPATH": str(Path(bl.__file__).parents[1]), **dict(env)}
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        command = [sys.executable, *map(str, arguments)]
        started.append(
            subprocess.Popen(command, cwd=tmp_path, env=variables, encoding="utf-8", **options)
        )
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()


@pytest.fixture
def until():
    def wait(condition):
        deadline = time.monotonic() + 120
        while not (found := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        return found

    return wait
