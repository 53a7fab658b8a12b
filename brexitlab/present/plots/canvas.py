"""The frame of every picture: a title, a line on how to read it, a legend and a grid of panels."""

import io
import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation, Transform

from brexitlab.errors import InputError
from brexitlab.present.plots.lettering import fitted, height_of, width_of
from brexitlab.present.plots.reading import is_number
from brexitlab.present.plots.style import MUTED, SMALL_SIZE, TEXT_SIZE, TITLE_SIZE, Look

# In percent. No axis is stretched over less, lest a solver's rounding look like a finding.
LEAST_SPAN = 1e-4

# All lengths are in inches.
WIDTH = 8.0
MARGIN = 0.12

_WIDTHS = (3.5, 40.0)
_MOST_PANELS = 60
_LEGEND_KEY = 0.62  # an entry's width without its text
_ABOVE_A_PANEL, _BELOW_A_PANEL, _BESIDE_A_PANEL = 0.17, 0.3, 0.16
_UNKNOWN_GUTTER = 0.4
_NOTEBOOK_DPI = 96


class Picture(Figure):
    """A figure that a notebook can show although pyplot has never heard of it."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=2 * _NOTEBOOK_DPI)
        return image.getvalue(), {"width": round(self.get_figwidth() * _NOTEBOOK_DPI)}


class Canvas:
    """A figure that grows downward, so that long titles and legends never squeeze the panels."""

    def __init__(
        self, title: str, subtitle: str, width: float, legend: Mapping[str, Look] | None = None
    ) -> None:
        if not is_number(width) or not _WIDTHS[0] <= width <= _WIDTHS[1]:
            raise InputError(
                f"width = {width!r}: give inches, from {_WIDTHS[0]:g} to {_WIDTHS[1]:g}."
            )
        self.figure = Picture(figsize=(width, 1), facecolor="white")
        self.inside = float(width) - 2 * MARGIN
        self._used = MARGIN
        heading = fitted(title, self.inside, TITLE_SIZE, lines=4, bold=True)
        self.figure.suptitle(heading, weight="bold", **self._next_text(heading, TITLE_SIZE))
        reading = fitted(subtitle, self.inside, lines=8)
        self.figure.text(s=reading, color=MUTED, **self._next_text(reading, TEXT_SIZE))
        if legend:
            self._add_legend(legend)

    def _below_what_is_used(self) -> Transform:
        shift = ScaledTranslation(MARGIN, -self._used, self.figure.dpi_scale_trans)
        return self.figure.transFigure + shift

    def _next_text(self, text: str, size: float) -> dict[str, Any]:
        place = {"x": 0, "y": 1, "transform": self._below_what_is_used()}
        self._used += height_of(text, size) + 0.05
        return {**place, "ha": "left", "va": "top", "fontsize": size}

    def _add_legend(self, looks: Mapping[str, Look]) -> None:
        labels = [fitted(label, self.inside - _LEGEND_KEY, lines=1) for label in looks]
        widths = [width_of(label) + _LEGEND_KEY for label in labels]
        columns = len(labels)
        if sum(widths) > self.inside:
            columns = max(int(self.inside / max(widths)), 1)
        keys = [
            Line2D(
                [],
                [],
                color=look.colour,
                marker=look.marker,
                linestyle=look.line,
                linewidth=look.width,
            )
            for look in looks.values()
        ]
        self._used += 0.04
        legend = self.figure.legend(
            keys,
            ["key"] * len(keys),  # matplotlib may skip a label that begins with an underscore
            loc="upper left",
            bbox_to_anchor=(0, 1),
            bbox_transform=self._below_what_is_used(),
            ncols=columns,
            borderpad=0,
            borderaxespad=0,
            columnspacing=1.8,
            handletextpad=0.6,
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)
        self._used += 0.2 * math.ceil(len(labels) / columns)

    def columns_for(self, panels: int, narrowest: float, labels: float = 0.0) -> int:
        """How many panels to put in a row, so that the last row is as full as it can be."""
        most = max(int((self.inside - labels) / narrowest), 1)
        return math.ceil(panels / math.ceil(panels / most))

    def room_between(self, gutters: Sequence[float]) -> float:
        """The width of each panel in a row of them, with these gutters on their left."""
        return (self.inside - sum(gutters)) / len(gutters) - _BESIDE_A_PANEL

    def panels(
        self, titles: Sequence[str], columns: int, height: float, gutters: Sequence[float] = ()
    ) -> list[Axes]:
        """Panels of a given height, row by row.

        `gutters` is the room that the labels on the left of each column take. Where it is known,
        the panels are placed at once. Otherwise matplotlib measures all, which doubles the time.
        """
        if len(titles) > _MOST_PANELS:
            raise InputError(
                f"This picture would have {len(titles)} panels, and the limit is {_MOST_PANELS}. "
                "Choose fewer outcomes or variables."
            )
        room = self.room_between(gutters or [_UNKNOWN_GUTTER] * columns)
        headings = [fitted(title, room, TEXT_SIZE + 0.5, lines=3, bold=True) for title in titles]
        rows = math.ceil(len(titles) / columns)
        above = max(map(height_of, headings)) + _ABOVE_A_PANEL
        step = above + height + _BELOW_A_PANEL
        width, total = self.figure.get_figwidth(), self._used + rows * step
        self.figure.set_figheight(total)
        if gutters:
            lefts = MARGIN + np.cumsum(gutters) + (room + _BESIDE_A_PANEL) * np.arange(columns)
            bottoms = _BELOW_A_PANEL + step * np.arange(rows)[::-1]
            panels = [
                self.figure.add_axes((left / width, bottom / total, room / width, height / total))
                for bottom, left in list(product(bottoms, lefts))[: len(titles)]
            ]
        else:
            side = (MARGIN - 0.06) / width
            frame = (side, 0, 1 - 2 * side, rows * step / total)
            self.figure.set_layout_engine(
                ConstrainedLayoutEngine(w_pad=0.06, h_pad=0.08, rect=frame)
            )
            grid = self.figure.add_gridspec(rows, columns, wspace=0.04)
            panels = [self.figure.add_subplot(grid[position]) for position in range(len(titles))]
        for panel, heading in zip(panels, headings, strict=True):
            panel.set_title(heading, y=1)
            panel.spines[["top", "right", "left"]].set_visible(False)
            panel.tick_params(length=0, pad=4, labelsize=SMALL_SIZE, labelcolor=MUTED)
        return panels

    def drawing(self, height: float) -> Axes:
        """One bare panel that is measured in inches from its top left corner."""
        total = self._used + height + 2 * MARGIN
        self.figure.set_figheight(total)
        width = self.figure.get_figwidth()
        frame = (MARGIN / width, MARGIN / total, self.inside / width, height / total)
        panel = self.figure.add_axes(frame, xlim=(0, self.inside), ylim=(height, 0))
        panel.set_axis_off()
        return panel
