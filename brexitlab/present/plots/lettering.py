"""Text that fits: measured, wrapped, and shortened in the middle as a last resort."""

import math
import textwrap
from functools import cache

import numpy as np
from matplotlib.font_manager import FontProperties, findfont, get_font
from numpy.typing import ArrayLike

from brexitlab.present.plots.style import FONT, TEXT_SIZE
from brexitlab.present.sheet import figure, printable

POINTS_PER_INCH = 72
LINE_SPACING = 1.3

_NARROW_LETTER = 0.42  # of the font's size: few lines of prose average less
_HINTING = 1.06  # letters that are fitted to a screen's pixels come out a little wider
_MEASURING_SIZE = 100.0
_MOST_DECIMALS = 4


def width_of(text: str, size: float = TEXT_SIZE, bold: bool = False) -> float:
    """The inches of a text's longest line. Kerning only narrows it, and is left out."""
    widths = [sum(_advance(letter, bold) for letter in line) for line in text.splitlines()]
    return _HINTING * size * max(widths, default=0) / POINTS_PER_INCH


@cache
def _advance(letter: str, bold: bool) -> float:
    """A letter's width, as a share of the font's size."""
    font = get_font(findfont(FontProperties(family=FONT, weight="bold" if bold else "normal")))
    font.set_size(_MEASURING_SIZE, POINTS_PER_INCH)
    glyph = font.load_glyph(font.get_char_index(ord(letter)))
    return float(glyph.linearHoriAdvance) / 2**16 / _MEASURING_SIZE


def height_of(text: str, size: float = TEXT_SIZE) -> float:
    """The height of a text, in inches."""
    return len(text.splitlines()) * size * LINE_SPACING / POINTS_PER_INCH


def fitted(
    text: object, inches: float, size: float = TEXT_SIZE, *, lines: int = 2, bold: bool = False
) -> str:
    """`text` in at most so many lines of a given width."""
    words = printable(str(text))
    letters = max(int(inches * POINTS_PER_INCH / (_NARROW_LETTER * size)), 4)
    while True:
        wrapped = _wrapped(words, letters, lines)
        if letters <= 4 or width_of(wrapped, size, bold) <= inches:
            return wrapped
        letters -= 1 + letters // 25


def _wrapped(text: str, letters: int, lines: int) -> str:
    rows = textwrap.wrap(text, letters)
    if len(rows) <= lines:
        return "\n".join(rows)
    # Long names often differ only at the end, so the end is kept.
    head = text[: letters // 2].rstrip() if lines == 1 else ""
    tail = text[len(head) + 1 - letters :].lstrip()
    return "\n".join([*rows[: lines - 1], f"{head}…{tail}"])


def decimals_for(values: ArrayLike) -> int:
    """Enough decimals to show two digits of the largest value, and three if it exceeds one."""
    largest = float(np.nanmax(np.abs(np.append(values, 0.0))))
    if largest < 10**-_MOST_DECIMALS:
        return 2
    digits = 3 if largest >= 1 else 2
    return int(np.clip(digits - 1 - math.floor(math.log10(largest)), 0, _MOST_DECIMALS))


def number(value: float, decimals: int, *, signed: bool = False) -> str:
    """A number with a true minus sign and, if asked, a plus."""
    text = figure(value, decimals).replace("-", "−")
    return f"+{text}" if signed and round(value, decimals) > 0 else text
