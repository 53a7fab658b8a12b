"""Tables as Markdown and LaTeX. Names that users typed stay text in both."""

import re

import xarray as xr

from brexitlab._notes import Caveat
from brexitlab.present.sheet import Heading, Point, Sheet, printable
from brexitlab.present.tabulate import tabulate

_LATEX = str.maketrans(
    {
        **{sign: "\\" + sign for sign in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After a line break these would be read as its options.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
    }
)
_NUMBER = re.compile(r"-?[\d,.]+(e[+-]\d+)?")


def to_markdown(result: xr.Dataset) -> str:
    """A dataset's tables and notes as GitHub-flavoured Markdown."""
    return "\n\n".join(map(_markdown_sheet, tabulate(result)))


def to_latex(result: xr.Dataset) -> str:
    """A dataset's tables and notes as LaTeX. They need the `booktabs` package."""
    return "\n\n".join(map(_latex_sheet, tabulate(result)))


def _markdown(text: str) -> str:
    # An underscore inside a word is never emphasis, and reads better left alone.
    special = r"[\\`*\[\]<>|$&~#]|(?<![^\W_])_|_(?![^\W_])"
    return re.sub(special, lambda match: "\\" + match[0], printable(text))


def _markdown_sheet(sheet: Sheet) -> str:
    columns = range(len(sheet.header))
    rows = [
        [_markdown(label) for label in sheet.header],
        [":--" if column in sheet.text else "--:" for column in columns],
    ]
    for row in sheet.rows:
        if isinstance(row, Heading):
            rows.append([f"**{_markdown(row)}**", *("" for _ in columns[1:])])
        else:
            rows.append([_markdown(cell) for cell in row])
    marks: dict[type, str] = {Point: "- ", Caveat: "**Caveat:** "}
    key = [f"- **{_markdown(term)}**: {_markdown(text)}" for term, text in sheet.key.items()]
    blocks = [
        *(marks.get(type(line), "") + _markdown(line) for line in sheet.lead),
        f"**{_markdown(sheet.title)}**",
        _markdown(sheet.units),
        "\n".join(f"| {' | '.join(row)} |" for row in rows),
        "\n".join([*key, *(f"- {_markdown(note)}" for note in sheet.notes)]),
    ]
    return "\n\n".join(filter(None, blocks))


def _latex(text: str) -> str:
    if _NUMBER.fullmatch(text) and text.startswith("-"):
        return "$-$" + text[1:]
    return printable(text).translate(_LATEX)


def _latex_sheet(sheet: Sheet) -> str:
    width = len(sheet.header)
    alignment = "".join("l" if column in sheet.text else "r" for column in range(width))
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{_latex(sheet.title)}}}",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        " & ".join(map(_latex, sheet.header)) + r" \\",
        r"\midrule",
    ]
    indent = ""
    for row in sheet.rows:
        if isinstance(row, Heading):
            lines.append(rf"\multicolumn{{{width}}}{{l}}{{\emph{{{_latex(row)}}}}} \\")
            indent = r"\quad "
        else:
            lines.append(indent + " & ".join(map(_latex, row)) + r" \\")
    lines += [r"\bottomrule", r"\end{tabular}"]
    key = (f"{term}: {meaning}" for term, meaning in sheet.key.items())
    # The lead goes under the table too, since a float may end up on another page.
    if small_print := [_latex(t) for t in (sheet.units, *sheet.lead, *key, *sheet.notes) if t]:
        lines += [r"\par\smallskip\footnotesize\raggedright", *small_print]
    return "\n".join([*lines, r"\end{table}"])


WRITERS = {"markdown": _markdown_sheet, "latex": _latex_sheet}
