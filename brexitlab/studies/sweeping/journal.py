"""The journal of finished points, from which an interrupted sweep resumes.

After the header, each line is one point: its key, its answer and its numbers, and a checksum of the
three. A line that was cut short, damaged or written in an earlier format is a point to solve again.
"""

import io
import json
import logging
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from brexitlab._files import (
    PathLike,
    cache_directory,
    remove_abandoned,
    require_writable,
    unwritable,
)
from brexitlab.errors import InputError
from brexitlab.studies.sweeping.answers import Answer
from brexitlab.studies.sweeping.identity import digest

_EARLIER, _HEADER = (
    json.dumps({"kind": "brexitlab sweep checkpoint", "format_version": version}).encode()
    for version in (1, 2)
)
_IN_CACHE = "sweep-"
_DAYS_KEPT = 7

log = logging.getLogger(__name__)


def cached_journal(*arguments: object) -> Path:
    """A place in the cache that the same arguments find again. Abandoned journals make way."""
    remove_abandoned(cache_directory(), _IN_CACHE, days=_DAYS_KEPT)
    return cache_directory() / f"{_IN_CACHE}{digest(arguments)}"


class Journal:
    """A user's checkpoint must be kept or the sweep stops. One in the cache is only a saving."""

    def __init__(self, path: PathLike | None) -> None:
        self.path = None if path is None else Path(path)
        self.file: io.FileIO | None = None
        if self.path is not None:
            try:
                self._open(self.path)
            except (OSError, InputError) as error:
                self._give_up(self.path, error)

    def _open(self, path: Path) -> None:
        require_writable(path)
        self.file = io.FileIO(path, "a+")
        self.file.seek(0)
        header = self.file.read(len(_HEADER) + 1)
        if header.strip() == _EARLIER:
            log.info("%s was begun by an earlier release, whose points are solved again", path)
        elif header.strip() != _HEADER:
            if not _HEADER.startswith(header) and not _expendable(path):
                raise InputError(
                    f"{path}: exists and is not a sweep's checkpoint that this release can read. "
                    "Choose another name."
                )
            self.file.truncate(0)
            _append(self.file, _HEADER)

    def answers(self, positions: Mapping[str, int]) -> Iterator[tuple[int, Answer]]:
        """The recorded answers to these keys, one at a time."""
        if self.path is None:
            return
        with suppress(OSError), self.path.open("rb") as file:
            for line in file:
                content, _, checksum = line.rstrip().rpartition(b" ")
                if checksum == b"%08x" % zlib.crc32(content) and content.count(b" ") == 2:
                    key, rest, numbers = content.split(b" ")
                    if (position := positions.get(key.decode())) is not None:
                        fields = json.loads(zlib.decompress(b64decode(rest)))
                        yield position, Answer(b64decode(numbers), *fields)

    def record(self, key: str, answer: Answer) -> None:
        """Keep one answer for good."""
        if self.path is None or self.file is None or not answer.lasting:
            return
        rest = zlib.compress(json.dumps(answer[1:]).encode(), 1)
        content = b" ".join([key.encode(), b64encode(rest), b64encode(answer.numbers)])
        try:
            _append(self.file, b"\n%b %08x" % (content, zlib.crc32(content)))
        except OSError as error:
            self._give_up(self.path, error)

    def _give_up(self, path: Path, error: OSError | InputError) -> None:
        self.close()
        if not _expendable(path):
            raise unwritable(path, error) if isinstance(error, OSError) else error from None
        log.warning("The cache cannot be written, so this sweep could not resume if it stopped")
        self.path = None
        with suppress(OSError):
            path.unlink()  # the result may need the room

    def close(self) -> None:
        """Let go of the file."""
        if self.file is not None:
            with suppress(OSError):
                self.file.close()


def _expendable(path: Path) -> bool:
    return path.name.startswith(_IN_CACHE) and path.parent == cache_directory()


def _append(file: io.FileIO, content: bytes) -> None:
    while content:  # a disk that is nearly full takes a part, and only then complains
        content = content[file.write(content) :]
