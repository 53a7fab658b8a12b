"""How an object shows itself in a notebook. All text is escaped."""

from collections.abc import Iterable
from html import escape

_CELL = 'style="text-align:left;vertical-align:top;white-space:pre-line"'


def card(title: str, rows: Iterable[tuple[str, object]]) -> str:
    """A titled table of labels and values. Rows with nothing to say are left out."""
    cells = "".join(
        f"<tr><th {_CELL}>{escape(label)}</th><td {_CELL}>{escape(str(value))}</td></tr>"
        for label, value in rows
        if value is not None and value != ""
    )
    # The class keeps MathJax from reading users' dollar signs as mathematics.
    heading = f"<p><strong>{escape(title)}</strong></p>"
    return f'<div class="tex2jax_ignore mathjax_ignore">{heading}<table>{cells}</table></div>'
