"""Files on disk or inside archives, refused by size before anything is unpacked."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.tables import _common

_ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b"
_COMPRESSORS: dict[bytes, Callable[..., Any]] = {
    _GZIP: gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}
_CHUNK = 1 << 24
# RuntimeError is how zipfile reports a password, or a method of compression that it lacks.
_DAMAGE = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)


@contextmanager
def unpacking(name: str) -> Iterator[None]:
    """Report a file that is missing, damaged or locked as bad input."""
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        reason = getattr(error, "strerror", None) or f"damaged or incomplete: {error}"
        raise InputError(f"{name}: cannot be read ({reason}).") from None


def _require_small_enough(name: str, size: int) -> None:
    if size > _common.MAX_BYTES:
        raise InputError(
            f"{name}: too large. It holds at least {size / 1e9:.1f} GB and the limit is "
            f"{_common.MAX_BYTES / 1e9:g} GB, unpacked."
        )


@dataclass(frozen=True)
class File:
    """Bytes that have not been read yet. `path` is set if they lie on disk just as they are."""

    name: str
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    path: Path | None = None

    @property
    def basename(self) -> str:
        return PurePosixPath(self.name.replace("\\", "/")).name

    @property
    def folder(self) -> PurePosixPath:
        return PurePosixPath(self.name.replace("\\", "/")).parent

    def head(self, size: int) -> bytes:
        with unpacking(self.name), self.open() as stream:
            return stream.read(size)

    def read(self) -> bytes:
        chunks: list[bytes] = []
        with unpacking(self.name), self.open() as stream:
            while chunk := stream.read(_CHUNK):
                _require_small_enough(self.name, len(chunks) * _CHUNK + len(chunk))
                chunks.append(chunk)
        return b"".join(chunks)

    @cached_property
    def archive(self) -> zipfile.ZipFile | None:
        """The file as a zip archive within the size limit; None if it is not one."""
        if self.head(len(_ZIP)) != _ZIP:
            return None
        with unpacking(self.name):
            archive = zipfile.ZipFile(self.path or io.BytesIO(self.read()))
        _require_small_enough(self.name, sum(entry.file_size for entry in archive.infolist()))
        return archive


def file_at(path: PathLike) -> File:
    """The file at `path`, seen through gzip, bzip2 or xz compression if it has any."""
    name, place = str(path), Path(path).expanduser()
    with unpacking(name):
        _require_small_enough(name, place.stat().st_size)
        if not (place.is_file() or place.is_dir()):  # a pipe can be read only once
            content = File(name, lambda: place.open("rb")).read()
            return File(name, partial(io.BytesIO, content))
        with place.open("rb") as stream:
            if stream.read(len(_GZIP)) == _GZIP:  # it ends with its unpacked size
                stream.seek(-4, io.SEEK_END)
                _require_small_enough(name, int.from_bytes(stream.read(), "little"))
    return decompressed(File(name, lambda: place.open("rb"), place))


def decompressed(file: File) -> File:
    """The file seen through gzip, bzip2 or xz compression if it has any."""
    head = file.head(8)
    for magic, opener in _COMPRESSORS.items():
        if head.startswith(magic):
            return File(file.name, partial(_open_through, opener, file))
    return file


@contextmanager
def _open_through(opener: Callable[..., Any], file: File) -> Iterator[IO[bytes]]:
    with file.open() as packed, opener(packed, "rb") as stream:
        yield stream


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Workbooks are zip archives too."""
    return any(name.startswith("xl/") or name == "content.xml" for name in archive.namelist())


def is_arrays(archive: zipfile.ZipFile) -> bool:
    """So are numpy's .npz files."""
    return all(name.endswith(".npy") for name in archive.namelist())


def files_in(file: File) -> list[File]:
    """The files in an archive, without those that operating systems add; else the file itself."""
    archive = file.archive
    if archive is None or is_workbook(archive) or is_arrays(archive):
        return [file]
    return [
        File(f"{file.name}/{entry.filename}", partial(archive.open, entry))
        for entry in archive.infolist()
        if not entry.filename.endswith("/") and not is_hidden(entry.filename)
    ]


def is_hidden(name: str) -> bool:
    """Whether a file is an operating system's or an editor's own."""
    return "__MACOSX" in name or PurePosixPath(name).name.startswith((".", "~$"))
