"""The ladder: a loss built up step by step, and what is left of the published estimates."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from brexitlab.present.names import labels, step_title
from brexitlab.present.plots import reading
from brexitlab.present.plots.canvas import WIDTH, Canvas
from brexitlab.present.plots.lettering import number
from brexitlab.present.plots.rows import RowName, label_value, row_panels
from brexitlab.present.plots.style import INK, LOSS, RULE, Look, styled

_BAR = 0.56
_SO_FAR = "#e2b5a9"
_KEYS = {
    "added by this step": Look(LOSS, "s", ""),
    "explained so far": Look(_SO_FAR, "s", ""),
    "not explained by these models": Look(RULE, "s", ""),
    "range": Look(INK),
    "published": Look(INK, "D", ""),
}


@styled
def ladder(explanation: xr.Dataset, *, width: float = WIDTH) -> Figure:
    """Each step's level with its range, and under them the published estimates on the same scale.

    Args:
        explanation: What `explain("what_happened")` returns.
        width: In inches.
    """
    needed = ("level", "low", "high", "published_low", "published_high", "modelled")
    reading.require(explanation, "plots.ladder", "ladder", variables=needed)
    elasticities = explanation["trade_elasticity"].values
    canvas = Canvas(
        explanation.attrs["title"],
        "Percent change for the UK. The models’ figures are for the long run, at a trade "
        f"elasticity of {explanation.attrs['central_elasticity']:g}, and their range is for "
        f"elasticities from {elasticities.min():g} to {elasticities.max():g}.",
        width,
        _KEYS,
    )
    steps = [step_title(step, row) for row, step in enumerate(labels(explanation, "step"))]
    studies = list(zip(labels(explanation, "measure"), labels(explanation, "study"), strict=True))
    titled: list[tuple[str, Sequence[RowName]]] = [
        ("The models, step by step", steps),
        ("Published estimates", studies),
    ]
    frame = row_panels(canvas, titled, 0.36, narrowest=canvas.inside)
    for panel in frame.panels:
        frame.span(panel, np.concatenate([explanation[name].values for name in needed]), "−0.00")
    _steps(frame.panels[0], explanation)
    _remainders(frame.panels[1], explanation)
    return canvas.figure


def _steps(panel: Axes, climbed: xr.Dataset) -> None:
    level, low, high = (climbed[name].values for name in ("level", "low", "high"))
    rows, before = np.arange(len(level)), np.append(0, level[:-1])
    panel.barh(rows, before, _BAR, color=_SO_FAR, zorder=2)
    panel.barh(rows, level - before, _BAR, left=before, color=LOSS, zorder=2, label="added")
    panel.hlines(rows, low, high, color=INK, linewidth=1.2, zorder=3)
    panel.plot([*low, *high], [*rows, *rows], "|", color=INK, markeredgewidth=1.2, zorder=3)
    for row, value in enumerate(level):
        end = max(low[row], high[row], key=abs)
        label_value(panel, number(value, 2), end, row, leftward=value < 0)


def _remainders(panel: Axes, climbed: xr.Dataset) -> None:
    ours = climbed["modelled"].values
    ends = np.array([climbed["published_low"].values, climbed["published_high"].values])
    near, far = np.take_along_axis(ends, abs(ends).argsort(axis=0), axis=0)
    rows = np.arange(len(ours))
    panel.barh(rows, ours, _BAR, color=_SO_FAR, zorder=2)
    # Where the models find as much as a study does, nothing is left to shade.
    left = np.where(abs(far) > abs(ours), far - ours, 0)
    panel.barh(rows, left, _BAR, left=ours, color=RULE, zorder=2, label="not explained")
    panel.hlines(rows, near, far, color=INK, linewidth=1.2, zorder=3)
    panel.plot([*near, *far], [*rows, *rows], "D", color=INK, label="published", zorder=3)
    for row, value in enumerate(far):
        end = max(value, ours[row], key=abs)
        label_value(panel, number(value, 1), end, row, leftward=value < 0)
