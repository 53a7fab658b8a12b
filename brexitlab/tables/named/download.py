"""Fetch one file from a publisher, whole or not at all."""

import logging
import os
import re
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from brexitlab._version import __version__
from brexitlab.errors import InputError
from brexitlab.tables.named.catalogue import Entry, megabytes

logger = logging.getLogger(__name__)

USER_AGENT = f"brexitlab/{__version__} (a Python library for economic models)"
PATIENCE = 30.0  # seconds, for an answer and then for each further kilobyte
_GROWTH = 3  # a revised file may be so many times as large as the one recorded
_CHUNK = 1 << 18
_WEB_PAGE = re.compile(rb"(\xef\xbb\xbf)?\s*<(!doctype|!--|\?xml|html|head|body|script|meta)", re.I)


def is_offline() -> bool:
    """Whether `BREXITLAB_OFFLINE` forbids downloads."""
    return os.environ.get("BREXITLAB_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")


def is_web_page(head: bytes) -> bool:
    """Whether a file begins like the page that sites send to programs instead of a download."""
    return _WEB_PAGE.match(head) is not None


def download(entry: Entry, target: Path) -> None:
    """Write an entry's file to `target`. An error says, in a clause, what went wrong."""
    with target.open("wb") as file:
        file.writelines(_watched(_chunks(entry), entry))
    with target.open("rb") as file:
        head = file.read(1024)
    if not head:
        raise InputError("the server sent an empty file.")
    if is_web_page(head):
        raise InputError("the server sent a web page, perhaps a check for robots, and no table.")


def _chunks(entry: Entry) -> Iterator[bytes]:
    import requests
    import urllib3.exceptions

    headers = {"User-Agent": USER_AGENT, "Accept-Encoding": "gzip"}
    try:
        with requests.get(entry.url, headers=headers, stream=True, timeout=PATIENCE) as response:
            if response.status_code != 200:
                raise InputError(f"the server refused, with status {response.status_code}.")
            if (length := response.headers.get("Content-Length", "")).isdecimal():
                _require_plausible(int(length), entry)
            # Unlike `iter_content`, `read1` gives what has come, so that a trickle is noticed.
            while chunk := response.raw.read1(_CHUNK, decode_content=True):
                yield chunk
    except (requests.Timeout, urllib3.exceptions.TimeoutError):
        raise InputError(f"the server sent nothing for {PATIENCE:g} seconds.") from None
    except requests.exceptions.SSLError:
        raise InputError("the server's certificate could not be verified.") from None
    except requests.ConnectionError:
        raise InputError("the server could not be reached.") from None
    except requests.RequestException:
        raise InputError("the server's redirections lead to no file.") from None
    except urllib3.exceptions.HTTPError:
        raise InputError("the connection was cut before the end of the file.") from None


def _require_plausible(size: int, entry: Entry) -> None:
    if size > _GROWTH * entry.size:
        raise InputError(f"the server's file is far larger than the {megabytes(entry.size)} due.")


def _watched(chunks: Iterable[bytes], entry: Entry) -> Iterator[bytes]:
    """The chunks, with progress logged, until they are too many or too slow."""
    size = tenths = size_then = 0
    then = time.monotonic()
    for chunk in chunks:
        size += len(chunk)
        _require_plausible(size, entry)
        progress = f"Fetching {entry.name}: {megabytes(size)} of about {megabytes(entry.size)}"
        if 10 * size // entry.size > tenths and entry.size > 1e6:
            tenths = 10 * size // entry.size
            logger.info(progress)
        if time.monotonic() - then > PATIENCE:
            if size - size_then < 1000:
                raise InputError("the server sends too slowly ever to finish.")
            then, size_then = time.monotonic(), size
            if not logger.isEnabledFor(logging.INFO):  # a notebook shows only warnings
                logger.warning(progress)
        yield chunk
