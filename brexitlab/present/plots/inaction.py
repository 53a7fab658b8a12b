"""The band of capital within which a firm neither buys nor sells."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, StrMethodFormatter

from brexitlab.errors import unknown
from brexitlab.present.names import scenario_in, state_title
from brexitlab.present.plots import reading
from brexitlab.present.plots.canvas import WIDTH, Canvas
from brexitlab.present.plots.lettering import fitted
from brexitlab.present.plots.reading import Names, along, labels
from brexitlab.present.plots.style import (
    FAINT,
    INK,
    MUTED,
    SMALL_SIZE,
    Look,
    model_looks,
    outcome_looks,
    styled,
)
from brexitlab.results import scenario_of

_EDGES = ("invest_up_to", "disinvest_down_to")
_KEYS = {
    "firms below buy up to here": Look(INK),
    "firms above sell down to here": Look(INK, line="--"),
}
_MIDDLE_FIRMS = (0.05, 0.95)
_MOST_GROUPS_NAMED = 4


@styled
def inaction_bands(
    result: xr.Dataset, *, stages: Names | None = None, width: float = WIDTH
) -> Figure:
    """The inaction band by productivity, and how far each stage of the scenario moves it.

    Args:
        result: A result of `firms`, or `Firms().steady_state()` for the band alone.
        stages: The states to set against the baseline. By default all.
        width: In inches.
    """
    needed = [*_EDGES, "firm_distribution"]
    reading.require(result, "plots.inaction_bands", "result", "steady state", variables=needed)
    known = labels(result, "stage") if "stage" in result.dims else []
    asked = known if stages is None else reading.as_list(stages, "stage")
    for stage in asked:
        if stage not in known:
            raise unknown("stage", stage, known)
    later = [stage for stage in asked if stage != known[0]]
    looks = outcome_looks([*scenario_of(result).outcomes, *known[1:]]) if later else {}
    first = result[needed].isel(stage=0, missing_dims="ignore")
    heading = f"At {first['stage'].item()}" if "stage" in first.coords else "In the steady state"
    before = first[_EDGES[0]]
    if "group" in first.dims:
        present = labels(before.dropna("group", how="all"), "group") or labels(first, "group")
        first = first.sel(group=present[0], drop=True)
        heading += f", group {present[0]}" * (len(present) > 1)
        before = before.fillna(first[_EDGES[0]])  # groups that only the news brings about

    groups = " Where firms fare differently, each group has a line." * bool(later)
    canvas = Canvas(
        "Where firms neither invest nor disinvest",
        "Adjusting capital is costly, so a firm inside the grey band leaves it to wear out. "
        f"The green bars span nine in ten of the firms of each productivity.{groups}",
        width,
        _KEYS | {state_title(scenario_in(result), stage): looks[stage] for stage in later},
    )
    titles = [heading, "Shift of the lower edge"][: 1 + bool(later)]
    panels = canvas.panels(titles, canvas.columns_for(len(titles), 3.2), 3.2)
    _band(panels[0], first)
    if later:
        shifts = 100 * (result[_EDGES[0]].sel(stage=later) / before - 1)
        shifts = along(shifts, "stage", "group")
        _shifts(panels[1], shifts, looks)
        _name_groups(panels[1], shifts)
    for panel in panels:
        panel.set_xlabel("Productivity")
        panel.grid(axis="y")
    return canvas.figure


def _band(panel: Axes, stage: xr.Dataset) -> None:
    productivity, capital = stage["productivity"].values, stage["capital"].values
    lower, upper = (stage[edge].values for edge in _EDGES)
    # An edge that is missing lies beyond the grid of capital.
    bottom, top = np.nan_to_num(lower, nan=capital[0]), np.nan_to_num(upper, nan=capital[-1])
    panel.fill_between(productivity, bottom, top, color=FAINT, linewidth=0, zorder=0)
    for edge, (name, look) in zip((lower, upper), _KEYS.items(), strict=True):
        alone = "_" if productivity.size == 1 else ""
        panel.plot(productivity, edge, look.line + alone, color=INK, mew=2, ms=30, label=name)
    counted = stage["firm_distribution"].cumsum("capital")
    least, most = (
        capital[np.argmax((counted >= share * counted.max("capital")).values, axis=1)]
        for share in _MIDDLE_FIRMS
    )
    colour = model_looks(["firms"])["firms"].colour
    panel.vlines(productivity, least, most, color=colour, linewidth=4, alpha=0.8, zorder=1.9)
    panel.set(yscale="log", ylim=(capital[0], capital[-1]), ylabel="Capital (log scale)")
    wide = capital[-1] > 5 * capital[0]
    panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)) if wide else MaxNLocator(5))
    panel.yaxis.set_minor_locator(NullLocator())
    panel.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))


def _shifts(panel: Axes, shifts: xr.DataArray, looks: dict[str, Look]) -> None:
    panel.axhline(0, color=MUTED, linewidth=0.8)
    panel.set_ylabel("Percent change")
    for position, stage in enumerate(labels(shifts, "stage")):
        groups = shifts.sel(stage=stage).dropna("group", how="all")
        look, many = looks[stage], groups.sizes["group"] > _MOST_GROUPS_NAMED
        for group in groups:
            panel.plot(
                group["productivity"].values,
                group.values,
                color=look.colour,
                marker=look.marker,
                markevery=(min(position % 4, group.size - 1), 4),
                markersize=4 if many else 6,
                linewidth=0.7 if many else 1.8,
                label=stage,
            )


def _name_groups(panel: Axes, shifts: xr.DataArray) -> None:
    """Write each group's name at the end of its lines, if groups are few enough to be named."""
    ends = shifts.isel(productivity=-1).mean("stage").dropna("group")
    if not 1 < ends.size <= _MOST_GROUPS_NAMED:
        return
    for name, end in zip(labels(ends, "group"), ends.values, strict=True):
        where = panel.get_yaxis_transform()
        panel.text(
            1, end, fitted(name, 0.8, SMALL_SIZE), transform=where, va="center", size=SMALL_SIZE
        )
