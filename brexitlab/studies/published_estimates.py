"""What happened: the barriers that observed trade implies, and the published estimates."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from brexitlab._files import read_data_toml
from brexitlab._notes import Caveat
from brexitlab.errors import ConvergenceError, InputError
from brexitlab.gvc import GVC
from brexitlab.results import COMMON_VARIABLES, parameters_of, scenario_of, variable
from brexitlab.results.common import stamp
from brexitlab.scenario import Barrier, Scenario, load_scenario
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
    "Published GDP and productivity are volumes, so they stand beside GDP at baseline prices. The "
    "firm model has no such measure when it is handed the value-chain model's change in income.",
    "The published figures were read from abstracts and summaries.",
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
        return scenario.replace(
            caveats=scenario.caveats[:1],
            states={**scenario.states, TCA: scenario.states[TCA].replace(barriers=barriers)},
        )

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


def estimates_for(scenario: Scenario) -> list[dict[str, Any]]:
    """The published estimates that answer a scenario's question, each with our `outcome` for it.

    They are for the UK and the EU: leaving with an agreement, or undoing that agreement's barriers.
    A scenario asks the first if it goes from `member` to `tca`, and the second if it starts there.
    """
    if (scenario.home, scenario.partner) != ("GBR", "EU27") or not scenario.has_barriers:
        return []
    return [
        {"outcome": TCA} | estimate
        for estimate in _published()["estimates"]
        if scenario.start == (TCA if "outcome" in estimate else "member")
        and estimate.get("outcome", TCA) in scenario.outcomes
    ]


def comparable(comparison: xr.Dataset) -> bool:
    """Whether any published estimate answers the question of a comparison."""
    shown = np.atleast_1d(comparison["outcome"])
    return any(found["outcome"] in shown for found in estimates_for(scenario_of(comparison)))


def beside_published(comparison: xr.Dataset | None = None) -> xr.Dataset:
    """The main published estimates, each beside the same quantity in the models.

    Args:
        comparison: A comparison of `what_happened`, `what_next` or `tca`, or any other for the UK
            with one outcome, which is then taken for the agreement. By default `compare("tca")`.

    Returns:
        `low` and `high` as published, by `estimate`, and `modelled` by `estimate` and `model`. The
        coordinate `ours` says which of our measures that is.
    """
    comparison = compare(TCA) if comparison is None else comparison
    if comparison.attrs.get("kind") != "comparison":
        raise InputError('Give a comparison, such as compare("what_happened").')
    scenario, outcomes = scenario_of(comparison), np.atleast_1d(comparison["outcome"]).tolist()
    if scenario.home != "GBR":
        raise InputError("The published estimates are for the UK, and this scenario's home is not.")
    estimates = [found for found in estimates_for(scenario) if found["outcome"] in outcomes]
    notes = list(_NOTES if scenario.start != TCA else _NOTES[1:])
    if not estimates:
        if len(outcomes) != 1:
            raise InputError(
                'Give a comparison of "what_happened" or "what_next", or any with one outcome.'
            )
        estimates = [e | {"outcome": outcomes[0]} for e in estimates_for(load_scenario(TCA))]
        notes.insert(
            0, Caveat(f"The estimates are for leaving with an agreement, not {outcomes[0]}.")
        )
    uk, models = comparison.sel(region="GBR"), comparison["model"].values.tolist()
    parameters = parameters_of(comparison)
    hours_move = [parameters.get(name, {}).get("labour_market") == "fixed_wage" for name in models]

    def modelled(estimate: Mapping[str, Any]) -> np.ndarray:
        if estimate["variable"] not in uk:  # saved before that variable was
            return np.full(len(models), np.nan)
        values = uk[estimate["variable"]]
        values = values.sel(outcome=estimate["outcome"]) if "outcome" in values.dims else values
        if "year" in values.dims:
            values = values.reindex(year=[estimate.get("year", uk["year"].values[-1])]).isel(year=0)
        return np.where(
            np.logical_and(hours_move, estimate.get("per_worker", False)), np.nan, values
        )

    low, high = np.transpose([estimate["range"] for estimate in estimates])
    ours = [
        COMMON_VARIABLES[estimate["variable"]].long_name.removesuffix(", long run")
        for estimate in estimates
    ]
    return xr.Dataset(
        {
            "low": variable(low, "estimate", "Published estimate, lower end"),
            "high": variable(high, "estimate", "Published estimate, upper end"),
            "modelled": variable(
                list(map(modelled, estimates)), ("estimate", "model"), "The models"
            ),
        },
        {**labels_of(estimates), "model": models, "ours": ("estimate", ours)},
        stamp("evidence", notes)
        | {key: comparison.attrs[key] for key in ("scenario", "parameters", "recipe")}
        | {"against": "the agreement" if scenario.start == TCA else "staying in the EU"},
    )


def labels_of(estimates: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The coordinates of a dataset by `estimate`."""
    return {
        "estimate": [f"{estimate['measure']}: {estimate['study']}" for estimate in estimates],
        **{
            key: ("estimate", [estimate[key] for estimate in estimates])
            for key in ("measure", "study", "method", "source", "variable")
        },
        "our_outcome": ("estimate", [estimate["outcome"] for estimate in estimates]),
    }
