"""The tables of one model's result."""

from collections.abc import Iterator

import xarray as xr

from brexitlab.present import answer, key, names, who_pays
from brexitlab.present.compared import Compared
from brexitlab.present.selections import with_dimension
from brexitlab.present.sheet import Detailed, Heading, Row, Sheet, figure, with_notes
from brexitlab.present.wording import place, region_title, with_label
from brexitlab.results import notes_of
from brexitlab.results.common import PERCENT, SOLUTION

_MOST_REGIONS_IN_FULL = 3
_WELFARE_SPLIT = {
    "terms_of_trade_long_run": "Terms of trade",
    "volume_of_trade_long_run": "Volume of trade",
    "real_trade_costs_long_run": "Real trade costs",
    "welfare_remainder_long_run": "Remainder",
}
_TRADE = (
    "exports_to_partner_long_run",
    "imports_from_partner_long_run",
    "exports_long_run",
    "imports_long_run",
    "net_exports_long_run",
)
_NOMINAL = ("wage_long_run", "consumer_price_long_run")
# Half of the last digit that is printed.
_ROUNDS_TO_ZERO = 0.0005


def result(dataset: xr.Dataset, everything: bool) -> list[Sheet]:
    """What one model reports by outcome, and who gains and loses."""
    if "region" not in dataset.dims:
        dataset = with_dimension(dataset, "region")
    compared = Compared(dataset)
    findings = dataset[_with_dims(dataset, "outcome", "region")].to_dataarray()
    known = names.labels(findings.dropna("region", how="all"), "region")
    in_full = everything and len(known) <= _MOST_REGIONS_IN_FULL
    regions = known if in_full else [compared.region] if compared.region in known else known[:1]

    rows = [row for region in regions for row in _region(compared, region, everything)]
    expected = list(_expected(compared, regions, everything))
    [(label, model)] = compared.names.items()
    sheets = [
        Sheet(
            f"{names.scenario_title(compared.scenario)} in {model.in_prose}"
            + f" ({label})" * (model.title != label),
            ("", *names.outcome_titles(dataset).values()),
            rows,
            key.units(compared, rows),
            lead=answer.lead(compared, everything),
            key=key.models(compared) | key.terms(compared, [*rows, *expected]) | key.data(dataset),
        )
    ]
    if expected:
        header = ("", *(Detailed(region_title(region), region) for region in regions))
        sheets.append(Sheet("Before the outcome is known", header, expected))
    if len(known) > len(regions) and "welfare_long_run" in dataset:
        sheets.append(_league(dataset))
    return with_notes([*sheets, *_sectors(compared, everything)], notes_of(dataset), everything)


def _with_dims(dataset: xr.Dataset, *dims: str) -> list[str]:
    """The findings that have just these dimensions: not the solution, nor the calibration."""
    return [
        str(name)
        for name, values in dataset.data_vars.items()
        if set(values.dims) == set(dims)
        and not str(name).startswith((SOLUTION, "baseline_", "calibrated_", "probability"))
    ]


def _region(compared: Compared, region: str, everything: bool) -> Iterator[Row]:
    """One region's findings, in groups. In short, those that do not move are left out."""
    dataset, partner = compared.dataset, place(compared.scenario.partner)
    here, found = dataset.sel(region=region), _with_dims(dataset, "outcome", "region")
    if region == compared.scenario.home:
        found += [name for name in _with_dims(dataset, "outcome") if everything or name in _TRADE]
    groups = {
        "the parts of long-run welfare": _WELFARE_SPLIT,
        "trade": _TRADE,
        "in units of the numeraire": _NOMINAL if dataset.attrs.get("model") == "gvc" else (),
    }
    grouped = {name for some in groups.values() for name in some}
    title = region_title(region)
    for heading, some in [
        (with_label(title, region), [name for name in found if name not in grouped]),
        *((f"{title}: {heading}", some) for heading, some in groups.items()),
    ]:
        shown = [here[name] for name in some if name in found and _is_shown(here[name], everything)]
        if shown:
            yield Heading(heading)
            yield from ((_title(v).replace("the partner", partner), *_cells(v)) for v in shown)


def _is_shown(values: xr.DataArray, everything: bool) -> bool:
    always = everything or values.name in ("welfare_long_run", *_WELFARE_SPLIT)
    return bool((values.notnull() if always else abs(values) >= _ROUNDS_TO_ZERO).any())


def _expected(compared: Compared, regions: list[str], everything: bool) -> Iterator[Row]:
    """What does not depend on the outcome: a heading, and a row for each point of view."""
    shown = compared.dataset.sel(region=regions)
    by_vantage = _with_dims(shown, "as_of", "region") * (everything or compared.is_uncertain)
    for name in by_vantage + _with_dims(shown, "region"):
        values = shown[name]
        if not _is_shown(values, everything):
            continue
        yield Heading(_title(values))
        if "as_of" not in values.dims:
            yield ("on the news", *_cells(values))
            continue
        for label, title in names.vantage_titles(shown).items():
            yield (title, *_cells(values.sel(as_of=label)))


def _title(values: xr.DataArray) -> str:
    if values.name in _WELFARE_SPLIT:
        return _WELFARE_SPLIT[str(values.name)]
    title, units = values.attrs.get("long_name", values.name), values.attrs.get("units", PERCENT)
    return str(title) if units in (PERCENT, "1") else f"{title} ({units})"


def _cells(values: xr.DataArray) -> list[str]:
    if not values.attrs.get("units", PERCENT).startswith(PERCENT):
        return [figure(number, 0 if abs(values).max() >= 100 else 2) for number in values.values]
    decimals = 4 if str(values.name).startswith("uncertainty") else 3
    return [figure(number, decimals) for number in values.values]


def _league(dataset: xr.Dataset) -> Sheet:
    """Every region, from the largest loss to the largest gain."""
    welfare, scenario = dataset["welfare_long_run"], names.scenario_in(dataset)
    ranked = welfare.sortby(welfare.sum("outcome")).transpose("region", "outcome")
    rows = list(map(who_pays.region_row, names.labels(ranked, "region"), ranked))
    header = ("", *(names.state_title(scenario, o) for o in names.labels(ranked, "outcome")))
    return Sheet("Who pays: countries", header, rows, "Long-run welfare, percent change.")


def _sectors(compared: Compared, everything: bool) -> Iterator[Sheet]:
    """Home's sectors, where the model has any. Value added is in the numeraire, so comes second."""
    dataset, home = compared.dataset, compared.scenario.home
    if home not in compared.regions or "sector" not in dataset.dims:
        return
    here = dataset.sel(region=home)
    sizes = here.get("baseline_value_added")
    found = [name for name in ("output_long_run", "value_added_long_run") if name in here]
    for name in found[: None if everything else 1]:
        title, what = f"Who pays: sectors of {place(home)}", _title(here[name])
        yield from who_pays.sectors(dataset, here[name], sizes, title, what, everything)
