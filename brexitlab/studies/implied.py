"""Implied barriers: the size of shock at which a model gives a stated loss or fall in trade."""

from collections.abc import Callable, Mapping
from functools import cache

import numpy as np
import xarray as xr

from brexitlab._files import PathLike
from brexitlab.errors import BrexitlabError, InputError, unknown
from brexitlab.model import Model
from brexitlab.results import notes_of, scenario_of
from brexitlab.results import variable as described
from brexitlab.results.common import stamp
from brexitlab.scenario import Scenario, load_scenario
from brexitlab.studies.catalogue import as_model
from brexitlab.studies.comparison import run
from brexitlab.studies.side_by_side import for_region
from brexitlab.tables import Table, read_table
from brexitlab.tables.regions import find_regions
from brexitlab.trade_costs import average_costs

TRADE_FLOWS = ("exports_to_partner", "imports_from_partner")
LARGEST_SCALE = 1024


def implied_barriers(
    model: Model | str,
    scenario: Scenario | PathLike | None,
    targets: Mapping[str, float],
    variable: str = "welfare_long_run",
    *,
    sector: str | None = None,
    table: Table | PathLike | None = None,
) -> xr.Dataset:
    """For each outcome, the `scale` of the scenario's shock at which a model meets a target.

    `scenario.scaled(scale)` is then the scenario that gives it. A target that no scale reaches is
    an error that says how far the model can go.

    Args:
        model: A model, or the name of a built-in one.
        scenario: A scenario, its name or its file.
        targets: The percentage change wanted for home, by outcome. A loss or a fall is negative.
        variable: Any variable by outcome and region, or the long-run value of home's
            "exports_to_partner" or "imports_from_partner".
        sector: For those two in `gvc`: a sector, "goods" or "services". By default all trade.
        table: The table for a model that has none of its own, and for the bridge.
    """
    question = load_scenario(scenario)
    data = read_table(getattr(model, "table", None) or table)
    chosen = as_model(model, data)
    if not isinstance(targets, Mapping) or not targets:
        raise InputError('Give the targets by outcome, as in {"hard": -2.5}.')
    for outcome, target in targets.items():
        if outcome not in question.outcomes:
            raise unknown("outcome", outcome, question.outcomes)
        if (
            isinstance(target, bool)
            or not isinstance(target, int | float)
            or not -100 < target < np.inf
        ):
            raise InputError(
                f"The target for {outcome} is {target!r}. Give a percentage above -100."
            )
    if sector is not None and variable not in TRADE_FLOWS:
        raise InputError(f"A sector goes with {' or '.join(TRADE_FLOWS)}, not with {variable}.")

    @cache
    def effects(scale: float) -> xr.DataArray:
        result = run(chosen, question.scaled(scale), table=data)
        return _effects(result, variable, sector, data).assign_attrs(notes=notes_of(result))

    def effect_on(outcome: str) -> Callable[[float], float]:
        if outcome not in effects(1.0).dropna("outcome")["outcome"]:
            raise InputError(f"{chosen.name} gives no {variable} for {outcome} in {question.name}.")
        return lambda scale: effects(scale).sel(outcome=outcome).item()

    scales = {
        outcome: scale_at(effect_on(outcome), target, f"{variable} under {outcome}")
        for outcome, target in targets.items()
    }
    found = {
        "target": described(list(targets.values()), "outcome", "Target, percent"),
        "achieved": described(
            [effect_on(name)(scale) for name, scale in scales.items()],
            "outcome",
            "Achieved, percent",
        ),
        "unscaled": described(
            [effect_on(name)(1.0) for name in scales], "outcome", "Before scaling, percent"
        ),
        "scale": described(list(scales.values()), "outcome", "Scale of the shock", "1"),
        **(_average_barriers(question, scales, data, chosen) if question.has_barriers else {}),
    }
    notes = [note for scale in scales.values() for note in effects(scale).attrs["notes"]]
    what = f"{variable}{f' ({sector})' if sector else ''}"
    attrs = {
        **stamp("implied", notes),
        "title": f"The scale of {question.name} at which {chosen.name} meets a target for {what}",
        "model": chosen.name,
        "scenario": question.to_toml(),
    }
    return xr.Dataset(found, {"outcome": list(targets)}, attrs)


def scale_at(effect: Callable[[float], float], target: float, what: str) -> float:
    """The first scale, counting up from zero, at which `effect` reaches `target`."""
    from scipy.optimize import brentq  # slow to import

    low, high, seen = 0.0, 1.0, [effect(0.0)]
    limit = f"up to {LARGEST_SCALE}"
    while high <= LARGEST_SCALE:
        try:
            seen.append(effect(high))
        except BrexitlabError as error:
            if high - low < 0.05 * high:
                limit = f"up to {low:g}, beyond which it cannot be solved ({error})"
                break
            high = (low + high) / 2
            continue
        if (seen[-2] - target) * (seen[-1] - target) <= 0:
            return float(
                brentq(lambda scale: effect(scale) - target, low, high, xtol=1e-9, rtol=1e-9)
            )
        low, high = high, 2 * high
    raise InputError(
        f"No scale gives {target:g}% for {what}. It stays between {min(seen):z.3f}% and "
        f"{max(seen):z.3f}% at scales {limit}."
    )


def _effects(result: xr.Dataset, variable: str, sector: str | None, table: Table) -> xr.DataArray:
    if variable in TRADE_FLOWS:
        return trade_with_partner(result, variable, table.sectors_in(sector) if sector else None)
    return for_region(result, variable, scenario_of(result).home, "outcome")


def trade_with_partner(
    result: xr.Dataset, flow: str, sectors: tuple[str, ...] | None = None
) -> xr.DataArray:
    """The long-run change, by outcome, in the value of one of `TRADE_FLOWS`."""
    name = "sector_trade" if sectors else "bilateral_trade"
    if f"{name}_long_run" not in result:
        detail = " by sector" if sectors else ""
        raise InputError(f"{result.attrs['model']} reports no bilateral trade{detail} here.")
    scenario, regions = scenario_of(result), result["exporter"].values.tolist()
    home = list(find_regions(scenario.home, regions))
    partner = [region for region in find_regions(scenario.partner, regions) if region not in home]
    sellers, buyers = (home, partner) if flow == "exports_to_partner" else (partner, home)
    cells = {"exporter": sellers, "importer": buyers} | (
        {"sector": list(sectors)} if sectors else {}
    )
    change = result[f"{name}_long_run"].sel(cells)
    if f"baseline_{name}" not in result:  # the model has one home and one partner
        return change.mean(list(cells))
    return change.weighted(result[f"baseline_{name}"].sel(cells)).mean(list(cells))


def _average_barriers(
    scenario: Scenario, scales: Mapping[str, float], table: Table, model: Model
) -> dict[str, xr.Variable]:
    given = getattr(model, "assumptions", None)
    costs = {
        name: average_costs(scenario.scaled(scale), table, given) for name, scale in scales.items()
    }
    return {
        f"{key}_on_{flow}": described(
            [100 * getattr(costs[name], kind)[name][cell] for name in scales],
            "outcome",
            f"{words} on {flow} {way} {scenario.partner}, percent",
        )
        for flow, way, cell in [("imports", "from", (0, 1)), ("exports", "to", (1, 0))]
        for key, kind, words in [
            ("ntb", "iceberg", "Non-tariff barrier"),
            ("tariff", "tariff", "Tariff"),
        ]
    }
