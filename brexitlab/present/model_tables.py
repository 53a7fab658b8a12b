"""The tables of one model's result, and of a comparison."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from brexitlab.present.sheet import MISSING, Heading, Sheet, figure
from brexitlab.results import COMMON_VARIABLES, notes_of, scenario_of
from brexitlab.results.common import PERCENT, SOLUTION
from brexitlab.scenario import Scenario

Row = Sequence[str] | Heading

_HEADLINES = (
    "welfare_long_run",
    "welfare_realised",
    "welfare_expected",
    "uncertainty_realised",
    "uncertainty_expected",
    "gdp_long_run",
)
_MOST_REGIONS_IN_FULL = 3
_MOST_SECTORS_LISTED = 5


def comparison(dataset: xr.Dataset) -> list[Sheet]:
    """Models in columns, for the home region, and the partner's long-run welfare."""
    scenario = scenario_of(dataset)
    regions = np.atleast_1d(dataset["region"].values).tolist()
    region = scenario.home if scenario.home in regions else regions[0]
    home = dataset.sel(region=region) if "region" in dataset.dims else dataset
    rows = [row for name in _HEADLINES if name in home for row in _block(home, name, "model")]
    if scenario.partner in set(regions) - {region} and "welfare_long_run" in dataset:
        partner = dataset.sel(region=scenario.partner)
        rows += _block(
            partner, "welfare_long_run", "model", f"{scenario.partner} welfare, long run"
        )
    return [
        Sheet(
            f"{scenario.name}: effects on {region}",
            ("", *map(str, dataset["model"].values)),
            rows,
            _units(scenario, rows),
            notes_of(dataset),
        )
    ]


def result(dataset: xr.Dataset) -> list[Sheet]:
    """All that one model reports by outcome, and who gains and loses if it has many regions."""
    scenario = scenario_of(dataset)
    if "region" not in dataset.dims:
        dataset = with_dimension(dataset, "region")
    by_outcome = _with_dims(dataset, "outcome", "region")
    known = dataset[by_outcome].to_dataarray().notnull().any(["variable", "outcome"])
    regions = dataset["region"].values[known.values].tolist()
    many = len(regions) > _MOST_REGIONS_IN_FULL
    if many:
        regions = [scenario.home if scenario.home in regions else regions[0]]

    rows: list[Row] = []
    expected: list[Row] = []
    for region in regions:
        here = dataset.sel(region=region)
        rows.append(Heading(region))
        rows += [(_title(here[n]), *_cells(here[n])) for n in by_outcome if here[n].notnull().any()]
    shown = dataset.sel(region=regions)
    for name in _with_dims(shown, "as_of", "region") + _with_dims(shown, "region"):
        expected += _block(shown, name, "region")

    outcomes = [_row_label(dataset, "outcome", label) for label in dataset["outcome"].values]
    title = f"{scenario.name} in {dataset.attrs.get('model')}"
    sheets = [Sheet(title, ("", *outcomes), rows, _units(scenario, rows))]
    if expected:
        sheets.append(Sheet("Before the outcome is known", ("", *regions), expected))
    if many and "welfare_long_run" in dataset:
        sheets.append(_league(dataset["welfare_long_run"]))
    sheets += _sectors(dataset, scenario.home)
    return [*sheets[:-1], replace(sheets[-1], notes=notes_of(dataset))]


def _with_dims(dataset: xr.Dataset, *dims: str) -> list[Hashable]:
    """The findings that have just these dimensions: not the solution, nor the calibration."""
    return [
        name
        for name, values in dataset.data_vars.items()
        if set(values.dims) == set(dims)
        and not str(name).startswith((SOLUTION, "baseline_", "calibrated_"))
    ]


def with_dimension(dataset: xr.Dataset, dim: str) -> xr.Dataset:
    """A dataset with a selected label as a dimension again, on the variables that had it."""
    had_it = {
        name: values.expand_dims(dim)
        for name, values in dataset.data_vars.items()
        if dim == "model" or name not in COMMON_VARIABLES or dim in COMMON_VARIABLES[str(name)].dims
    }
    return dataset.drop_vars(dim).assign(had_it)


def _units(scenario: Scenario, rows: Sequence[Row]) -> str:
    missing = any(MISSING in row[1:] for row in rows if not isinstance(row, Heading))
    return (
        f"Percent change from the '{scenario.start}' steady state; negative is a loss. "
        "Welfare is in consumption equivalents. In brackets: probability at the announcement."
        + (f" {MISSING}: not in the model." if missing else "")
    )


def _block(dataset: xr.Dataset, name: Hashable, across: str, title: str = "") -> Iterator[Row]:
    """One variable: a heading, and a row for each outcome or point of view."""
    values = dataset[name]
    if values.isnull().all():
        return
    yield Heading(title or _title(values))
    down = next((dim for dim in values.dims if dim != across), None)
    if down is None:
        yield ("on the news", *_cells(values))
        return
    for label in values[down].values.tolist():
        yield (_row_label(dataset, str(down), label), *_cells(values.sel({down: label})))


def _title(values: xr.DataArray) -> str:
    title, units = values.attrs.get("long_name", values.name), values.attrs.get("units", PERCENT)
    return str(title) if units in (PERCENT, "1") else f"{title} ({units})"


def _cells(values: xr.DataArray) -> list[str]:
    if not values.attrs.get("units", PERCENT).startswith(PERCENT):
        return [figure(number, 0 if abs(values).max() >= 100 else 2) for number in values.values]
    decimals = 4 if str(values.name).startswith("uncertainty") else 3
    return [figure(number, decimals) for number in values.values]


def _row_label(dataset: xr.Dataset, dim: str, label: str) -> str:
    if dim == "as_of":
        return f"as of {label}"
    if "probability" not in dataset:
        return label
    chance = dataset["probability"].sel(outcome=label).max().item()
    return f"{label} ({100 * chance:.3g}%)"


def _league(welfare: xr.DataArray) -> Sheet:
    """Every region, from the largest loss to the largest gain."""
    ranked = welfare.sortby(welfare.sum("outcome")).transpose("region", "outcome")
    rows = [
        (str(region), *map(figure, numbers))
        for region, numbers in zip(ranked["region"].values, ranked.values, strict=True)
    ]
    header = ("", *map(str, ranked["outcome"].values))
    return Sheet("Who loses and who gains", header, rows, "Long-run welfare, percent change.")


def _sectors(dataset: xr.Dataset, home: str) -> list[Sheet]:
    """The home sectors whose value added falls and rises most, where the model has sectors."""
    if "value_added_long_run" not in dataset or home not in dataset["region"]:
        return []
    change = dataset["value_added_long_run"].sel(region=home).dropna("sector", how="all")
    ranked = change.sortby(change.sum("outcome")).transpose("sector", "outcome")
    rows: list[Row] = [
        (str(sector), *map(figure, numbers))
        for sector, numbers in zip(ranked["sector"].values, ranked.values, strict=True)
    ]
    if len(rows) > 2 * _MOST_SECTORS_LISTED:
        rows = [
            Heading("Lose most"),
            *rows[:_MOST_SECTORS_LISTED],
            Heading("Lose least, or gain"),
            *rows[-_MOST_SECTORS_LISTED:],
        ]
    header = ("", *map(str, ranked["outcome"].values))
    units = f"{change.attrs.get('long_name', 'Value added')}, percent change."
    return [Sheet(f"Sectors of {home}", header, rows, units)]
