"""What a page is made of. All of it is plain text, which the template escapes."""

import base64
import io
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import matplotlib
from matplotlib.figure import Figure

from brexitlab.present.plots.canvas import WIDTH
from brexitlab.present.plots.style import FONT
from brexitlab.present.sheet import Sheet

_PHONE_WIDTH = 4.0  # inches
_PIXELS_PER_INCH = 96
# Text stays text, so that the reader's browser supplies any letter that our font lacks.
_SVG_FONTS = f"'{FONT}', Verdana, sans-serif"


class Subheading(str):
    """A title within a section."""


class Code(str):
    """Lines to type, or to save in a file."""


class Points(NamedTuple):
    """A list."""

    entries: Sequence[str]


class Terms(NamedTuple):
    """Names, each with its meaning."""

    meanings: Mapping[str, str]


class Folded(NamedTuple):
    """Detail that opens on a click."""

    summary: str
    blocks: Sequence["Block"]


class Image(NamedTuple):
    """A picture as a data address, with its size in pixels."""

    address: str
    width: int
    height: int


class Illustration(NamedTuple):
    """One picture, drawn for a wide screen and again for a phone."""

    description: str
    wide: Image
    narrow: Image


# A bare string is a paragraph, which stands out if it is a `Caveat`.
Block = str | Points | Terms | Folded | Illustration | Sheet


class Section(NamedTuple):
    """A titled part of the page."""

    anchor: str
    title: str
    blocks: Sequence[Block]


def illustration(draw: Callable[..., Figure], description: str) -> Illustration:
    """Draw at both widths. `description` is for readers who cannot see the picture."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        return Illustration(
            description, _image(draw(width=WIDTH)), _image(draw(width=_PHONE_WIDTH))
        )


def _image(figure: Figure) -> Image:
    text = io.StringIO()
    # Without a date, and with a fixed salt for its names, the same numbers give the same page.
    with matplotlib.rc_context(
        {"svg.fonttype": "none", "svg.hashsalt": "brexitlab", "savefig.bbox": None}
    ):
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    svg = text.getvalue().replace(f"'{FONT}'", _SVG_FONTS).encode(errors="replace")
    width, height = (round(inches * _PIXELS_PER_INCH) for inches in figure.get_size_inches())
    return Image(f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}", width, height)
