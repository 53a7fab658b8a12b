"""The models' answers beside each other, and beside the published estimates."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from brexitlab.present.names import vantage_titles
from brexitlab.present.plots import reading
from brexitlab.present.plots.canvas import WIDTH, Canvas
from brexitlab.present.plots.lettering import fitted
from brexitlab.present.plots.reading import Names, along, labels
from brexitlab.present.plots.rows import (
    lollipop_height,
    lollipops,
    room_for_names,
    row_panels,
    stripe,
)
from brexitlab.present.plots.style import INK, Look, model_looks, styled
from brexitlab.present.study_tables import against
from brexitlab.present.wording import place

# Panels share a scale unless one would be dwarfed by this factor.
_COMPARABLE = 20


@styled
def comparison(
    comparison: xr.Dataset,
    variables: Names = ("welfare_long_run", "gdp_long_run"),
    *,
    region: str | None = None,
    width: float = WIDTH,
) -> Figure:
    """Each model's answer for each outcome.

    Args:
        comparison: A comparison, or one model's result.
        variables: Any that have one number an outcome or a point of view. Each gets a panel.
        region: Whose. By default home's.
        width: In inches.
    """
    reading.require(comparison, "plots.comparison", "comparison", "result")
    region = reading.region_of(comparison, region)
    found = [
        _by_model_and_row(comparison, name, region)
        for name in reading.as_list(variables, "variable")
    ]
    if all(values.isnull().all() for values in found):
        reading.require_values(found[0], comparison, region)
    looks = model_looks(labels(found[0], "model"))
    missing = " n/a: not in the model." * any(values.isnull().any() for values in found)
    canvas = Canvas(
        f"The effect on {place(region)}, by model",
        f"{reading.baseline_of(comparison)}; negative is a loss.{missing}"
        + reading.bridge_of(comparison)
        + reading.gdp_of(comparison, found),
        width,
        reading.legend_of_models(comparison, looks),
    )
    titled = [
        (reading.name_of(values) + reading.units_of(values), _row_names(comparison, values))
        for values in found
    ]
    frame = row_panels(canvas, titled, lollipop_height(len(looks)))
    sizes = [float(abs(values).fillna(0).max()) for values in found]
    alike = max(sizes) <= _COMPARABLE * min(sizes)
    everything = np.concatenate([values.values.ravel() for values in found])
    for panel, values in zip(frame.panels, found, strict=True):
        lollipops(frame, panel, values, looks, everything if alike else None)
    return canvas.figure


def _by_model_and_row(dataset: xr.Dataset, name: str, region: str) -> xr.DataArray:
    values = reading.variable_in(dataset, name, {"outcome", "region"}, {"as_of", "region"})
    values = reading.by_model(reading.in_region(values, region), dataset)
    return along(values, "model", reading.row_dimension(values))


def _row_names(dataset: xr.Dataset, values: xr.DataArray) -> list[str]:
    if "as_of" in values.dims:
        return list(vantage_titles(dataset).values())
    return list(reading.outcome_titles(dataset).values())


@styled
def published(beside: xr.Dataset, *, width: float = WIDTH) -> Figure:
    """Published estimates, each beside the same quantity in the models.

    Args:
        beside: What `beside_published` returns.
        width: In inches.
    """
    needed = ("low", "high", "modelled", "measure", "study")
    reading.require(beside, "plots.published", "evidence", variables=needed)
    modelled = along(beside["modelled"], "model", "estimate")
    looks = model_looks(labels(beside, "model"))
    legend = reading.legend_of_models(beside, looks)
    canvas = Canvas(
        "The models beside the published estimates",
        f"{against(beside)} A bar is a published range. A model that has no such quantity has "
        f"no mark.{reading.bridge_of(beside)}",
        width,
        {"Published estimate": Look(INK, "D")}
        | {name: look._replace(line="") for name, look in legend.items()},
    )
    lines = [labels(beside, "measure"), labels(beside, "study")]
    if "ours" in beside.coords:
        lines.append([f"ours: {measure}" for measure in labels(beside, "ours")])
    room = room_for_names(canvas)
    names = [
        tuple(part for line in row for part in fitted(line, room, lines=3).splitlines())
        for row in zip(*lines, strict=True)
    ]
    frame = row_panels(canvas, [("", names)], 0.18 * max(map(len, names)) + 0.03)
    [panel], rows = frame.panels, np.arange(len(names))
    low, high = np.ravel(beside["low"]), np.ravel(beside["high"])
    frame.span(panel, [*low, *high, *modelled.values.flat])
    stripe(panel, len(names))
    panel.hlines(rows, low, high, color=INK, linewidth=2.6)
    panel.plot([*low, *high], [*rows, *rows], "D", color=INK, label="published estimate")
    for position, (name, look) in enumerate(looks.items()):
        lane = rows + 0.75 * ((position + 0.5) / len(looks) - 0.5)
        values = modelled.values[position]
        panel.plot(values, lane, look.marker, color=look.colour, markersize=7.5, label=name)
    return canvas.figure
