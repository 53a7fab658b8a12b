"""How commands deliver: results on standard output and in files, progress on standard error."""

from __future__ import annotations

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from brexitlab.cli.process import print_in_utf8
from brexitlab.errors import unknown

if TYPE_CHECKING:
    import xarray as xr
    from rich.status import Status

    from brexitlab.present.sheet import Sheet

FORMATS = ("text", "markdown", "latex")


def prepare(out: Path | None, style: str = "text") -> None:
    """Refuse a bad `--out` or `--format` before any time is spent on solving."""
    if style not in FORMATS:
        raise unknown("format", style, FORMATS)
    if out is not None:
        from brexitlab.results.storage import check_destination

        check_destination(out)


def deliver(
    result: xr.Dataset, out: Path | None = None, style: str = "text", everything: bool = False
) -> None:
    """Save a result if asked to, and print its tables. Markdown and LaTeX always give them all."""
    from brexitlab.present.tabulate import tabulate
    from brexitlab.results import save

    if out is not None:
        save(result, out)
    print_as(tabulate(result, everything=everything or style != "text"), style)


def print_as(sheets: list[Sheet], style: str = "text") -> None:
    """Print tables in one of `FORMATS`."""
    from brexitlab.present import export, terminal

    if style == "text":
        terminal.print_sheets(sheets)
    else:
        print_in_utf8()
        print(*map(export.WRITERS[style], sheets), sep="\n\n")


class _Progress(logging.Handler):
    """Shows the library's log: a spinner on a terminal, and elsewhere each line once."""

    def __init__(self, status: Status | None) -> None:
        super().__init__()
        self.status = status
        self.printed: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        from rich.text import Text

        message = record.getMessage()
        if self.status is not None and record.levelno < logging.WARNING:
            self.status.update(Text(message))
        elif message not in self.printed:
            self.printed.add(message)
            print(message, file=sys.stderr, flush=True)


@contextmanager
def progress(*, each_solve: bool = True) -> Iterator[None]:
    """Show what the library is doing while the block runs.

    A study that solves many times sets `each_solve=False`, so that its own count stays in view.
    """
    from rich.console import Console

    console = Console(stderr=True)
    status = console.status("Working") if console.is_terminal else None
    logger, handler = logging.getLogger("brexitlab"), _Progress(status)
    if not each_solve:
        handler.addFilter(lambda record: not record.getMessage().startswith("Solving"))
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        if status is not None:
            status.start()
        yield
    finally:
        if status is not None:
            status.stop()
        logger.removeHandler(handler)
        logger.setLevel(level)
