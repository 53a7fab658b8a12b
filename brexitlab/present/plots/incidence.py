"""Winners and losers, by region and by sector."""

from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from brexitlab.errors import InputError, unknown
from brexitlab.numerics.arrays import Floats
from brexitlab.present.names import in_prose, scenario_in, sector_titles, state_title
from brexitlab.present.plots import reading
from brexitlab.present.plots.canvas import WIDTH, Canvas
from brexitlab.present.plots.lettering import decimals_for, number
from brexitlab.present.plots.reading import Names, along, labels
from brexitlab.present.plots.rows import (
    RowPanels,
    label_value,
    lollipop_height,
    lollipops,
    points_left,
    row_panels,
    stripe,
)
from brexitlab.present.plots.style import GAIN, LOSS, model_looks, styled
from brexitlab.present.wording import place, quoted, region_title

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
    """Who pays: regions, or one region's sectors, from the largest loss to the largest gain.

    Args:
        result: One model's result, or a comparison. Only `gvc` has sectors, and all of a table's
            regions. A comparison shows its regions by model, and has only home's sectors.
        by: "region" or "sector".
        variable: By default long-run welfare for regions, and real output for sectors.
        region: Whose sectors, or which region to pick out among the others. By default home.
        outcomes: Which get a panel. By default all in which there is something to see.
        width: In inches.
    """
    reading.require(result, "plots.winners_and_losers", "result", "comparison")
    if by not in _USUAL_VARIABLE:
        raise unknown("value of `by`", by, _USUAL_VARIABLE)
    if by not in result.coords:
        model = result.attrs.get("model")
        what = f"result of {model}" if model else "comparison"
        raise InputError(f"This {what} has no {by}s. A result of gvc has.")
    region = reading.region_of(result, region)
    values, source = _values(result, by, variable, region)
    reading.require_values(values, result)
    shown, left_out = reading.visible_outcomes(values, result)
    if outcomes is not None:
        shown, left_out = reading.chosen_outcomes(result, outcomes), ""
    values = along(values, "outcome", "model", by).sel(outcome=shown).dropna(by, how="all")
    reading.require_values(values, result)
    means = values.mean("model")
    strongest = means[int(abs(means).sum(by).argmax("outcome"))]
    values, cut = _extremes(values.sortby(strongest.drop_vars("outcome")), by, keep=region)
    first = quoted(state_title(scenario_in(result), strongest["outcome"].item()))

    models = labels(values, "model")
    whose = f" among the sectors of {place(region)}" if by == "sector" else ""
    canvas = Canvas(
        f"Who loses and who gains{whose}",
        f"{reading.name_of(values)}{reading.units_of(values)}, according to {source}. "
        f"{reading.baseline_of(result)}.{f' Ranked by {first}.' * (len(shown) > 1)}{left_out}{cut}",
        width,
        reading.legend_of_models(result, models) if len(models) > 1 else None,
    )
    keys, titles = labels(values, by), reading.outcome_titles(result)
    names = list(map(region_title if by == "region" else sector_titles(result).__getitem__, keys))
    height = lollipop_height(len(models)) if models[1:] else 0.18 if len(names) > 15 else 0.34
    frame = row_panels(
        canvas, [(titles[o], names) for o in shown], height, narrowest=1.7, emphasis=by == "region"
    )
    for panel, changes in zip(frame.panels, values.values, strict=True):
        if models[1:]:
            looks = model_looks(labels(result, "model"))
            lollipops(frame, panel, changes, {model: looks[model] for model in models}, values)
        else:
            _bars(frame, panel, changes[0], values)
        for key, label in zip(keys, panel.get_yticklabels(), strict=False):
            label.set_fontweight("bold" if by == "region" and key == region else "normal")
    return canvas.figure


def _values(
    result: xr.Dataset, by: str, variable: str | None, region: str
) -> tuple[xr.DataArray, str]:
    """What to draw, by `model` too, and whose numbers those are."""
    if by == "sector" and result.attrs["kind"] == "comparison":
        if region != reading.home_of(result):
            raise InputError("A comparison has only home's sectors. A result of gvc has them all.")
        values = reading.variable_in(result, variable or "home_output_long_run", {"outcome", by})
        values = values if variable else values.assign_attrs(long_name="Real output, long run")
        return values.drop_vars("model", errors="ignore").expand_dims(
            model=["gvc"]
        ), "the value-chain model"
    values = reading.variable_in(result, variable or _USUAL_VARIABLE[by], {"outcome", "region", by})
    values = reading.by_model(
        reading.in_region(values, region) if by == "sector" else values, result
    )
    if by == "region" and values.sizes.get("region", 1) > 1:
        # A model that knows only home has nothing to say on who pays.
        abroad = values.drop_sel(region=region).dropna("model", how="all")
        values = values.sel(model=abroad["model"]) if abroad.size else values
    return values, in_prose(result, labels(values, "model"))


def _bars(frame: RowPanels, panel: Axes, changes: Floats, scale: xr.DataArray) -> None:
    decimals = decimals_for(scale)
    frame.span(panel, scale, number(-float(abs(scale).max()), decimals))
    stripe(panel, len(changes))
    colours = np.where(changes < 0, LOSS, GAIN).tolist()
    panel.barh(range(len(changes)), changes, 0.7, color=colours, zorder=2)
    for row, change in enumerate(changes):
        leftward = points_left(panel, change)
        end = (np.fmin if leftward else np.fmax)(change, 0)
        label_value(panel, number(change, decimals), end, row, leftward=leftward)


def _extremes(ranked: xr.DataArray, by: str, keep: str) -> tuple[xr.DataArray, str]:
    """The two ends of a ranking that is too long for a page, and a sentence that says so."""
    count, half = ranked.sizes[by], _MOST_ROWS // 2
    rank = np.arange(count)
    kept = (rank < half) | (rank >= count - half) | (ranked[by].values == keep)
    if kept.all():
        return ranked, ""
    return ranked.isel({by: kept}), f" Of {count} {by}s, the middle {(~kept).sum()} are left out."
