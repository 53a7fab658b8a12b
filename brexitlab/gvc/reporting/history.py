"""The common variables: static equilibria laid out along a scenario's histories.

The economy moves from one equilibrium to the next on the date the barriers change. Nothing is
stored or invested, so knowing the history beforehand would change nothing.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.scenario import Calendar, Scenario
from brexitlab.tables.regions import find_regions
from brexitlab.welfare import (
    certainty_equivalent,
    consumption_equivalent,
    discount_weights,
    percent_change,
)

_NEGLIGIBLE = 1e-15


class Household(NamedTuple):
    """The preferences that turn a path of consumption into welfare."""

    discount_factor: float
    risk_aversion: float


class Aggregates(NamedTuple):
    """Real quantities relative to the start state, each `[state, region]`."""

    consumption: Floats
    gdp: Floats
    gdp_volume: Floats
    exports: Floats
    imports: Floats


def added_up(levels: Floats, baseline: Floats, members: Floats) -> Floats:
    """Each group's total over its baseline, for groups as `[group, region]` ones and zeros."""
    return ratio(levels @ members.T, baseline @ members.T, otherwise=1)


def aggregates(findings: Mapping[Any, xr.Variable], members: Floats) -> Aggregates:
    """The groups' totals in each state."""
    names = ("real_income", "real_gdp", "trade_volume")
    return totals_of(findings, members, *(1 + findings[name].to_numpy() / 100 for name in names))


def totals_of(
    findings: Mapping[Any, xr.Variable],
    members: Floats,
    spending: Floats,
    gdp: Floats,
    trade: Floats,
) -> Aggregates:
    """The groups' totals at baseline prices, from real quantities over their baselines.

    Trade within a group is neither its export nor its import.
    """
    spent, earned, traded = (
        findings[f"baseline_{name}"].to_numpy()
        for name in ("consumption", "gdp", "bilateral_trade")
    )
    inside, outside = members.T, 1 - members.T
    spending, trade = spending * spent, trade * traded

    def across(flows: Floats, seller: Floats, buyer: Floats) -> Floats:
        return np.asarray((seller * (flows @ buyer)).sum(axis=-2))

    def volume(spending: Floats, trade: Floats) -> Floats:
        return np.asarray(spending + trade.sum(axis=-1) - trade.sum(axis=-2))

    relative = partial(ratio, otherwise=1)
    return Aggregates(
        consumption=added_up(spending, spent, members),
        gdp=added_up(gdp * earned, earned, members),
        gdp_volume=added_up(volume(spending, trade), volume(spent, traded), members),
        exports=relative(across(trade, inside, outside), across(traded, inside, outside)),
        imports=relative(across(trade, outside, inside), across(traded, outside, inside)),
    )


def partner_trade(
    findings: Mapping[Any, xr.Variable], scenario: Scenario, regions: Sequence[str]
) -> dict[str, Floats]:
    """The long-run changes in home's trade with the partner, at baseline prices."""
    home = np.isin(regions, find_regions(scenario.home, regions))
    partner = np.isin(regions, find_regions(scenario.partner, regions)) & ~home
    calendar = scenario.calendar()
    ends = [calendar.states.index(outcome) for outcome in calendar.outcomes]
    before = findings["baseline_bilateral_trade"].to_numpy()
    gain = before * findings["trade_volume"].to_numpy()[ends]
    unknown = 0.0 if home.any() and partner.any() else np.nan
    return {
        name: ratio(gain @ buyer @ seller, np.asarray(seller @ before @ buyer), otherwise=unknown)
        for name, seller, buyer in [
            ("exports_to_partner_long_run", home, partner),
            ("imports_from_partner_long_run", partner, home),
        ]
    }


def common_variables(
    calendar: Calendar, by_state: Aggregates, household: Household
) -> dict[str, Floats]:
    """Every common variable but investment, of which the model has no concept."""
    histories = np.array([calendar.history(end, len(calendar.years)) for end in calendar.outcomes])
    paths = {
        name: values[histories].transpose(0, 2, 1) for name, values in by_state._asdict().items()
    }
    expected, riskless = np.array(
        [
            _expected_welfare(calendar, vantage.path, by_state.consumption, household)
            for vantage in calendar.vantages
        ]
    ).transpose(1, 0, 2)
    realised = consumption_equivalent(paths["consumption"], **household._asdict())
    levels = {
        **paths,
        "welfare_long_run": paths["consumption"][..., -1],
        "consumption_long_run": paths["consumption"][..., -1],
        "gdp_long_run": paths["gdp"][..., -1],
        "gdp_volume_long_run": paths["gdp_volume"][..., -1],
        "welfare_realised": realised,
        "welfare_expected": expected,
        "uncertainty_realised": np.ones_like(realised),
        "uncertainty_expected": expected / riskless,
    }
    return {name: percent_change(level, 1) for name, level in levels.items()}


def _expected_welfare(
    calendar: Calendar, path: tuple[int, ...], consumption: Floats, household: Household
) -> tuple[Floats, Floats]:
    """The consumption equivalents of the future after `path`, and of its mean, `[region]`."""
    chances = _chances_after(calendar, path, household.discount_factor)
    time_in_state = discount_weights(len(chances), household.discount_factor) @ chances
    return (
        certainty_equivalent(consumption.T, time_in_state, household.risk_aversion),
        consumption_equivalent((chances @ consumption).T, **household._asdict()),
    )


def _chances_after(calendar: Calendar, path: tuple[int, ...], discount_factor: float) -> Floats:
    """Each state's chance, `[year, state]`, until it stops changing or no longer counts."""
    period = max(len(path) - 1, 0)
    chances = [np.eye(len(calendar.states))[path[-1]] if path else calendar.initial]
    while discount_factor ** len(chances) > _NEGLIGIBLE:
        chances.append(chances[-1] @ calendar.transition(period))
        if period >= calendar.settled and abs(chances[-1] - chances[-2]).max() < _NEGLIGIBLE:
            break
        period += 1
    return np.array(chances)
