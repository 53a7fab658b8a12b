"""Tables for the terminal."""

import textwrap
from collections.abc import Iterable

import xarray as xr
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from brexitlab.present.sheet import Heading, Sheet, printable
from brexitlab.present.tabulate import tabulate

_PROSE_WIDTH = 88
_FILE_WIDTH = 140
_NARROWEST_TEXT_COLUMN = 24


def show(result: xr.Dataset) -> None:
    """Print any of brexitlab's datasets as the command line does."""
    print_sheets(tabulate(result))


def print_sheets(sheets: Iterable[Sheet]) -> None:
    """Print tables one under another, each with its notes."""
    for number, sheet in enumerate(sheets):
        console = Console(highlight=False, force_jupyter=False)
        prose_width = min(console.width, _PROSE_WIDTH)
        # Better a line that runs over than a number cut short.
        console.width = max(
            console.width if console.is_terminal else _FILE_WIDTH, _least_width(sheet)
        )
        if number:
            console.print()
        console.print(Text(textwrap.fill(printable(sheet.title), prose_width), "bold"))
        if sheet.units:
            console.print(Text(textwrap.fill(printable(sheet.units), prose_width)))
        console.print()
        if sheet.rows:
            with console.capture() as drawn:
                console.print(_table(sheet))
            # Without the padding at the ends of lines, the table pastes cleanly.
            print(*(line.rstrip() for line in drawn.get().splitlines()), sep="\n")
        if sheet.notes:
            console.print("\nNotes" if sheet.rows else "Notes")
        for note in sheet.notes:
            lines = textwrap.wrap(
                printable(note),
                prose_width,
                initial_indent="- ",
                subsequent_indent="  ",
                break_long_words=False,
                break_on_hyphens=False,
            )
            console.print(Text("\n".join(lines)), soft_wrap=True)


def _least_width(sheet: Sheet) -> int:
    rows = [sheet.header, *(row for row in sheet.rows if not isinstance(row, Heading))]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return sum(
        3 + (min(width, _NARROWEST_TEXT_COLUMN) if column in sheet.text else width)
        for column, width in enumerate(widths)
    )


def _table(sheet: Sheet) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, label in enumerate(sheet.header):
        words = column in sheet.text
        table.add_column(
            Text(printable(label)),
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
            table.add_row(*(Text(printable(cell)) for cell in (indent + row[0], *row[1:])))
    return table
