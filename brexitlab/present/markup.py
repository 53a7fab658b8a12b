"""Sheets as HTML, for notebooks and for the report. All their text is escaped here."""

from collections.abc import Iterable, Iterator, Mapping
from html import escape
from itertools import groupby

from brexitlab._notes import Caveat
from brexitlab.present.sheet import Heading, Point, Row, Sheet, lines_of, printable

# Colours are left to the notebook's theme, which may be dark.
_NOTEBOOK_STYLE = """<style>
.brexitlab { max-width: 56em; line-height: 1.45; }
.brexitlab .table-title { margin: 1.2em 0 0; font-weight: bold; }
.brexitlab .small, .brexitlab small { font-size: 0.88em; font-weight: normal; opacity: 0.8; }
.brexitlab small { display: block; }
.brexitlab .caveat { padding: 0.4em 0.8em; border-left: 4px solid #e69f00; background: #e69f0018; }
.brexitlab .scrolls { overflow-x: auto; }
div.brexitlab div.scrolls table { margin: 0.5em 0; font-variant-numeric: tabular-nums; }
div.brexitlab div.scrolls table :is(th, td) { padding: 0.25em 0.7em; text-align: right; }
div.brexitlab div.scrolls table .words { text-align: left; }
div.brexitlab div.scrolls table th[scope=row] { font-weight: normal; }
</style>"""


def notebook_html(sheets: Iterable[Sheet]) -> str:
    """Sheets for a notebook's cell, in which a dollar sign does not start a formula."""
    body = "\n".join(map(sheet_html, sheets))
    return f'<div class="brexitlab tex2jax_ignore mathjax_ignore">{_NOTEBOOK_STYLE}{body}</div>'


def sheet_html(sheet: Sheet) -> str:
    """One sheet, from its lead to its notes."""
    parts = [*_paragraphs(sheet.lead), f'<p class="table-title">{_text(sheet.title)}</p>']
    if sheet.units:
        parts.append(f'<p class="small">{_text(sheet.units)}</p>')
    if sheet.rows:
        parts.append(_table(sheet))
    if small_print := [*_terms(sheet.key), *map(_text, sheet.notes)]:
        parts.append(_list(small_print, ' class="small"'))
    return "\n".join(parts)


def _text(text: str) -> str:
    return escape(printable(text))


def _paragraphs(lines: Iterable[str]) -> Iterator[str]:
    for kind, alike in groupby(lines, type):
        if kind is Point:
            yield _list(map(_text, alike))
        else:
            opening = '<p class="caveat">' if kind is Caveat else "<p>"
            yield from (f"{opening}{_text(line)}</p>" for line in alike)


def _list(entries: Iterable[str], attributes: str = "") -> str:
    return f"<ul{attributes}>{''.join(f'<li>{entry}</li>' for entry in entries)}</ul>"


def _terms(key: Mapping[str, str]) -> list[str]:
    return [f"<b>{_text(term)}:</b> {_text(meaning)}" for term, meaning in key.items()]


def _table(sheet: Sheet) -> str:
    def cell(text: str, column: int, scope: str) -> str:
        main, *lesser = map(_text, lines_of(text))
        tag, attributes = ("th", f' scope="{scope}"') if scope else ("td", "")
        attributes += ' class="words"' * (column in sheet.text)
        return f"<{tag}{attributes}>{main}{''.join(f'<small>{x}</small>' for x in lesser)}</{tag}>"

    def line(row: Row) -> str:
        if isinstance(row, Heading):
            across = f'<th class="words" colspan="{len(sheet.header)}">{_text(row)}</th>'
            return f'<tr class="heading">{across}</tr>'
        return f"<tr>{''.join(cell(c, n, '' if n else 'row') for n, c in enumerate(row))}</tr>"

    header = "".join(cell(label, column, "col") for column, label in enumerate(sheet.header))
    return "\n".join(
        [
            f'<div class="scrolls" role="region" tabindex="0" aria-label="{_text(sheet.title)}">',
            f"<table><thead><tr>{header}</tr></thead><tbody>",
            *map(line, sheet.rows),
            "</tbody></table></div>",
        ]
    )
