"""Panels with time across."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from brexitlab.numerics.arrays import Floats
from brexitlab.present.plots.canvas import LEAST_SPAN, Canvas
from brexitlab.present.plots.lettering import decimals_for, number, width_of
from brexitlab.present.plots.style import INK, MUTED, SMALL_SIZE, Look
from brexitlab.scenario.dates import first_quarter

FORESEEN = {"known from the start": Look(INK, line=":")}

_MARKERS_PER_CURVE = 7


class Curve(NamedTuple):
    """One series by `year` or by `quarter`."""

    label: str
    look: Look
    values: xr.DataArray


Chart = tuple[str, Sequence[Curve]]


def years_of(values: xr.DataArray) -> Floats:
    """A series' dates as numbers. A quarter is the fraction of the year at which it begins."""
    if "quarter" in values.dims:
        return np.array([first_quarter(label) / 4 for label in values["quarter"].values])
    return np.asarray(values["year"], dtype=float)


def up_to(values: xr.DataArray, year: float) -> xr.DataArray:
    """A series until the end of `year`."""
    return values.isel(
        {"quarter" if "quarter" in values.dims else "year": years_of(values) < year + 1}
    )


def with_foresight(curve: Curve, foreseen: xr.DataArray) -> list[Curve]:
    """A curve, and in dots the path that the same history would take if it were known."""
    return [curve, Curve(f"{curve.label}, foreseen", Look(curve.look.colour, line=":"), foreseen)]


def time_panels(
    canvas: Canvas, titles: Sequence[str], columns: int | None = None, gutter: float = 0.0
) -> list[Axes]:
    """Panels with whole years across and a line at zero. `gutter` is as in `Canvas.panels`."""
    columns = columns or canvas.columns_for(len(titles), 2.4)
    room = canvas.inside / columns
    height = float(np.clip(0.45 * room, 1.7, 3.0))
    panels = canvas.panels(titles, columns, height, [gutter] * columns if gutter else ())
    for panel in panels:
        panel.axhline(0, color=MUTED, linewidth=0.8, zorder=1.8)
        panel.grid(axis="y")
        panel.xaxis.set_major_locator(
            MaxNLocator(int(room / 0.6), integer=True, steps=[1, 2, 5, 10])
        )
        panel.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        panel.tick_params(axis="x", length=3, color=MUTED)
        panel.margins(x=0.02, y=0.08)
    return panels


def draw_charts(canvas: Canvas, charts: Sequence[Chart], columns: int | None = None) -> Figure:
    """A panel for each title and its curves."""
    panels = time_panels(canvas, [title for title, _ in charts], columns, _gutter(charts))
    for panel, (_, curves) in zip(panels, charts, strict=True):
        for position, (label, look, values) in enumerate(curves):
            # Staggered, so that curves which coincide still show each one's marker.
            every = max(values.size // _MARKERS_PER_CURVE, 1)
            panel.plot(
                years_of(values),
                values.values,
                color=look.colour,
                marker=look.marker,
                linestyle=look.line,
                linewidth=look.width,
                markevery=(position * every // len(curves), every),
                label=label,
            )
        same_scale([panel])
    return canvas.figure


def _gutter(charts: Sequence[Chart]) -> float:
    """The room for the widest label that any chart's scale can have."""
    sizes = [
        np.nanmax(abs(np.concatenate([[0], *(curve.values.values for curve in curves)])))
        for _, curves in charts
    ]
    # Ticks have a decimal fewer than values would, and the last may lie beyond the largest value.
    widest = [number(-2 * size, max(decimals_for(size) - (size >= 1), 0)) for size in sizes]
    return max(width_of(label, SMALL_SIZE) for label in ["−1.0", *widest]) + 0.08


def same_scale(panels: Sequence[Axes]) -> None:
    """Give panels one vertical scale, on which next to nothing looks like nothing."""
    low = min(panel.dataLim.ymin for panel in panels)
    high = max(panel.dataLim.ymax for panel in panels)
    low, high = (low, high) if high - low > LEAST_SPAN else (-1, 1)
    for panel in panels:
        panel.set_ylim(low - 0.08 * (high - low), high + 0.08 * (high - low))
