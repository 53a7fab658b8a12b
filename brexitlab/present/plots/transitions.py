"""Paths over time, by outcome and model."""

from collections.abc import Sequence

import xarray as xr
from matplotlib.figure import Figure

from brexitlab.errors import InputError
from brexitlab.present.names import in_prose
from brexitlab.present.plots import reading
from brexitlab.present.plots.canvas import WIDTH, Canvas
from brexitlab.present.plots.curves import (
    FORESEEN,
    Chart,
    Curve,
    draw_charts,
    same_scale,
    up_to,
    with_foresight,
    years_of,
)
from brexitlab.present.plots.reading import Names, along, labels
from brexitlab.present.plots.style import model_looks, styled
from brexitlab.present.wording import place
from brexitlab.results import scenario_of

_YEARS_AFTER_ARRIVAL = 15
# A path within this share of the largest is a flat line on their common scale.
_FLAT = 0.05


@styled
def paths(
    result: xr.Dataset,
    variable: Names = "gdp",
    *,
    region: str | None = None,
    outcomes: Names | None = None,
    until: int | None = None,
    width: float = WIDTH,
) -> Figure:
    """Paths along the history of each outcome.

    A comparison gets a panel an outcome and a line a model. One model's result gets a panel a
    variable and a line an outcome, with the path under foresight where the model reports one.

    Args:
        result: A comparison, or one model's result.
        variable: One or several that run by year or by quarter.
        region: Whose. By default home's.
        outcomes: Which to draw. By default all, but for any that would leave a panel flat.
        until: The last year. By default 15 years after the last outcome arrives.
        width: In inches.
    """
    reading.require(result, "plots.paths", "comparison", "result")
    region = reading.region_of(result, region)
    chosen = reading.chosen_outcomes(result, outcomes)
    found = [
        _series(result, name, region, until).sel(outcome=chosen)
        for name in reading.as_list(variable, "variable")
    ]
    for values in found:
        reading.require_values(values, result, region)
    what = reading.name_of(found[0]) if len(found) == 1 else "Paths"
    title = f"{what} in {place(region)}"
    if result.sizes.get("model", 1) > 1:
        return _by_model(result, found, title, width, keep_flat=outcomes is not None)
    return _by_outcome(result, found, title, width)


def last_year(result: xr.Dataset, until: int | None = None) -> int:
    """The last year to draw: late enough to see the last outcome settle."""
    calendar = scenario_of(result).calendar()
    if until is None:
        longest = max(len(calendar.history(outcome)) for outcome in calendar.outcomes)
        return calendar.year(longest - 1) + _YEARS_AFTER_ARRIVAL
    if not reading.is_number(until) or not until > calendar.year(0):
        raise InputError(f"until = {until!r}: give a year after {calendar.year(0)}.")
    return until


def _series(result: xr.Dataset, name: str, region: str, until: int | None) -> xr.DataArray:
    shapes = [{"outcome", "region", clock} for clock in ("year", "quarter")]
    values = reading.in_region(reading.variable_in(result, name, *shapes), region)
    if not {"year", "quarter"} & set(values.dims):
        raise InputError(f"{name} has no dates here, so it has no path to draw.")
    values = along(reading.by_model(values, result), "outcome", "model")
    last = last_year(result, until)
    # A selection of later years is drawn whole.
    return values if until is None and (years_of(values) > last).all() else up_to(values, last)


def _by_model(
    result: xr.Dataset, found: Sequence[xr.DataArray], title: str, width: float, keep_flat: bool
) -> Figure:
    looks = model_looks(labels(result, "model"))
    titles, outcomes = reading.outcome_titles(result), labels(found[0], "outcome")
    charts: list[Chart] = []
    drawn: set[str] = set()
    absent = ""
    if not keep_flat:
        # Each variable is measured against its own largest change.
        sizes = [abs(v).max([d for d in v.dims if d != "outcome"]) for v in found]
        relative = xr.concat([size / size.max() for size in sizes], "variable")
        outcomes, absent = reading.visible_outcomes(relative, result, _FLAT)
    for values in found:
        models = labels(values.dropna("model", how="all"), "model")
        drawn.update(models)
        if lacking := [model for model in looks if model not in models]:
            absent += f" {reading.name_of(values)}: not in {in_prose(result, lacking)}."
        heading = f"{reading.name_of(values)}: " * (len(found) > 1)
        for outcome in outcomes:
            curves = [Curve(m, looks[m], values.sel(outcome=outcome, model=m)) for m in models]
            charts.append((heading + titles[outcome], curves))
    legend = reading.legend_of_models(result, [model for model in looks if model in drawn])
    remarks = absent + reading.bridge_of(result) + reading.gdp_of(result, found)
    canvas = Canvas(f"{title}, by model", f"{reading.baseline_of(result)}.{remarks}", width, legend)
    count = len(outcomes)
    figure = draw_charts(canvas, charts, canvas.columns_for(count, 2.4) if count > 1 else None)
    for first in range(0, len(charts), count):
        same_scale(figure.axes[first : first + count])
    return figure


def _by_outcome(
    result: xr.Dataset, found: Sequence[xr.DataArray], title: str, width: float
) -> Figure:
    looks, titles = reading.looks_of_outcomes(result), reading.outcome_titles(result)
    legend = {titles[outcome]: looks[outcome] for outcome in labels(found[0], "outcome")}
    charts: list[Chart] = []
    for values in found:
        foreseen = result.get(f"{values.name}_foresight")
        curves = []
        for outcome in labels(values, "outcome"):
            curve = Curve(outcome, looks[outcome], values.sel(outcome=outcome).isel(model=0))
            if foreseen is None:
                curves.append(curve)
            else:
                same_cells = {dim: curve.values[dim] for dim in foreseen.dims}
                curves += with_foresight(curve, foreseen.sel(same_cells))
                legend |= FORESEEN
        heading = reading.name_of(values) + reading.units_of(values)
        charts.append((heading if len(found) > 1 or reading.units_of(values) else "", curves))
    model = in_prose(result)
    canvas = Canvas(
        f"{title}, according to {model}", f"{reading.baseline_of(result)}.", width, legend
    )
    return draw_charts(canvas, charts)
