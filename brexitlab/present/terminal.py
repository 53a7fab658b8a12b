"""Tables for the terminal, and `show`, which also knows a notebook."""

import sys
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

import xarray as xr
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from brexitlab._notes import Caveat
from brexitlab.present.markup import notebook_html
from brexitlab.present.sheet import Heading, Point, Sheet, lines_of, printable
from brexitlab.present.tabulate import tabulate

_PROSE_WIDTH = 88
_FILE_WIDTH = 140
_NARROWEST_TEXT_COLUMN = 24
_WIDEST_LABEL = 16


def show(result: xr.Dataset, *, everything: bool = False) -> None:
    """Show any of brexitlab's datasets: as HTML in a notebook, and elsewhere as the commands do.

    Args:
        result: A result, a comparison or a study.
        everything: Give every row and routine note, as `--all` does.
    """
    sheets = tabulate(result, everything)
    # Only a program that runs in IPython has imported it.
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel"):
        text = "\n".join(_lines(sheets, Console(highlight=False, force_terminal=False)))
        shown = {"text/html": notebook_html(sheets), "text/plain": text}
        sys.modules["IPython"].display.display(shown, raw=True)
    else:
        print_sheets(sheets)


def print_sheets(sheets: Iterable[Sheet]) -> None:
    """Print tables one under another, each with its notes."""
    print(*_lines(sheets, Console(highlight=False, force_jupyter=False)), sep="\n")


def _lines(sheets: Iterable[Sheet], console: Console) -> Iterator[str]:
    prose_width = min(console.width, _PROSE_WIDTH)
    room = console.width if console.is_terminal else _FILE_WIDTH
    for number, sheet in enumerate(sheets):
        # Better a line that runs over than a number cut short.
        console.width = max(room, _least_width(sheet))
        if number:
            yield ""
        with console.capture() as drawn:
            for part in _parts(sheet, prose_width):
                console.print(part, soft_wrap=isinstance(part, Text))
        # Without the padding at the ends of lines, the table pastes cleanly.
        yield from (line.rstrip() for line in drawn.get().splitlines())


def _parts(sheet: Sheet, width: int) -> Iterator[Text | Table]:
    def paragraph(text: str, mark: str = "", style: str = "") -> Text:
        lines = _wrapped(text, width, initial_indent=mark, subsequent_indent="  " * bool(mark))
        return Text("\n".join(lines), style)

    marks: dict[type, str] = {Point: "- ", Caveat: "Caveat: "}
    for line, following in zip(sheet.lead, [*sheet.lead[1:], ""], strict=False):
        style = "yellow" if isinstance(line, Caveat) else ""
        yield paragraph(line, marks.get(type(line), ""), style)
        if not isinstance(following, Point) and not (style and isinstance(following, Caveat)):
            yield Text()
    yield paragraph(sheet.title, style="bold")
    if sheet.units:
        yield paragraph(sheet.units)
    if sheet.rows:
        yield from (Text(), _table(sheet))
    key = [f"{term}: {meaning}" for term, meaning in sheet.key.items()]
    for heading, entries in [("Key", key), ("Notes", sheet.notes)]:
        if entries:
            yield Text(f"\n{heading}")
            yield from (paragraph(entry, "- ") for entry in entries)


def _header(sheet: Sheet) -> list[list[str]]:
    """Each column's label in lines, so that a long name does not push its numbers apart."""
    return [
        [part for line in lines_of(label) for part in _wrapped(line, _WIDEST_LABEL)]
        for label in sheet.header
    ]


def _wrapped(text: str, width: int, **indents: Any) -> list[str]:
    whole_words: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
    return textwrap.wrap(printable(text), width, **whole_words, **indents)


def _least_width(sheet: Sheet) -> int:
    rows = [list(map(lines_of, row)) for row in sheet.rows if not isinstance(row, Heading)]
    widths = [
        max((len(line) for lines in column for line in lines), default=0)
        for column in zip(_header(sheet), *rows, strict=True)
    ]
    return sum(
        3 + (min(width, _NARROWEST_TEXT_COLUMN) if column in sheet.text else width)
        for column, width in enumerate(widths)
    )


def _cell(cell: str, indent: str = "") -> Text:
    main, *lesser = (indent + printable(line) for line in lines_of(cell))
    return Text.assemble(main, *((f"\n  {line}", "dim") for line in lesser))


def _table(sheet: Sheet) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, lines in enumerate(_header(sheet)):
        words = column in sheet.text
        table.add_column(
            Text("\n".join(lines)),
            justify="left" if words else "right",
            no_wrap=not words,
            overflow="fold",
        )
    indent = ""
    for row in sheet.rows:
        if isinstance(row, Heading):
            table.add_row(Text(printable(row), "bold"))
            indent = "  "
        else:
            table.add_row(_cell(row[0], indent), *map(_cell, row[1:]))
    return table
