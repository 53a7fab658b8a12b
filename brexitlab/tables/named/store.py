"""The folder in which named tables are kept.

A table is one file of arrays in numpy's format, one after another: its labels as JSON, its numbers,
and a sum of each. A zip's checksum alone would take longer than all of this takes to load.
"""

import json
import logging
import os
import shutil
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from brexitlab._files import whole_file
from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.tables.named import catalogue
from brexitlab.tables.named.catalogue import Entry
from brexitlab.tables.table import Table

logger = logging.getLogger(__name__)

SCRATCH = ".writing-"  # as `whole_file` begins its own
_ARRAYS = ("intermediate", "final", "output")


def folder() -> Path:
    """Under `BREXITLAB_CACHE`, or else with the user's data, which no cleaner of caches empties."""
    from platformdirs import user_data_path

    chosen = os.environ.get("BREXITLAB_CACHE")
    return Path(chosen or user_data_path("brexitlab", appauthor=False)).expanduser() / "tables"


def table_file(entry: Entry) -> Path:
    return folder() / f"{entry.publisher.name}-{entry.year}.table"


def archive_file(entry: Entry) -> Path:
    """Where a download of several years stays, so that the other years need none."""
    return folder() / f"{entry.publisher.name}-{entry.file}"


def _receipt_file(entry: Entry) -> Path:
    return table_file(entry).with_suffix(".json")


def has(path: Path) -> bool:
    """Whether a file is there, and no error if its folder is closed to us."""
    return os.path.isfile(path)  # noqa: PTH113


@contextmanager
def locked() -> Iterator[None]:
    """Be the only process that changes the folder, so that nothing is fetched twice."""
    from filelock import FileLock, Timeout

    with ExitStack() as held:
        try:
            folder().mkdir(mode=0o700, parents=True, exist_ok=True)
            lock = FileLock(folder().with_suffix(".lock"))
            try:
                held.enter_context(lock.acquire(timeout=1))
            except Timeout:
                logger.warning("Waiting for another process that is fetching a table.")
                held.enter_context(lock.acquire())
        except OSError as error:
            raise InputError(
                f"{folder()}: tables cannot be kept here ({error.strerror}). Set BREXITLAB_CACHE "
                "to a folder that you can write to."
            ) from None
        for leftover in folder().glob(f"{SCRATCH}*"):  # of a process that was killed
            shutil.rmtree(leftover, ignore_errors=True)
            with suppress(OSError):
                leftover.unlink()
        yield


def _sums(labels: bytes, arrays: list[Floats]) -> list[int]:
    return [zlib.crc32(labels), *(int(array.view("<u8").sum()) for array in arrays)]


def save(entry: Entry, table: Table, receipt: dict[str, str]) -> None:
    """Keep a table, and beside it where it came from."""
    labels = json.dumps(table.metadata()).encode()
    arrays = [np.ascontiguousarray(getattr(table, name), "<f8") for name in _ARRAYS]
    sums = np.array(_sums(labels, arrays), "<u8")
    with whole_file(table_file(entry)) as scratch, scratch.open("wb") as file:
        for array in (np.frombuffer(labels, np.uint8), *arrays, sums):
            np.save(file, array, allow_pickle=False)
    with whole_file(_receipt_file(entry)) as scratch:
        scratch.write_text(json.dumps(receipt), encoding="utf-8")


def load(entry: Entry) -> Table | None:
    """The table as it was kept; None if it is absent or damaged."""
    try:
        with table_file(entry).open("rb") as file:
            labels, *arrays, sums = (np.lib.format.read_array(file) for _ in range(5))
        if _sums(labels.tobytes(), arrays) != sums.tolist():
            return None
    except Exception:  # a damaged header fails in many ways, MemoryError among them
        return None
    for part in (*arrays, *(array.base for array in arrays)):
        if isinstance(part, np.ndarray):
            part.flags.writeable = False  # so the table takes it without a copy
    return Table.from_dict(json.loads(labels.tobytes()) | dict(zip(_ARRAYS, arrays, strict=True)))


def receipt_of(entry: Entry) -> dict[str, Any]:
    """The `sha256` of the file that a table was made from, and its `path` if a user gave it."""
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads(_receipt_file(entry).read_text(encoding="utf-8")))
    return {}


def discard(entry: Entry) -> int:
    """Delete a table, and its archive unless another year here came with it. Gives the bytes."""
    files = [table_file(entry), _receipt_file(entry)]
    others = (e for e in catalogue.entries() if e.url == entry.url and e.year != entry.year)
    if not any(has(table_file(other)) for other in others):
        files.append(archive_file(entry))
    freed = 0
    for file in filter(has, files):
        freed += file.stat().st_size
        try:
            file.unlink()
        except OSError as error:
            raise InputError(f"{file}: cannot be removed ({error.strerror}).") from None
    return freed
