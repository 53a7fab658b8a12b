"""The waterfall of an explanation."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from brexitlab.numerics.arrays import Floats
from brexitlab.present.names import cause_title
from brexitlab.present.plots import reading
from brexitlab.present.plots.canvas import WIDTH, Canvas
from brexitlab.present.plots.lettering import decimals_for, number
from brexitlab.present.plots.reading import Names, along
from brexitlab.present.plots.rows import label_value, points_left, row_panels
from brexitlab.present.plots.steps import ladder
from brexitlab.present.plots.style import GAIN, LOSS, MUTED, RULE, styled

_BAR = 0.62


@styled
def waterfall(
    explanation: xr.Dataset, *, outcomes: Names | None = None, width: float = WIDTH
) -> Figure:
    """From one result to another, a cause at a time.

    Args:
        explanation: What `explain` returns. A ladder is drawn as `ladder` draws it.
        outcomes: Which get a panel. By default all in which there is something to see.
        width: In inches.
    """
    if isinstance(explanation, xr.Dataset) and explanation.attrs.get("kind") == "ladder":
        return ladder(explanation, width=width)
    needed = ("start", "contribution", "end")
    reading.require(explanation, "plots.waterfall", "explanation", variables=needed)
    start, end = (along(explanation[name], "outcome") for name in ("start", "end"))
    parts = along(explanation["contribution"], "outcome", "factor")
    steps = xr.DataArray(
        np.column_stack([start, parts, end]), {"outcome": start["outcome"]}, ("outcome", "row")
    )
    shown, left_out = reading.visible_outcomes(steps, explanation)
    if outcomes is not None:
        shown, left_out = reading.chosen_outcomes(explanation, outcomes), ""
    table = steps.sel(outcome=shown).values

    canvas = Canvas(
        explanation.attrs["title"],
        f"The two results in percent, and between them each cause in percentage points.{left_out}",
        width,
    )
    causes = map(cause_title, reading.labels(parts, "factor"))
    names = [explanation.attrs["start"], *causes, explanation.attrs["end"]]
    titles = reading.outcome_titles(explanation)
    frame = row_panels(canvas, [(titles[outcome], names) for outcome in shown], 0.38)
    levels = np.append(table[:, :-1].cumsum(axis=1), table[:, -1])
    decimals = decimals_for(levels)
    for panel, values in zip(frame.panels, table, strict=True):
        frame.span(panel, levels, number(-abs(levels).max(), decimals))
        _cascade(panel, values, decimals)
    return canvas.figure


def _cascade(panel: Axes, values: Floats, decimals: int) -> None:
    """The first and last bars stand on zero, and each other one on the end of the one above."""
    rows = np.arange(len(values))
    is_total = (rows == 0) | (rows == rows[-1])
    ends = np.append(values[:-1].cumsum(), values[-1])
    bases = ends - values
    colours = np.where(is_total, MUTED, np.where(values < 0, LOSS, GAIN))
    panel.barh(rows, values, _BAR, left=bases, color=colours.tolist(), zorder=2)
    panel.vlines(ends[:-1], rows[:-1] - _BAR / 2, rows[1:] + _BAR / 2, color=RULE, linewidth=0.8)
    for row, (value, base, end) in enumerate(zip(values, bases, ends, strict=True)):
        # Labels go on the side away from zero, where room was left for them.
        leftward = points_left(panel, max(base, end, key=abs))
        text = number(value, decimals, signed=not is_total[row])
        label_value(panel, text, (min if leftward else max)(base, end), row, leftward=leftward)
