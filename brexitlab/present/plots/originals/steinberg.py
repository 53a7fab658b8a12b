"""Steinberg's Figures 3 to 8: paths under uncertainty, and in dots under foresight."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import xarray as xr
from matplotlib.figure import Figure

from brexitlab.errors import InputError
from brexitlab.present.plots import reading
from brexitlab.present.plots.curves import (
    FORESEEN,
    Chart,
    Curve,
    draw_charts,
    up_to,
    with_foresight,
)
from brexitlab.present.plots.originals.request import Request
from brexitlab.present.plots.style import Look, spare_looks
from brexitlab.present.plots.transitions import last_year
from brexitlab.results import scenario_of
from brexitlab.studies.comparison import run
from brexitlab.tables import Table


class Experiment(NamedTuple):
    """A figure's scenarios, each with a name for its line, and the outcomes that it follows."""

    scenarios: Mapping[str, str]
    outcomes: Sequence[str]


class History(NamedTuple):
    """One line in every panel."""

    label: str
    look: Look
    result: xr.Dataset


# A panel's title, its variable, and the labels that pick one path of it.
Panels = Mapping[str, tuple[str, Mapping[str, str]]]

BREXIT = Experiment({"steinberg2017": ""}, ("soft", "hard"))
REFORM = Experiment(
    {
        "steinberg2017_reform1": "could be cancelled in 2019",
        "steinberg2017_reform2": "could be cancelled in 2022",
        "steinberg2017_reform3": "in any year to 2019",
        "steinberg2017_reform4": "in any year to 2022",
    },
    ("reform",),
)


def economy(experiment: Experiment, request: Request) -> Figure:
    """Home's aggregates."""
    histories = _histories(experiment, request)
    home = {"region": scenario_of(histories[0].result).home}
    panels = {
        "Real GDP": ("gdp", home),
        "Consumption": ("consumption", home),
        "Investment": ("investment", home),
        "Net exports (points of GDP)": ("net_exports", home),
    }
    return _draw(request, histories, panels)


def trade(experiment: Experiment, counterpart: int, request: Request) -> Figure:
    """Home's trade with the second region (the partner) or the third (the rest of the world)."""
    histories = _histories(experiment, request)
    regions = reading.labels(histories[0].result, "exporter")
    if counterpart >= len(regions):
        raise InputError("This result has no rest of the world to trade with.")
    home, other = regions[0], regions[counterpart]
    outward, inward = {"exporter": home, "importer": other}, {"exporter": other, "importer": home}
    pair = {"region": home, "counterpart": other}
    panels = {
        f"Exports to {other}": ("bilateral_volume", outward),
        f"Imports from {other}": ("bilateral_volume", inward),
        "Balance (points of GDP)": ("bilateral_net_exports", pair),
        f"{home} firms exporting": ("export_participation", outward),
        f"{other} firms exporting": ("export_participation", inward),
        "Real depreciation": ("real_exchange_rate", pair),
    }
    return _draw(request, histories, panels)


@lru_cache(maxsize=1 + len(REFORM.scenarios))
def _solved(scenario: str, table: Table | None) -> xr.Dataset:
    """Kept, because three figures are drawn from each solution."""
    return run("trade_dsge", scenario, table=table)


def _histories(experiment: Experiment, request: Request) -> list[History]:
    given = request.result_of("trade_dsge")
    if given is None and len(experiment.scenarios) > 1:
        looks = spare_looks(experiment.scenarios.values())
        return [
            History(label, looks[label], result.sel(outcome=experiment.outcomes[0]))
            for scenario, label in experiment.scenarios.items()
            for result in [_solved(scenario, request.table)]
        ]
    if given is None:
        given = _solved(next(iter(experiment.scenarios)), request.table)
    known, looks = reading.labels(given, "outcome"), reading.looks_of_outcomes(given)
    outcomes = experiment.outcomes if set(experiment.outcomes) <= set(known) else known
    return [
        History(name, looks[name], given.sel(outcome=name) if "outcome" in given.dims else given)
        for name in outcomes
    ]


def _draw(request: Request, histories: Sequence[History], panels: Panels) -> Figure:
    first = histories[0].result
    needed = {name + end for name, _ in panels.values() for end in ("", "_foresight")}
    reading.require(first, "plots.paper_figure", "result", variables=sorted(needed))
    until = max(last_year(history.result) for history in histories)
    charts: list[Chart] = []
    for title, (name, where) in panels.items():
        curves = []
        for label, look, result in histories:
            path, foreseen = (
                up_to(result[name + end].sel(where), until) for end in ("", "_foresight")
            )
            curves += with_foresight(Curve(label, look, path), foreseen)
        charts.append((title, curves))
    legend = {history.label: history.look for history in histories} | FORESEEN
    start = scenario_of(first).start
    return draw_charts(
        request.canvas(f"Percent change from the ‘{start}’ steady state.", legend), charts
    )
