"""Siameh's Figures 2 and 4, on whichever table is at hand: his own, Eora26, cannot be shipped."""

import numpy as np
from matplotlib.figure import Figure

from brexitlab.errors import InputError
from brexitlab.gvc import aggregate_regions
from brexitlab.present.names import scenario_in, state_title
from brexitlab.present.plots import reading
from brexitlab.present.plots.originals.request import Request
from brexitlab.present.plots.rows import lollipop_height, lollipops, row_panels
from brexitlab.present.plots.style import spare_looks
from brexitlab.present.wording import region_title
from brexitlab.scenario import load_scenario
from brexitlab.studies.comparison import run
from brexitlab.tables import read_table
from brexitlab.tables.regions import find_regions

_SCENARIO = "siameh2022"
# The economies that his text names in describing Figure 4.
_DISCUSSED = ("GBR", "EU27", "USA", "CHN", "JPN", "KEN")


def shares(request: Request) -> Figure:
    """Each region's sales to final users and its value added, as shares of its output."""
    if request.result is not None:
        raise InputError("This figure describes a table, not a result. Give it with `table=`.")
    table = read_table(request.table)
    output, final, added = (
        values.reshape(len(table.regions), -1).sum(axis=1)
        for values in (table.output, table.final.sum(axis=1), table.value_added)
    )
    producing = np.flatnonzero(output > 0)
    order = producing[np.argsort(-final[producing] / output[producing])]
    canvas = request.canvas(
        f"Percent of gross output, in {table.name}. A low share of final use is a sign of being "
        "upstream, and a low share of value added of being downstream."
    )
    names = [region_title(table.regions[position]) for position in order]
    looks = spare_looks(["Final use", "Value added"])
    frame = row_panels(
        canvas, [(title, names) for title in looks], 0.19 if len(names) > 15 else 0.34
    )
    for panel, title, part in zip(frame.panels, looks, (final, added), strict=True):
        percents = 100 * part[order] / output[order]
        lollipops(frame, panel, [percents], {title: looks[title]}, np.append(percents, 99.9))
    return canvas.figure


def welfare(request: Request) -> Figure:
    """Long-run welfare of the economies that he discusses, in each trade regime."""
    result = request.result_of("gvc")
    if result is None:
        result = run("gvc", _SCENARIO, table=request.table)
    regions = reading.labels(result, "region")
    groups = {name: name for name in _DISCUSSED if find_regions(name, regions)}
    shown = (
        aggregate_regions(result, groups=groups) if len(groups) > 2 else aggregate_regions(result)
    )
    values = reading.along(shown["welfare_long_run"], "outcome", "region")
    reading.require_values(values, result)
    known = reading.looks_of_outcomes(result)
    looks = {outcome: known[outcome] for outcome in reading.labels(values, "outcome")}
    lacking = " Regimes that need a country which the table lacks are left out."
    canvas = request.canvas(
        f"Percent change in long-run welfare, on {result.attrs.get('table')}. His own figures rest "
        "on Eora26."
        + lacking
        * (request.result is None and len(looks) < len(load_scenario(_SCENARIO).outcomes)),
        {state_title(scenario_in(result), outcome): look for outcome, look in looks.items()},
    )
    frame = row_panels(
        canvas,
        [("", list(map(region_title, reading.labels(values, "region"))))],
        lollipop_height(len(looks)),
    )
    lollipops(frame, frame.panels[0], values, looks)
    return canvas.figure
