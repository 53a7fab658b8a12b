"""The tables of value-chain measures."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace

import xarray as xr

from brexitlab.present.sheet import Heading, Sheet, figure
from brexitlab.results import notes_of, scenario_of
from brexitlab.tables.regions import find_regions, region_name

_Rows = list[tuple[str, ...] | Heading]

_STAGES = ("upstreamness", "downstreamness")
_REGIONS = (
    "In percent of gross exports: backward is foreign value added in own exports, and forward is "
    "own value added in others'. Position is 100 x (ln(1 + forward) - ln(1 + backward)), and is "
    "positive for a region that supplies the chains more than it draws on them. Upstreamness "
    "counts stages to final use, and downstreamness stages from value added."
)
_SECTORS = "Each sector over all regions: exports in percent of output, and the rest as above."
_TERMS = {
    "direct": "DAVAX",
    "sent on": "sent on",
    "returns": "REF",
    "foreign": "FVA",
    "counted twice": "twice",
    "in chains": "GVC",
}
_PARTS = (
    "In percent of gross exports, after Borin and Mancini. Own value added is absorbed by the "
    "importer (direct), crosses another border and stays abroad (sent on), or returns. With "
    "foreign value added and what is counted twice, that makes 100. All but the first is in chains."
)
_MOST_SHOWN = 8


def measures(dataset: xr.Dataset) -> list[Sheet]:
    """Where regions and sectors stand in value chains, and their changes if there was a shock."""
    if "region" not in dataset.dims:
        dataset = dataset.expand_dims("region")
    names = json.loads(dataset.attrs.get("sector_names", "{}"))

    def name(sector: str) -> str:
        return str(names.get(sector, sector))

    sheets = _before_and_after(dataset, "Value chains", _by_region(dataset), _REGIONS, region_name)
    if "sector" in dataset.dims:
        sectors = _by_sector(dataset)
        sheets += _before_and_after(dataset, "Sectors", sectors, _SECTORS, name)[:1]
    if "bilateral_term" in dataset.dims:
        terms = dataset["bilateral_decomposition"]
        flows = {"sector", "importer"} & {*terms.dims}
        parts = _parts(terms.sum(flows))
        sheets += _before_and_after(dataset, "What exports hold", parts, _PARTS, region_name)
        sheets += _home_exports(dataset, name) if len(flows) == 2 and "state" in terms.dims else []
    credit = [f"Table: {cited}." for cited in [dataset.attrs.get("table_citation")] if cited]
    return [*sheets[:-1], replace(sheets[-1], notes=[*notes_of(dataset), *credit])]


def _columns(columns: Mapping[str, xr.DataArray]) -> xr.DataArray:
    return xr.Dataset(columns).to_dataarray("column")


def _by_region(dataset: xr.Dataset) -> xr.DataArray:
    return _columns(
        {side: 100 * dataset[f"{side}_participation"] for side in ("backward", "forward")}
        | {"position": 100 * dataset["position"]}
        | {name: dataset[f"mean_{name}"] for name in _STAGES}
    )


def _by_sector(dataset: xr.Dataset) -> xr.DataArray:
    output, exports = dataset["output"].clip(min=0), dataset["gross_exports"].sum("region")
    content = dataset["value_added_in_exports"]
    foreign = content.where(content["origin"] != content["region"], 0)
    foreign = foreign.sum([dim for dim in content.dims if dim not in ("sector", "state")])
    return _columns(
        {"exports": _percent(exports, output.sum("region")), "backward": _percent(foreign, exports)}
        | {name: dataset[name].weighted(output).mean("region") for name in _STAGES}
    )


def _percent(part: xr.DataArray, whole: xr.DataArray) -> xr.DataArray:
    return 100 * part / whole.where(whole != 0)


def _parts(terms: xr.DataArray) -> xr.DataArray:
    term = terms.to_dataset("bilateral_term")
    term["sent on"], term["twice"] = term["VAX"] - term["DAVAX"], term["DDC"] + term["FDC"]
    return _columns({label: _percent(term[name], term["EXGR"]) for label, name in _TERMS.items()})


def _start(dataset: xr.Dataset) -> str:
    states, start = dataset["state"].to_numpy().tolist(), scenario_of(dataset).start
    return str(start if start in states else states[0])


def _before_and_after(
    dataset: xr.Dataset, subject: str, values: xr.DataArray, units: str, name: Callable[[str], str]
) -> list[Sheet]:
    """The levels, and if there are states, a second sheet of the changes in each."""
    title, header = f"{subject} in {dataset.attrs.get('table')}", ("", *values["column"].values)
    if "state" not in values.dims:
        return [Sheet(title, header, _rows(values, name), units)]
    before = values.sel(state=_start(dataset))
    sheets = [Sheet(f"{title}, before the shock", header, _rows(before, name), units)]
    if changes := _by_state(dataset, values - before, lambda change: _rows(change, name, more=1)):
        units = "In percentage points" + " and stages" * (_STAGES[0] in header)
        title = f"{subject}: changes under {scenario_of(dataset).name}"
        sheets.append(Sheet(title, header, changes, f"{units}. Other states show none."))
    return sheets


def _by_state(
    dataset: xr.Dataset, changes: xr.DataArray, rows: Callable[[xr.DataArray], _Rows]
) -> _Rows:
    states, found = scenario_of(dataset).states, _Rows()
    for state in changes["state"].to_numpy().tolist():
        if (change := changes.sel(state=state)).fillna(0).any():
            found += [Heading(states[state].title or state), *rows(change)]
    return found


def _home_exports(dataset: xr.Dataset, sector_name: Callable[[str], str]) -> list[Sheet]:
    """How the shock changes home's largest flows, by importer and by sector."""
    home = find_regions(scenario_of(dataset).home, dataset["region"].to_numpy().tolist())
    if not home:
        return []
    shown = {"exports": "EXGR", "own value added": "DVA", "direct": "DAVAX", "in chains": "GVC"}
    terms = dataset["bilateral_decomposition"].sel(region=list(home)).sum("region")
    terms = _columns({label: terms.sel(bilateral_term=t, drop=True) for label, t in shown.items()})

    def sheet(dim: str, other: str, name: Callable[[str], str]) -> Sheet:
        flows = terms.sum(other)
        size = flows.sel(state=_start(dataset), column="exports", drop=True)
        largest = size.sortby(-size)[: min(_MOST_SHOWN, int((size > 0).sum()))]
        flows = flows.sel({dim: largest[dim]})
        before = flows.sel(state=_start(dataset), drop=True)
        rows = _by_state(dataset, _percent(flows - before, before), lambda c: _rows(c, name))
        title = f"{region_name(home[0])}: largest exports, by {dim}"
        return Sheet(title, ("", *shown), rows, "Percent changes in value, at the new prices.")

    by_sector = sheet("sector", "importer", sector_name)
    return [found for found in (sheet("importer", "sector", region_name), by_sector) if found.rows]


def _rows(values: xr.DataArray, name: Callable[[str], str], more: int = 0) -> _Rows:
    """Percentages to one decimal and stages to two, or `more`."""
    frame = values.transpose(..., "column").to_pandas()
    decimals = [1 + more + (column in _STAGES) for column in values["column"].values]
    return [
        (name(str(label)), *map(figure, numbers, decimals))
        for label, numbers in zip(frame.index, frame.to_numpy(), strict=True)
    ]
