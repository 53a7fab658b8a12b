"""The tables of a comparison: the answer, models in columns, and who pays."""

from collections.abc import Iterator
from dataclasses import replace

import xarray as xr

from brexitlab.present import answer, key, names, who_pays
from brexitlab.present.compared import Compared
from brexitlab.present.sheet import Heading, Row, Sheet, figure, with_notes
from brexitlab.present.wording import NEGLIGIBLE, listed, place
from brexitlab.results import notes_of

_HEADLINES = {
    "welfare_long_run": "Welfare, long run",
    "gdp_volume_long_run": "GDP at baseline prices, long run",
    "gdp_long_run": f"{key.OWN_GDP}, long run",
    "exports_to_partner_long_run": "Exports to {partner}, long run",
    "imports_from_partner_long_run": "Imports from {partner}, long run",
    "welfare_realised": "Welfare, over the history",
    "welfare_expected": "Welfare, expected",
    "uncertainty_realised": "Effect of uncertainty, over the history",
    "uncertainty_expected": "Effect of uncertainty, expected",
}


def comparison(dataset: xr.Dataset, everything: bool) -> list[Sheet]:
    """Models in columns for the home region, and then for other countries and home's sectors."""
    compared = Compared(dataset)
    outcomes = compared.outcomes if everything else compared.moving
    sheets = [
        replace(headlines(compared, everything), lead=answer.lead(compared, everything)),
        *who_pays.countries(compared, outcomes),
        *who_pays.home_sectors(compared, outcomes, everything),
    ]
    return with_notes(sheets, notes_of(dataset), everything)


def headlines(compared: Compared, everything: bool) -> Sheet:
    """What each model says of home. In short: the long run, and what is expected at the news."""
    outcomes = compared.outcomes if everything else compared.moving
    shown = [name for name in _HEADLINES if compared.reporting(name)]
    if not everything:
        shown = [name for name in shown if _is_in_short(compared, name)]
    rows = [row for name in shown for row in _block(compared, name, outcomes, everything)]
    still = [compared.state(name) for name in compared.outcomes if name not in outcomes]
    left_out = f" Left out, for having no shock: {listed(still)}." if still else ""
    return Sheet(
        f"{names.scenario_title(compared.scenario)}: the effect on {place(compared.region)}",
        who_pays.model_columns(compared.dataset, compared.models),
        rows,
        key.units(compared, rows) + left_out,
        key=key.models(compared) | key.terms(compared, rows) | key.data(compared.dataset),
    )


def _is_in_short(compared: Compared, name: str) -> bool:
    if name == "gdp_long_run":
        return not compared.reporting("gdp_volume_long_run")
    if name.endswith("_expected"):
        return compared.is_uncertain and bool(
            abs(compared.home[name].isel(as_of=0)).max() >= NEGLIGIBLE
        )
    return name.endswith("_long_run") or not compared.reporting("welfare_long_run")


def _block(compared: Compared, name: str, outcomes: list[str], everything: bool) -> Iterator[Row]:
    """One variable: a heading, and a row for each outcome or point of view."""
    values = compared.home[name]
    yield Heading(_HEADLINES[name].format(partner=place(compared.scenario.partner)))
    if "as_of" in values.dims:
        down, titles = "as_of", names.vantage_titles(compared.dataset)
        labels = list(titles)[: None if everything else 1]
    else:
        down, titles, labels = "outcome", names.outcome_titles(compared.dataset), outcomes
    decimals = 4 if name.startswith("uncertainty") else 1 if "partner" in name else 3
    for label in labels:
        yield (titles[label], *(figure(v, decimals) for v in values.sel({down: label}).values))
