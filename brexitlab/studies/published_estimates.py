"""What happened: the barriers that observed trade implies, and the published estimates."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from brexitlab._files import read_data_toml
from brexitlab.errors import ConvergenceError, InputError
from brexitlab.gvc import GVC
from brexitlab.results import parameters_of, scenario_of, variable
from brexitlab.results.common import stamp
from brexitlab.scenario import Barrier, Scenario, State, load_scenario
from brexitlab.studies.comparison import compare
from brexitlab.studies.implied import scale_at, trade_with_partner
from brexitlab.tables import read_table

TCA = "tca"

_DIRECTIONS = {
    "imports_from_partner": ("home", "partner"),
    "exports_to_partner": ("partner", "home"),
}
_MOST_ROUNDS = 50
_SETTLED = 1e-5  # percentage points
_NOTES = (
    "Studies of what happened measure all of Brexit, migration and regulation included. The models "
    "see only the scenario's barriers.",
    "GDP in firms includes the fall in hours at a fixed wage. Productivity is GDP in the models "
    "that hold employment fixed.",
    "The published figures were read from abstracts and summaries, at the addresses below.",
)


def _published() -> dict[str, Any]:
    return read_data_toml("published/estimates.toml")


def derive_tca(gvc: GVC) -> Scenario:
    """`tca` with the barriers on goods at which `gvc` gives Kren and Lawless's falls in trade.

    Each direction's barrier moves the other's trade too, so they are found in turn until both rest.
    """
    scenario, falls = load_scenario(TCA), _published()["goods_trade"]
    goods = read_table(gvc.table).sectors_in("goods")

    def with_barriers(sizes: Mapping[str, float]) -> Scenario:
        barriers = tuple(
            Barrier(importer=importer, exporter=exporter, sector="goods", ntb_pct=sizes[flow])
            for flow, (importer, exporter) in _DIRECTIONS.items()
        )
        return scenario.replace(states={**scenario.states, TCA: State(barriers=barriers)})

    def size_needed(flow: str) -> float:
        def effect(size: float) -> float:
            result = gvc.solve(with_barriers({**sizes, flow: size}))
            return float(trade_with_partner(result, flow, goods).item())

        return scale_at(effect, falls[flow], f"{flow} in goods")

    sizes = dict.fromkeys(_DIRECTIONS, 0.0)
    for _ in range(_MOST_ROUNDS):
        before = dict(sizes)
        for flow in _DIRECTIONS:
            sizes[flow] = size_needed(flow)
        if max(abs(sizes[flow] - before[flow]) for flow in sizes) < _SETTLED:
            return with_barriers(sizes)
    raise ConvergenceError(f"The barriers of tca did not settle in {_MOST_ROUNDS} rounds.")


def beside_published(comparison: xr.Dataset | None = None) -> xr.Dataset:
    """The main published estimates, each beside the same quantity in the models.

    Args:
        comparison: A comparison for the UK with one outcome. By default `compare("tca")`.

    Returns:
        `low` and `high` as published, by `estimate`, and `modelled` by `estimate` and `model`.
    """
    comparison = compare(TCA) if comparison is None else comparison
    if comparison.attrs.get("kind") != "comparison" or comparison["outcome"].size != 1:
        raise InputError('Give a comparison with one outcome, such as compare("tca").')
    if scenario_of(comparison).home != "GBR":
        raise InputError("The published estimates are for the UK, and this scenario's home is not.")
    uk = comparison.sel(region="GBR").squeeze(
        [dim for dim in ("outcome",) if dim in comparison.dims]
    )
    models = uk["model"].values.tolist()
    parameters = parameters_of(comparison)
    hours_move = [
        parameters.get(model, {}).get("labour_market") == "fixed_wage" for model in models
    ]

    def modelled(estimate: Mapping[str, Any]) -> np.ndarray:
        values = uk[estimate["variable"]]
        if "year" in values.dims:
            values = values.reindex(year=[estimate.get("year", uk["year"].values[-1])]).isel(year=0)
        return np.where(
            np.logical_and(hours_move, estimate.get("per_worker", False)), np.nan, values
        )

    estimates = _published()["estimates"]
    low, high = np.transpose([estimate["range"] for estimate in estimates])
    return xr.Dataset(
        {
            "low": variable(low, "estimate", "Published estimate, lower end"),
            "high": variable(high, "estimate", "Published estimate, upper end"),
            "modelled": variable(
                list(map(modelled, estimates)), ("estimate", "model"), "The models"
            ),
        },
        {
            "estimate": [f"{estimate['measure']}: {estimate['study']}" for estimate in estimates],
            "model": models,
            **{
                key: ("estimate", [estimate[key] for estimate in estimates])
                for key in ("measure", "study", "method", "source")
            },
        },
        stamp("evidence", _NOTES),
    )
