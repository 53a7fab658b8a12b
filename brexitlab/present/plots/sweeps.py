"""What a sweep found: bands round the result, and the inputs in order of importance."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from brexitlab.errors import InputError, unknown
from brexitlab.present.names import in_prose, vantage_titles
from brexitlab.present.plots import reading
from brexitlab.present.plots.canvas import WIDTH, Canvas
from brexitlab.present.plots.curves import same_scale, time_panels, up_to, years_of
from brexitlab.present.plots.lettering import fitted
from brexitlab.present.plots.reading import along, labels
from brexitlab.present.plots.rows import lollipop_height, lollipops, row_panels
from brexitlab.present.plots.style import MUTED, SMALL_SIZE, Look, spare_looks, styled
from brexitlab.present.plots.transitions import last_year
from brexitlab.present.wording import place

_DRAWS_PER_BIN = 8
_MOST_BINS = 10
_MOST_SEPARATE_DOTS = 2000


@styled
def sweep_bands(
    sweep: xr.Dataset,
    variable: str = "welfare_long_run",
    *,
    over: str | None = None,
    region: str | None = None,
    width: float = WIDTH,
) -> Figure:
    """A result against one input, with a band for the others; or, for a path, a fan over time.

    Args:
        sweep: What `sweep` returns.
        variable: A number by outcome or point of view, or a path by year such as "gdp".
        over: The input to put across. By default the first.
        region: Whose. By default home's.
        width: In inches.
    """
    reading.require(sweep, "plots.sweep_bands", "sweep", variables=["solved"])
    region = reading.region_of(sweep, region)
    points = set(map(str, sweep["solved"].dims))
    shapes = [{"outcome", "region"}, {"as_of", "region"}, {"outcome", "region", "year"}]
    values = reading.variable_in(sweep, variable, *(points | shape for shape in shapes))
    values = reading.in_region(values, region)
    reading.require_values(values, sweep, region)
    title = f"{reading.name_of(values)}, for {place(region)} according to {in_prose(sweep)}"
    unsolved = int((~sweep["solved"]).sum())
    subtitle = f"{reading.baseline_of(sweep)}, at {sweep['solved'].size} points" + (
        f", of which {unsolved} had no equilibrium and are left out." if unsolved else "."
    )
    if "year" not in values.dims:
        return _against_input(sweep, values, _input(sweep, over), title, subtitle, width)
    if over is not None:
        raise InputError(f"{variable} is drawn over the years, so it takes no `over`.")
    return _fans(sweep, values, title, subtitle, width)


def _input(sweep: xr.Dataset, over: str | None) -> str:
    varying = [name for name in labels(sweep, "input") if name in sweep.coords and sweep[name].ndim]
    if not varying:
        raise InputError("This selection is one point of the sweep, so nothing varies in it.")
    if over is not None and over not in varying:
        raise unknown("input", over, varying)
    return over or varying[0]


def _series(sweep: xr.Dataset, values: xr.DataArray) -> tuple[xr.DataArray, dict[str, Look]]:
    """The values with their outcomes or points of view first, and a look for each."""
    dim = reading.row_dimension(values)
    values = along(values, dim)
    if dim == "as_of":
        return values, spare_looks(vantage_titles(sweep).values())
    looks = reading.looks_of_outcomes(sweep)
    return values, {outcome: looks[outcome] for outcome in labels(values, dim)}


def _against_input(
    sweep: xr.Dataset, values: xr.DataArray, over: str, title: str, subtitle: str, width: float
) -> Figure:
    values, looks = _series(sweep, values)
    inputs = sweep[over].broadcast_like(values[0]).transpose(*values.dims[1:]).values.ravel()
    numeric, drawn = inputs.dtype.kind in "iuf", over not in sweep.dims
    if drawn:
        subtitle += " A dot for each draw, and a line through the medians of neighbouring draws."
    elif inputs.size > sweep[over].size:
        subtitle += " The median over the other inputs, and a band from lowest to highest."
    canvas = Canvas(title, subtitle, width, looks)
    [panel] = canvas.panels([""], 1, max(0.4 * canvas.inside, 2.4))
    positions, names = pd.factorize(inputs)
    for series, (name, look) in zip(values.values, looks.items(), strict=True):
        points = pd.DataFrame({"x": inputs if numeric else positions, "y": series.ravel()})
        _band(panel, points, name, look, drawn=drawn, joined=numeric)
    if not numeric:
        room = canvas.inside / len(names) - 0.15
        panel.set_xticks(range(len(names)), [fitted(name, room, SMALL_SIZE) for name in names])
        panel.set_xlim(-0.5, len(names) - 0.5)
    panel.set_xlabel(fitted(over, canvas.inside - 0.6, lines=1))
    panel.axhline(0, color=MUTED, linewidth=0.8, zorder=1.8)
    panel.grid(axis="y")
    same_scale([panel])
    return canvas.figure


def _band(
    panel: Axes, points: pd.DataFrame, name: str, look: Look, *, drawn: bool, joined: bool
) -> None:
    groups = points["x"].to_numpy()
    if drawn:
        # Thousands of dots are drawn small, and as one image in a vector file.
        many = len(points) > _MOST_SEPARATE_DOTS
        dots = {"ms": 1 if many else 3.5, "alpha": 0.1 if many else 0.45, "rasterized": many}
        panel.plot(points["x"], points["y"], look.marker, color=look.colour)[0].update(dots)
        bins = int(np.clip(points["x"].nunique() // _DRAWS_PER_BIN, 2, _MOST_BINS))
        groups = np.ceil(points["x"].rank(pct=True).to_numpy() * bins)
    grouped = points.groupby(groups)
    x, y = grouped["x"].median(), grouped["y"]
    if not joined:
        panel.vlines(x, y.min(), y.max(), color=look.colour, alpha=0.3, linewidth=14)
    elif not drawn:
        panel.fill_between(x, y.min(), y.max(), color=look.colour, alpha=0.2, linewidth=0)
    panel.plot(x, y.median(), look.marker + look.line * joined, color=look.colour, label=name)


def _fans(
    sweep: xr.Dataset, values: xr.DataArray, title: str, subtitle: str, width: float
) -> Figure:
    values, looks = _series(sweep, up_to(values, last_year(sweep)))
    shading = " The median, the middle half of the points (dark), and all of them (light)."
    canvas = Canvas(title, subtitle + shading, width)
    panels, years = time_panels(canvas, list(looks)), years_of(values)
    for panel, paths, (name, look) in zip(panels, values, looks.items(), strict=True):
        table = pd.DataFrame(paths.transpose(..., "year").values.reshape(-1, years.size))
        lowest, low, median, high, highest = table.quantile([0, 0.25, 0.5, 0.75, 1]).to_numpy()
        panel.fill_between(years, lowest, highest, color=look.colour, alpha=0.16, linewidth=0)
        panel.fill_between(years, low, high, color=look.colour, alpha=0.28, linewidth=0)
        panel.plot(years, median, color=look.colour, label=name)
    same_scale(panels)
    return canvas.figure


@styled
def sweep_ranking(
    sweep: xr.Dataset,
    variable: str = "welfare_long_run",
    *,
    region: str | None = None,
    width: float = WIDTH,
) -> Figure:
    """The inputs of a sweep, by the share of a result's variance that each explains alone.

    Args:
        sweep: What `sweep` returns.
        variable: A common variable that is not a path.
        region: Whose. By default home's.
        width: In inches.
    """
    reading.require(sweep, "plots.sweep_ranking", "sweep")
    region = reading.region_of(sweep, region)
    ranked = [str(name) for name in sweep.data_vars if f"{name}_importance" in sweep]
    if variable not in ranked:
        raise unknown("ranked variable", variable, ranked)
    shares = 100 * reading.in_region(sweep[f"{variable}_importance"], region)
    reading.require_values(shares.rename(variable), sweep, region)
    shares, looks = _series(sweep, along(shares, "input"))
    # An outcome that no input moves has no variance to share out.
    moved = (shares > 0).any("input").values
    if moved.any():
        shares = shares[moved]
        looks = {name: looks[name] for name, kept in zip(looks, moved, strict=True) if kept}
    shares = shares.sortby(-shares.mean(shares.dims[:1]))
    canvas = Canvas(
        f"What matters for {place(region)} according to {in_prose(sweep)}",
        f"{reading.name_of(sweep[variable])}: percent of its variance over the sweep that each "
        "input explains alone."
        + " Results that no input moves are left out."
        * bool(0 < moved.mean() < 1),
        width,
        looks,
    )
    frame = row_panels(canvas, [("", labels(shares, "input"))], lollipop_height(len(looks)))
    lollipops(frame, frame.panels[0], shares, looks, scale=[99.9])
    return canvas.figure
