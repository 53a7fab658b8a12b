"""Models' own results as one comparison."""

import json
from collections.abc import Iterable, Mapping, Sequence

import xarray as xr

from brexitlab._notes import reworded
from brexitlab.errors import InputError, unknown
from brexitlab.gvc import aggregate_regions
from brexitlab.results import COMMON_VARIABLES, notes_of, scenario_of
from brexitlab.results.common import GDP_MEANS, reported_regions, stamp
from brexitlab.scenario import Scenario
from brexitlab.tables.regions import find_regions
from brexitlab.trade_costs import groups
from brexitlab.trade_dsge.reporting.regions import whole_groups

_TABLE_ATTRIBUTES = ("table", "table_checksum", "table_year", "table_citation")


def side_by_side(
    results: Mapping[str, xr.Dataset],
    scenario: Scenario,
    apart: Sequence[str] = (),
    notes: Iterable[str] = (),
) -> xr.Dataset:
    """The common variables along `model`, for the usual three regions and those named `apart`."""
    parts = [common_part(result, scenario, label, apart) for label, result in results.items()]
    # Labels keep the order in which they first appear. Years are those that every model reports.
    labels = {
        dim: list(dict.fromkeys(label for part in parts for label in part[dim].values.tolist()))
        for dim in ("outcome", "as_of")
    }
    spans = [set(part["year"].values.tolist()) for part in parts]
    labels["year"] = sorted(set.intersection(*spans) or set.union(*spans))
    comparison = xr.concat(
        [part.reindex(labels) for part in parts],
        xr.DataArray(list(results), dims="model", name="model"),
        join="exact",
    )
    meanings = [
        f"{name}: {meaning}"
        for name, meaning in GDP_MEANS.items()
        if any(result.attrs.get("model") == name for result in results.values())
    ]
    for name in ("gdp", "gdp_long_run") if meanings else ():
        comparison[name].attrs["long_name"] += f" ({'; '.join(meanings)})"
    comparison = comparison.assign(_home_sectors(results.values(), scenario, labels["outcome"]))
    tables = {
        r.attrs["table_checksum"]: r.attrs
        for r in results.values()
        if r.attrs.get("table_checksum")
    }
    comparison.attrs = {
        **stamp("comparison", [*notes, *attributed_notes(results.items())]),
        "scenario": scenario.to_toml(),
        "scenario_name": scenario.name,
        "parameters": _by_model(results, "parameters"),
        "recipe": _by_model(results, "recipe"),
        **{
            key: "; ".join(str(attrs.get(key, "")) for attrs in tables.values())
            for key in _TABLE_ATTRIBUTES
        },
        "solver_error": max(float(r.attrs.get("solver_error", 0)) for r in results.values()),
    }
    return comparison


def _home_sectors(
    results: Iterable[xr.Dataset], scenario: Scenario, outcomes: list[str]
) -> dict[str, xr.DataArray]:
    """Home's sectors in the first `gvc`, the one model that has the table's own."""
    for result in results:
        if result.attrs.get("model") == "gvc" and "baseline_output" in result:
            home = list(find_regions(scenario.home, result["region"].values.tolist()))
            own = result[["output_long_run", "baseline_output", "baseline_value_added"]]
            own = own.sel(region=home)
            output = own["output_long_run"].weighted(own["baseline_output"]).mean("region")
            value_added = own["baseline_value_added"].sum("region")
            return {
                "home_output_long_run": output.reindex(outcome=outcomes).assign_attrs(
                    long_name="Real output of home's sectors in gvc, long run", units="percent"
                ),
                "home_value_added_share": (value_added / value_added.sum()).assign_attrs(
                    long_name="Share of home's value added, baseline", units="1"
                ),
            }
    return {}


def common_part(
    result: xr.Dataset, scenario: Scenario, label: str, apart: Sequence[str] = ()
) -> xr.Dataset:
    """A result's common variables for whole groups and the regions `apart`; NaN where absent."""
    if result.attrs.get("model") == "gvc":
        regions = result["region"].values.tolist()
        shown = [name for name in apart if find_regions(name, regions)]
        result = aggregate_regions(
            result, groups.whole_groups(scenario, regions, shown) if shown else None
        )
    elif result.attrs.get("model") == "trade_dsge":
        result = whole_groups(result)
    present = [name for name in COMMON_VARIABLES if name in result]
    if not present:
        raise InputError(
            f"{label} reports none of the common variables, such as welfare_long_run. "
            "Build its result with brexitlab.build_result."
        )
    calendar = scenario.calendar()
    usual = {
        "outcome": list(calendar.outcomes),
        "as_of": [vantage.label for vantage in calendar.vantages],
        "year": list(calendar.years),
    }
    part = result[present].reset_coords(drop=True)
    if "probability" not in present:
        part = part.reindex(outcome=usual["outcome"]) if "outcome" in part.dims else part
        part["probability"] = xr.DataArray(calendar.probability, {"outcome": usual["outcome"]})
    part = part.assign_coords({dim: usual[dim] for dim in usual if dim not in part.coords})
    part = part.reindex(region=list(dict.fromkeys([*reported_regions(scenario), *apart])))
    for name, (dims, long_name, units) in COMMON_VARIABLES.items():
        if name not in part:
            part[name] = xr.DataArray(coords={dim: part[dim] for dim in dims}, dims=dims)
        elif set(part[name].dims) != set(dims):
            raise InputError(f"{label}: {name} has dimensions {part[name].dims}, but needs {dims}.")
        part[name] = part[name].transpose(*dims).assign_attrs(long_name=long_name, units=units)
    return part[list(COMMON_VARIABLES)]


def _by_model(results: Mapping[str, xr.Dataset], attribute: str) -> str:
    stored = {label: result.attrs.get(attribute, "{}") for label, result in results.items()}
    return json.dumps(
        {
            label: json.loads(text) if isinstance(text, str) else text
            for label, text in stored.items()
        },
        default=str,
    )


def attributed_notes(results: Iterable[tuple[str, xr.Dataset]]) -> list[str]:
    """Each note once, headed by the labels that it concerns unless it concerns them all."""
    everyone: set[str] = set()
    sources: dict[str, dict[str, None]] = {}
    for label, result in results:
        everyone.add(label)
        for note in notes_of(result):
            sources.setdefault(note, {})[label] = None
    return [
        note if len(labels) == len(everyone) else reworded(note, f"{', '.join(labels)}: {note}")
        for note, labels in sorted(sources.items(), key=lambda item: len(item[1]) < len(everyone))
    ]


def for_region(result: xr.Dataset, variable: str, region: str, *by: str) -> xr.DataArray:
    """A variable by region and one of the dimensions `by`, for a region or for home's groups."""
    model = str(result.attrs.get("model"))
    if variable in COMMON_VARIABLES and region not in result["region"]:
        result = common_part(result, scenario_of(result), model)
    choices = [name for name in result if any(set(result[name].dims) == {"region", d} for d in by)]
    if variable not in choices:
        raise unknown("variable", variable, choices, where=model)
    if region not in result["region"]:
        raise unknown("region", region, result["region"].values, where=model)
    return result[variable].sel(region=region, drop=True)
