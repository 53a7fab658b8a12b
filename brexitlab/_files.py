"""Where the package's own files are, and how users' files are read and written."""

import atexit
import codecs
import os
import re
import shutil
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from brexitlab.errors import InputError

PathLike = str | os.PathLike[str]

_PACKAGE = Path(__file__).parent
# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Bytes that Western text in Windows-1252 does not hold: a whole word of high bytes, as in Cyrillic
# and Chinese code pages, the byte pairs of Shift JIS, or an accented letter in UTF-8.
_NOT_WESTERN = re.compile(rb"[\xa1-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){2}|[\xc2\xc3][\x80-\xbf]")


def data_path(relative: str) -> Path:
    """A shipped data file: inside the package when installed, beside it in a checkout."""
    installed = _PACKAGE / "data"
    return (installed if installed.is_dir() else _PACKAGE.parent / "data") / relative


def read_data_toml(relative: str) -> dict[str, Any]:
    """The contents of a shipped TOML file."""
    return tomllib.loads(data_path(relative).read_text(encoding="utf-8"))


def read_bytes(path: PathLike, *, limit: int) -> bytes:
    """A user's file, refused before it is read whole if it has more than `limit` bytes."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    if len(content) > limit:
        raise InputError(f"{path}: larger than the limit of {limit:,} bytes for this kind of file.")
    return content


def decode_text(content: bytes, name: str) -> str:
    """Text as editors and spreadsheets save it: UTF-8, UTF-16, UTF-32 or Windows-1252."""
    marked = [encoding for mark, encoding in _MARKS if content.startswith(mark)]
    head = content[:200]
    if marked:
        candidates = marked[:1]
    elif head[1::2].count(0) > len(head) // 4:
        candidates = ["utf-16-le"]
    elif head[0::2].count(0) > len(head) // 4:
        candidates = ["utf-16-be"]
    else:
        candidates = ["utf-8", "cp1252"]
    for encoding in candidates:
        with suppress(UnicodeDecodeError):
            text = content.decode(encoding).lstrip("\ufeff")
            if "\0" not in text and not (encoding == "cp1252" and _NOT_WESTERN.search(content)):
                return text
    raise InputError(
        f"{name}: not a text file in UTF-8, UTF-16 or Western Windows-1252, and other code pages "
        "cannot be told apart. Save it as UTF-8."
    )


def as_text(cell: Any) -> Any:
    """A CSV cell that a spreadsheet will not run: text that opens like a formula gets a quote."""
    opens_formula = isinstance(cell, str) and re.match(r"[\t\r]|\s*[=+\-@]", cell)
    return f"'{cell}" if opens_formula else cell


def require_writable(path: PathLike) -> None:
    """Refuse a destination that cannot be written, before any time is spent on filling it."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{path}: is a folder. Give a file name.")
    if not target.parent.is_dir():
        raise InputError(f"{path}: the folder {target.parent} does not exist.")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"{path}: the folder {target.parent} cannot be written to.")


@contextmanager
def whole_file(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` only if the block ends without an error."""
    try:
        require_writable(path)
        target = Path(path).resolve()
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".writing-") as folder:
            scratch = Path(folder) / target.name
            yield scratch
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror or error}).") from None


@cache
def cache_directory() -> Path:
    """A writable folder for compiled code, private to this user.

    In order: `BREXITLAB_CACHE`, the user's cache folder, a folder of the user's own among the
    temporary files, and last a folder that lives as long as this process.
    """
    from platformdirs import user_cache_path

    user = os.getuid() if hasattr(os, "getuid") else None
    candidates = [
        user_cache_path("brexitlab", appauthor=False),
        Path(tempfile.gettempdir()) / f"brexitlab-cache-{user}",
    ]
    if chosen := os.environ.get("BREXITLAB_CACHE"):
        candidates.insert(0, Path(chosen))
    for folder in candidates:
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Code is loaded from here, so a folder that someone else made will not do.
            if user in (None, folder.lstat().st_uid):
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    folder = Path(tempfile.mkdtemp(prefix="brexitlab-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
