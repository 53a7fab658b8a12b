"""The tables of value-chain measures."""

from dataclasses import replace

import xarray as xr

from brexitlab.present.sheet import Heading, Sheet, figure
from brexitlab.results import notes_of, scenario_of

_COLUMNS = {
    "backward": "backward_participation",
    "forward": "forward_participation",
    "position": "position",
    "upstreamness": "mean_upstreamness",
    "downstreamness": "mean_downstreamness",
}
_UNITS = (
    "Participation is a share of gross exports: foreign value added in own exports (backward), and "
    "own value added in others' (forward). Stages of production are averaged by output."
)


def measures(dataset: xr.Dataset) -> list[Sheet]:
    """Each region's participation and position, and their changes if there was a shock."""
    title, header = f"Value chains in {dataset.attrs.get('table')}", ("", *_COLUMNS)
    values = dataset[list(_COLUMNS.values())].to_dataarray()
    if "region" not in values.dims:
        values = values.expand_dims("region")
    if "state" not in values.dims:
        return [Sheet(title, header, _rows(values, 3), _UNITS, notes_of(dataset))]
    scenario = scenario_of(dataset)
    states = values["state"].to_numpy().tolist()
    start = scenario.start if scenario.start in states else states[0]
    sheets = [Sheet(f"{title}: {start}", header, _rows(values.sel(state=start), 3), _UNITS)]
    changes: list[tuple[str, ...] | Heading] = []
    for state in states:
        change = values.sel(state=state) - values.sel(state=start)
        if change.fillna(0).any():
            changes += [Heading(state), *_rows(change, 4)]
    if changes:
        units = f"Differences from '{start}', in the same units. Other states show none."
        sheets.append(Sheet(f"Changes under {scenario.name}", header, changes, units))
    return [*sheets[:-1], replace(sheets[-1], notes=notes_of(dataset))]


def _rows(values: xr.DataArray, decimals: int) -> list[tuple[str, ...]]:
    by_region = values.transpose("region", "variable").to_pandas()
    return [
        (str(region), *(figure(number, decimals) for number in numbers))
        for region, numbers in zip(by_region.index, by_region.to_numpy(), strict=True)
    ]
