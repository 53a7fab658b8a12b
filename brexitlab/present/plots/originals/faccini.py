"""Faccini and Palombo's figures: quarterly paths of the firm model in several experiments."""

from collections.abc import Mapping
from functools import lru_cache

import xarray as xr
from matplotlib.figure import Figure

from brexitlab.firms import Firms
from brexitlab.present.plots import reading
from brexitlab.present.plots.curves import Chart, Curve, draw_charts, up_to
from brexitlab.present.plots.originals.request import Request
from brexitlab.present.plots.style import INK, Look, model_looks, spare_looks
from brexitlab.results import parameters_of, scenario_of
from brexitlab.scenario import Scenario, load_scenario, parse_scenario
from brexitlab.scenario.dates import first_quarter, quarter_label

_PANELS = {
    "gdp_quarterly": "Real GDP",
    "hours_quarterly": "Hours worked",
    "capital_quarterly": "Capital",
    "investment_quarterly": "Investment",
    "inaction_quarterly": "Inactive firms (points)",
    "tfp_quarterly": "Productivity (TFP)",
}
# Years drawn after that of the vote: the data's span in 2020, and the whole transition in 2019.
_TO_THE_END_OF_THE_DATA = 2
_TO_THE_NEW_STEADY_STATE = 14
# Broad and pale, so that the baseline still shows where other experiments lie on top of it.
_UNDERLAY = Look("#8fd4c1", width=8.0)


def referendum(request: Request) -> Figure:
    """Output and its inputs while the negotiation lasts."""
    _, _, paths = _baseline(request, "2020")
    return _draw(request, {"firms": _waiting(paths)}, _TO_THE_END_OF_THE_DATA, panels=3)


def channels(request: Request) -> Figure:
    """The same, with one feature of the news changed at a time."""
    model, _, paths = _baseline(request, "2020")
    changed = {
        "no expected loss": "faccini2020_no_first_moment",
        "no spread of outcomes": "faccini2020_no_second_moment",
        "no tilt by productivity": "faccini2020_no_tilt",
        "a wait of one year": "faccini2020_short",
    }
    runs = {"baseline": paths} | {
        label: _solved(model, load_scenario(name)) for label, name in changed.items()
    }
    return _draw(request, {k: _waiting(run) for k, run in runs.items()}, _TO_THE_END_OF_THE_DATA)


def false_alarm(request: Request) -> Figure:
    """The history in which nothing changes in the end."""
    _, _, paths = _baseline(request, "2019")
    return _draw(request, {"firms": _along(paths, "remain")})


def timing(request: Request) -> Figure:
    """The same history without frictions, and with a wait expected to be twice as long."""
    model, scenario, paths = _baseline(request, "2019")
    runs = {
        "baseline": paths,
        "no fixed cost of adjusting": _solved(model.replace(fixed_cost=0), scenario),
        "nor any loss on resale": _solved(model.replace(fixed_cost=0, irreversibility=0), scenario),
        "half the hazard of Brexit": _solved(model, load_scenario("faccini2019_half_hazard")),
    }
    return _draw(request, {label: _along(run, "remain") for label, run in runs.items()})


def own_fate(request: Request) -> Figure:
    """The same history when each firm learns at the vote whether it would win or lose."""
    model, scenario, paths = _baseline(request, "2019")
    told = _solved(model.replace(groups_known=True), scenario)
    runs = {"baseline": paths, "firms learn their group at the vote": told}
    return _draw(request, {label: _along(run, "remain") for label, run in runs.items()})


def brexit(outcome: str, request: Request) -> Figure:
    """One kind of Brexit, and the same when its date, its kind and each firm's fate are known."""
    model, scenario, paths = _baseline(request, "2019")
    uncertain = _along(paths, outcome)
    foreseen = _along(
        _solved(model.replace(groups_known=True), scenario.foreseen(outcome)), outcome
    )
    looks = [reading.looks_of_outcomes(paths)[outcome], Look(INK, line=":")]
    return _draw(request, {outcome: uncertain, "known from the start": foreseen}, looks=looks)


def _baseline(request: Request, variant: str) -> tuple[Firms, Scenario, xr.Dataset]:
    if (given := request.result_of("firms")) is None:
        model, scenario = Firms(variant=variant), load_scenario(f"faccini{variant}")
        return model, scenario, _solved(model, scenario)
    reading.require(given, "plots.paper_figure", "result", variables=_PANELS)
    return Firms(**parameters_of(given)), scenario_of(given), given[list(_PANELS)]


def _solved(model: Firms, scenario: Scenario) -> xr.Dataset:
    return _quarterly_paths(model.model_dump_json(), scenario.to_toml())


@lru_cache(maxsize=16)
def _quarterly_paths(parameters: str, scenario: str) -> xr.Dataset:
    """Kept, because most figures share their baseline."""
    result = Firms.model_validate_json(parameters).solve(parse_scenario(scenario, "the scenario"))
    return result[list(_PANELS)]


def _along(paths: xr.Dataset, outcome: str) -> xr.Dataset:
    """Home's paths in one history, from the quarter before the news."""
    reading.chosen_outcomes(paths, outcome)
    where = {"outcome": outcome, "region": scenario_of(paths).home}
    history = paths.sel({dim: label for dim, label in where.items() if dim in paths.dims})
    quarters = reading.labels(history, "quarter")
    before = quarter_label(first_quarter(scenario_of(paths).announced) - 1)
    return history.reindex(quarter=[before, *quarters], fill_value=0.0)


def _waiting(paths: xr.Dataset) -> xr.Dataset:
    """The history in which the negotiation lasts longest. Until it ends, all histories agree."""
    calendar = scenario_of(paths).calendar(4)
    outcomes = reading.labels(paths, "outcome")
    return _along(paths, max(outcomes, key=lambda outcome: len(calendar.history(outcome))))


def _draw(
    request: Request,
    runs: Mapping[str, xr.Dataset],
    years: int = _TO_THE_NEW_STEADY_STATE,
    *,
    panels: int = len(_PANELS),
    looks: list[Look] | None = None,
) -> Figure:
    first, *others = runs
    baseline = _UNDERLAY if others else model_looks(["firms"])["firms"]
    looks = looks or [baseline, *spare_looks(others).values()]
    legend = dict(zip(runs, looks, strict=True))
    until = scenario_of(runs[first]).calendar().year(years)
    charts: list[Chart] = [
        (
            title,
            [Curve(label, legend[label], up_to(run[name], until)) for label, run in runs.items()],
        )
        for name, title in list(_PANELS.items())[:panels]
    ]
    units = "Percent change from the steady state before the vote, by quarter."
    return draw_charts(request.canvas(units, legend if others else None), charts)
