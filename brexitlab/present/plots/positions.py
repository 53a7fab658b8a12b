"""Where regions and sectors stand in value chains."""

from collections.abc import Iterator
from itertools import product
from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from brexitlab.errors import unknown
from brexitlab.present.names import sector_titles
from brexitlab.present.plots import reading
from brexitlab.present.plots.canvas import WIDTH, Canvas
from brexitlab.present.plots.lettering import POINTS_PER_INCH, fitted, width_of
from brexitlab.present.plots.reading import along, labels
from brexitlab.present.plots.style import GAIN, INK, RULE, SMALL_SIZE, styled
from brexitlab.present.wording import place, region_title
from brexitlab.results import scenario_of

_AXES = {
    "region": {
        "backward_participation": "Backward: foreign value added in own exports",
        "forward_participation": "Forward: own value added in others’ exports",
    },
    "sector": {
        "downstreamness": "Downstreamness: stages from value added",
        "upstreamness": "Upstreamness: stages to final use",
    },
}
_MOST_NAMED = 60
# In points: the gaps between a dot and its name that are tried in turn.
_GAPS = (1.5, 9, 18, 28)
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))


@styled
def value_chains(
    measures: xr.Dataset,
    by: Literal["region", "sector"] = "region",
    *,
    region: str | None = None,
    width: float = WIDTH,
) -> Figure:
    """Regions by backward and forward participation, or sectors by their distance from each end.

    Measures under a scenario are drawn in its start state. For another, select it first.

    Args:
        measures: What `measures` returns.
        by: "region" or "sector".
        region: Whose sectors, or which region to pick out among the others. By default home.
        width: In inches.
    """
    if by not in _AXES:
        raise unknown("value of `by`", by, _AXES)
    reading.require(measures, "plots.value_chains", "measures", variables=[*_AXES[by], "output"])
    region = reading.region_of(measures, region)
    if "state" in measures.dims:
        start, states = scenario_of(measures).start, labels(measures, "state")
        measures = measures.sel(state=start if start in states else states[0])
    output = along(measures["output"], "region", "sector")
    if by == "region":
        across, up = (100 * along(measures[name], by) for name in _AXES[by])
        title, units, sizes = "Regions", "Percent of gross exports.", output.sum("sector")
    else:
        across, up = (along(reading.in_region(measures[name], region), by) for name in _AXES[by])
        title, units, sizes = f"The sectors of {place(region)}", "", output.sel(region=region)
    points = xr.Dataset({"x": across, "y": up, "size": sizes.where(sizes > 0)}).dropna(by)
    reading.require_values(points["x"].rename("output"), measures, region)
    points = points.sortby(-points["size"])

    state = f", in the state ‘{measures['state'].item()}’" if "state" in measures.coords else ""
    crowded = " Names are given where there is room." * (points.sizes[by] > _MOST_NAMED)
    canvas = Canvas(
        f"{title} in value chains",
        f"{measures.attrs.get('table')}{state}. {units} Area grows with output. Above the dashed "
        f"line a {by} is upstream, a supplier more than a buyer.{crowded}".replace("  ", " "),
        width,
    )
    [panel] = canvas.panels([""], 1, max(0.62 * canvas.inside, 3.4))
    x_label, y_label = _AXES[by].values()
    panel.set(xlabel=x_label, ylabel=y_label)
    title_of = region_title if by == "region" else sector_titles(measures).__getitem__
    names = list(map(title_of, labels(points, by)))
    _dots(panel, points, names, region_title(region) if by == "region" else None)
    return canvas.figure


def _dots(panel: Axes, points: xr.Dataset, names: list[str], picked: str | None) -> None:
    x, y = points["x"].values, points["y"].values
    areas = 14 + 260 * (points["size"] / points["size"].max()).values
    colours = [INK if name == picked else GAIN for name in names]
    panel.scatter(x, y, areas, colours, alpha=0.85, edgecolors="white", linewidths=0.6, zorder=3)
    panel.margins(0.12)
    panel.set(xlim=panel.get_xlim(), ylim=panel.get_ylim())
    panel.axline((0, 0), slope=1, color=RULE, linewidth=1, linestyle="--")
    panel.grid()

    # Names are placed in points on the page, so the layout must be known first.
    figure = panel.figure
    figure.draw_without_rendering()  # type: ignore[union-attr]
    to_points = POINTS_PER_INCH / figure.dpi
    centres = panel.transData.transform(np.column_stack([x, y])) * to_points
    frame = Bbox(panel.bbox.get_points() * to_points)
    radii = np.sqrt(areas) / 2
    taken = [Bbox([centre - r, centre + r]) for centre, r in zip(centres, radii, strict=True)]
    for index in sorted(range(len(names)), key=lambda i: names[i] != picked)[:_MOST_NAMED]:
        bold = names[index] == picked
        name = fitted(names[index], 1.5, SMALL_SIZE, lines=1, bold=bold)
        size = np.array([width_of(name, SMALL_SIZE, bold) * POINTS_PER_INCH + 2, SMALL_SIZE + 1])
        gap, box = min(
            _places(centres[index], radii[index], size),
            key=lambda place: place[1].count_overlaps(taken) + _sticks_out(place[1], frame),
        )
        if len(names) > _MOST_NAMED and box.count_overlaps(taken) and not bold:
            continue
        taken.append(box)
        leader = {"arrowstyle": "-", "color": RULE, "linewidth": 0.6, "shrinkA": 0}
        panel.annotate(
            name,
            (x[index], y[index]),
            xytext=tuple(box.get_points().mean(axis=0) - centres[index]),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=SMALL_SIZE,
            fontweight="bold" if bold else "normal",
            arrowprops=leader if gap > _GAPS[0] else None,
        ).set_in_layout(False)


def _places(centre: np.ndarray, radius: float, size: np.ndarray) -> Iterator[tuple[float, Bbox]]:
    """Where a name of this size might go, the nearest places first."""
    for gap, side in product(_GAPS, _SIDES):
        middle = centre + np.array(side) * (radius + gap + size / 2)
        yield gap, Bbox([middle - size / 2, middle + size / 2])


def _sticks_out(box: Bbox, frame: Bbox) -> bool:
    return not (frame.contains(box.x0, box.y0) and frame.contains(box.x1, box.y1))
