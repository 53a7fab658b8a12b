"""Winners and losers, by region and by sector."""

from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from brexitlab.errors import InputError, unknown
from brexitlab.present.plots import reading
from brexitlab.present.plots.canvas import WIDTH, Canvas
from brexitlab.present.plots.lettering import decimals_for, number
from brexitlab.present.plots.reading import Names, along, labels
from brexitlab.present.plots.rows import label_value, points_left, row_panels, stripe
from brexitlab.present.plots.style import GAIN, LOSS, styled
from brexitlab.present.plots.wording import place

_MOST_ROWS = 46
_USUAL_VARIABLE = {"region": "welfare_long_run", "sector": "output_long_run"}


@styled
def winners_and_losers(
    result: xr.Dataset,
    by: Literal["region", "sector"] = "region",
    *,
    variable: str | None = None,
    region: str | None = None,
    outcomes: Names | None = None,
    width: float = WIDTH,
) -> Figure:
    """Regions, or one region's sectors, from the largest loss to the largest gain.

    Args:
        result: One model's result. Only `gvc` has sectors, and all of a table's regions.
        by: "region" or "sector".
        variable: By default long-run welfare for regions, and real output for sectors.
        region: Whose sectors, or which region to pick out among the others. By default home.
        outcomes: Which get a panel. By default all in which there is something to see.
        width: In inches.
    """
    reading.require(result, "plots.winners_and_losers", "result")
    if by not in _USUAL_VARIABLE:
        raise unknown("value of `by`", by, _USUAL_VARIABLE)
    if by not in result.coords:
        model = result.attrs.get("model")
        raise InputError(f"This result of {model} has no {by}s. A result of gvc has.")
    region = reading.region_of(result, region)
    values = reading.variable_in(result, variable or _USUAL_VARIABLE[by], {"outcome", "region", by})
    if by == "sector":
        values = reading.in_region(values, region)
    reading.require_values(values, result)
    shown, left_out = reading.visible_outcomes(values)
    if outcomes is not None:
        shown, left_out = reading.chosen_outcomes(result, outcomes), ""
    values = along(values, "outcome", by).sel(outcome=shown).dropna(by, how="all")
    reading.require_values(values, result)
    strongest = values[int(abs(values).sum(by).argmax("outcome"))]
    values, cut = _extremes(values.sortby(strongest.drop_vars("outcome")), by, keep=region)
    order = f" Ranked by {strongest['outcome'].item()}." * (len(shown) > 1)

    whose = f" among the sectors of {place(region)}" if by == "sector" else ""
    what = reading.name_of(values) + reading.units_of(values)
    canvas = Canvas(
        f"Who loses and who gains{whose}",
        f"{what}, according to {result.attrs.get('model')}. {reading.baseline_of(result)}."
        f"{order}{left_out}{cut}",
        width,
    )
    names, titles = labels(values, by), reading.outcome_titles(result)
    height = 0.18 if len(names) > 15 else 0.34
    frame = row_panels(canvas, [(titles[o], names) for o in shown], height, narrowest=1.7)
    decimals = decimals_for(values)
    for panel, changes in zip(frame.panels, values.values, strict=True):
        frame.span(panel, values, number(-float(abs(values).max()), decimals))
        stripe(panel, len(names))
        colours = np.where(changes < 0, LOSS, GAIN).tolist()
        panel.barh(range(len(names)), changes, 0.7, color=colours, zorder=2)
        for row, change in enumerate(changes):
            leftward = points_left(panel, change)
            end = (np.fmin if leftward else np.fmax)(change, 0)
            label_value(panel, number(change, decimals), end, row, leftward=leftward)
        for name, label in zip(names, panel.get_yticklabels(), strict=False):
            label.set_fontweight("bold" if by == "region" and name == region else "normal")
    return canvas.figure


def _extremes(ranked: xr.DataArray, by: str, keep: str) -> tuple[xr.DataArray, str]:
    """The two ends of a ranking that is too long for a page, and a sentence that says so."""
    count, half = ranked.sizes[by], _MOST_ROWS // 2
    rank = np.arange(count)
    kept = (rank < half) | (rank >= count - half) | (ranked[by].values == keep)
    if kept.all():
        return ranked, ""
    return ranked.isel({by: kept}), f" Of {count} {by}s, the middle {(~kept).sum()} are left out."
