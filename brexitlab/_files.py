"""Where the package's own files are, and how users' files are read and written."""

import atexit
import codecs
import io
import os
import re
import shutil
import stat
import tempfile
import time
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from brexitlab.errors import InputError

PathLike = str | os.PathLike[str]

_PACKAGE = Path(__file__).parent
_SCRATCH = ".writing-brexitlab-"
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


def csv_encoding(texts: Iterable[object]) -> str:
    """UTF-8, with the byte-order mark without which Excel garbles whatever is not ASCII."""
    return "utf-8" if all(str(text).isascii() for text in texts) else "utf-8-sig"


def unwritable(path: PathLike, error: OSError) -> InputError:
    """The error for a file that the system would not let us write."""
    return InputError(f"{path}: cannot be written ({error.strerror or error}).")


def require_writable(path: PathLike) -> None:
    """Refuse a destination that cannot be written, before any time is spent on filling it."""
    try:
        mode = Path(path).stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        mode = None
    except OSError as error:
        raise unwritable(path, error) from None
    except ValueError:
        raise InputError(f"{os.fspath(path)!r}: is not a possible name for a file.") from None
    if mode is not None:
        if stat.S_ISDIR(mode):
            raise InputError(f"{path}: is a folder. Give a file name.")
        if not stat.S_ISREG(mode):
            raise InputError(f"{path}: is a pipe or a device, not a file. Give another name.")
        # The mode is read too, since an administrator has access to everything.
        if not mode & 0o222 or not os.access(path, os.W_OK):
            raise InputError(f"{path}: is read-only. Give another name, or make it writable.")
    folder = Path(os.path.realpath(path)).parent
    if not folder.is_dir():
        raise InputError(f"{path}: the folder {folder} does not exist.")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"{path}: the folder {folder} cannot be written to.")


@contextmanager
def whole_file(path: PathLike) -> Iterator[Path]:
    """Yield an empty scratch file that replaces `path` only if the block ends without an error.

    A link is followed, and a file that is replaced hands on its owner and permissions.
    """
    require_writable(path)
    target = Path(os.path.realpath(path))
    _tidy(target.parent)
    # Beside the target, because on Windows a file keeps the access of the folder that it came from.
    scratch = target.with_name(f"{_SCRATCH}{os.urandom(6).hex()}{Path(path).suffix[:16]}")
    try:
        scratch.touch(exist_ok=False)
        _inherit(target, scratch)
        yield scratch
        with scratch.open("ab") as file:
            os.fsync(file.fileno())  # some disks say only now that they are full
        scratch.replace(target)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


@cache
def _tidy(folder: Path) -> None:
    """Once a folder, since listing it for each of many files would take quadratic time."""
    remove_abandoned(folder, _SCRATCH, days=1)


def _inherit(old: Path, new: Path) -> None:
    """As much of a file's ownership and permissions as this user and this disk allow."""
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(new, -1, old.stat().st_gid)
            os.chown(new, old.stat().st_uid, -1)
    with suppress(OSError):
        shutil.copystat(old, new)
    with suppress(OSError):
        new.touch()  # with the old file's date, it would look abandoned


class _NeverClosed(io.BytesIO):
    """After a failure, XlsxWriter's archive still writes here whenever it is collected."""

    def close(self) -> None:
        pass


@contextmanager
def workbook(scratch: Path) -> Iterator[Any]:
    """Yield an XlsxWriter workbook to fill row by row, for the scratch file of `whole_file`."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    # The archive is made in memory: one that fails on a disk fails again when it is collected.
    archive = _NeverClosed()
    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    with tempfile.TemporaryDirectory(prefix=_SCRATCH, dir=scratch.parent) as folder:
        book = Workbook(archive, {**options, "tmpdir": folder, "use_zip64": True})
        try:
            yield book
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        finally:
            for sheet in book.worksheets():
                with suppress(OSError):
                    sheet.row_data_fh.close()
    scratch.write_bytes(archive.getbuffer())


def remove_abandoned(folder: Path, prefix: str, *, days: float) -> None:
    """Remove what killed processes left under this prefix, if nothing has touched it for `days`."""
    with suppress(OSError):
        for path in folder.glob(f"{prefix}*"):
            with suppress(OSError):
                if path.lstat().st_mtime < time.time() - days * 86_400:
                    shutil.rmtree(path) if path.is_dir() else path.unlink()


@cache
def cache_directory() -> Path:
    """A folder for compiled code, private to this user, and writable if any folder is.

    In order: `BREXITLAB_CACHE`, the user's cache folder, a folder of the user's own among the
    temporary files, and last a folder that lives as long as this process.
    """
    from platformdirs import user_cache_path

    user = os.getuid() if hasattr(os, "getuid") else None
    candidates = [user_cache_path("brexitlab", appauthor=False)]
    with suppress(OSError):  # on a full disk, no folder counts as temporary
        candidates.append(Path(tempfile.gettempdir()) / f"brexitlab-cache-{user}")
    if chosen := os.environ.get("BREXITLAB_CACHE"):
        candidates.insert(0, Path(chosen))
    for folder in candidates:
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Code is loaded from here, so a folder that someone else made will not do.
            if user in (None, folder.lstat().st_uid):
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    try:
        folder = Path(tempfile.mkdtemp(prefix="brexitlab-"))
    except OSError:
        return Path(os.devnull) / "brexitlab"  # nothing is found there, and nothing can be kept
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
