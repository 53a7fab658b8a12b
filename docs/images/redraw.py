"""Redraw the pictures in this folder: python docs/images/redraw.py

Each file carries the words and numbers that it shows. A test draws them again, and so finds a stale
picture on any machine, whatever its pixels are there.
"""

import io
import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image, PngImagePlugin

import brexitlab as bl
from brexitlab.present import plots

FOLDER = Path(__file__).parent
_DPI = 110
_COLOURS = 96

_compared = cache(bl.compare)
PICTURES: dict[str, Callable[[], Figure]] = {
    "comparison": lambda: plots.comparison(_compared()),
    "who_pays": lambda: plots.winners_and_losers(_compared()),
    "paths": lambda: plots.paths(_compared(), "gdp"),
    "beliefs": lambda: plots.beliefs("what_happened"),
    "waterfall": lambda: plots.waterfall(bl.explain()),
    "what_happened": lambda: plots.ladder(bl.explain("what_happened")),
    "published": lambda: plots.published(bl.beside_published()),
}


def drawn(figure: Figure) -> dict[str, list[Any]]:
    """A figure's words, however they were wrapped, and the numbers behind its lines and bars."""
    texts = [*figure.texts, *(text for legend in figure.legends for text in legend.get_texts())]
    words, numbers = [text.get_text() for text in texts], []
    for panel in figure.axes:
        rows = panel.get_yticklabels() if panel.axison and panel.yaxis_inverted() else []
        words += [panel.get_title("left"), *(text.get_text() for text in [*rows, *panel.texts])]
        numbers += [number for line in panel.lines for number in line.get_xydata().flat]
        numbers += [bar.get_width() for bars in panel.containers for bar in bars]
    return {
        "words": ["".join(text.split()) for text in words],
        "numbers": [None if np.isnan(number) else round(float(number), 4) for number in numbers],
    }


def recorded(name: str) -> dict[str, list[Any]]:
    """What `drawn` gave when a picture's file was written."""
    with Image.open(FOLDER / f"{name}.png") as image:
        return dict(json.loads(image.info["drawn"]))


def main() -> None:
    """Write every picture, in few colours so that the files stay small."""
    for name, draw in PICTURES.items():
        figure, full, record = draw(), io.BytesIO(), PngImagePlugin.PngInfo()
        record.add_text("drawn", json.dumps(drawn(figure)), zip=True)
        figure.savefig(full, format="png", dpi=_DPI)
        image = Image.open(full).convert("RGB").quantize(_COLOURS, Image.Quantize.MAXCOVERAGE)
        image.save(FOLDER / f"{name}.png", pnginfo=record, optimize=True)


if __name__ == "__main__":
    main()
