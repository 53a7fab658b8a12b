"""Panels whose rows have names and whose values run across."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from brexitlab.present.plots.canvas import LEAST_SPAN, Canvas
from brexitlab.present.plots.lettering import decimals_for, fitted, number, width_of
from brexitlab.present.plots.style import INK, MUTED, SMALL_SIZE, TEXT_SIZE, WASH, Look

# A name to be wrapped, or its lines.
RowName = str | tuple[str, ...]

_ROW_FOR_TWO_LINES = 0.3  # inches
_BARE_GUTTER = 0.1
_BARE_END = 0.04  # of the axis, beyond zero on a side where there are no values


class RowPanels(NamedTuple):
    """Panels with their rows named, and the inches that each has for its values."""

    panels: list[Axes]
    room: float

    def span(self, panel: Axes, values: ArrayLike, widest_label: str = "") -> None:
        """Show zero and all `values`, with room for a label beyond the end of any."""
        known = np.append(values, 0.0)
        low, high = float(np.nanmin(known)), float(np.nanmax(known))
        if high - low < LEAST_SPAN:
            low, high = -1.0, 1.0
        label = np.clip(
            (width_of(widest_label, SMALL_SIZE) + 0.12) / self.room, 2 * _BARE_END, 0.33
        )
        # What rounds to nothing is labelled on the side where the other values are.
        left, right = (label if end > 0.02 * (high - low) else _BARE_END for end in (-low, high))
        whole = (high - low) / (1 - left - right)
        panel.set_xlim(low - left * whole, high + right * whole)


def row_panels(
    canvas: Canvas,
    rows: Sequence[tuple[str, Sequence[RowName]]],
    row_height: float,
    *,
    narrowest: float = 2.2,
    emphasis: bool = False,
) -> RowPanels:
    """A panel for each title and its rows' names. Rows that all panels share are named once.

    With `emphasis` there is room to set any name in bold.
    """
    lines = 1 if row_height < _ROW_FOR_TWO_LINES else 2 if row_height < 0.5 else 3
    size = TEXT_SIZE if row_height > 0.2 else SMALL_SIZE
    longest = room_for_names(canvas)
    names = [[_name(row, longest, size, lines) for row in some] for _, some in rows]
    labels = max(width_of(name, size, bold=emphasis) for some in names for name in some) + 0.1
    shared = all(some == names[0] for some in names)
    if shared:
        columns = canvas.columns_for(len(rows), narrowest, labels)
        gutters = [labels, *[_BARE_GUTTER] * (columns - 1)]
    else:
        columns = canvas.columns_for(len(rows), narrowest + labels)
        gutters = [labels] * columns
    height = max(row_height * max(map(len, names)), 0.6)
    panels = canvas.panels([title for title, _ in rows], columns, height, gutters)
    room = canvas.room_between(gutters)
    for position, (panel, some) in enumerate(zip(panels, names, strict=True)):
        named = position % columns == 0 or not shared
        panel.set_yticks(range(len(some)) if named else [], some if named else [])
        panel.tick_params(axis="y", labelsize=size, labelcolor=INK)
        panel.set_ylim(len(some) - 0.5, -0.5)
        panel.xaxis.set_major_locator(MaxNLocator(max(int(room / 0.6), 2), steps=[1, 2, 5, 10]))
        panel.grid(axis="x")
        panel.axvline(0, color=MUTED, linewidth=0.8, zorder=1.8)
    return RowPanels(panels, room)


def room_for_names(canvas: Canvas) -> float:
    """The inches that a row's name may take."""
    return min(0.46 * canvas.inside, 2.3)


def _name(row: RowName, inches: float, size: float, lines: int) -> str:
    if isinstance(row, str):
        return fitted(row, inches, size, lines=lines)
    return "\n".join(fitted(line, inches, size, lines=1) for line in row)


def stripe(panel: Axes, rows: int) -> None:
    """Shade every other row, to hold each one's marks together."""
    for row in range(1, rows, 2):
        panel.axhspan(row - 0.5, row + 0.5, color=WASH, linewidth=0, zorder=0)


def label_value(panel: Axes, text: str, at: float, row: float, *, leftward: bool) -> None:
    """Write a value just beyond the end of its mark."""
    panel.annotate(
        text,
        (at, row),
        xytext=(-6 if leftward else 6, -0.5),
        textcoords="offset points",
        ha="right" if leftward else "left",
        va="center",
        fontsize=SMALL_SIZE,
        color=INK,
    ).set_in_layout(False)


def points_left(panel: Axes, value: float) -> bool:
    """Whether a value's label goes on its left: as its sign says, if both sides have room."""
    low, high = panel.get_xlim()
    both_sides = min(-low, high) > 1.5 * _BARE_END * (high - low)
    return value < 0 if both_sides and value else -low > high


def lollipops(
    frame: RowPanels,
    panel: Axes,
    values: ArrayLike,
    looks: Mapping[str, Look],
    scale: ArrayLike | None = None,
) -> None:
    """For each series and row of `values`, a stem from zero, a marker and the number.

    The axis and the decimals suit `scale`, by default the values themselves.
    """
    table = np.asarray(values, dtype=float)
    scale = table if scale is None else scale
    decimals = decimals_for(scale)
    frame.span(panel, scale, number(-np.nanmax(np.abs(np.append(scale, 0))), decimals))
    stripe(panel, table.shape[1])
    for position, (series, (name, look)) in enumerate(zip(table, looks.items(), strict=True)):
        rows = np.arange(len(series)) + 0.8 * ((position + 0.5) / len(table) - 0.5)
        panel.hlines(rows, 0, series, color=look.colour, linewidth=2.6)
        panel.plot(series, rows, look.marker, color=look.colour, markersize=7, label=name)
        for value, row in zip(series, rows, strict=True):
            at = float(np.nan_to_num(value))
            label_value(panel, number(value, decimals), at, row, leftward=points_left(panel, at))


def lollipop_height(series: int) -> float:
    """The height of a row with so many lollipops, in inches."""
    return 0.15 + 0.18 * series
