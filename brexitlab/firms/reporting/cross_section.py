"""The firms behind the aggregates: their policies, their distribution and who bears the change."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from brexitlab.firms.economics.regimes import Regime
from brexitlab.firms.reporting.variables import AGGREGATES, LEVEL, POINTS
from brexitlab.firms.solver.economy import Economy, Policy
from brexitlab.firms.solver.steps import Path, Solution
from brexitlab.numerics.arrays import Floats
from brexitlab.results import variable

BASELINE = "baseline"


class Stage(NamedTuple):
    """The firms and their policy at one point of the story."""

    regime: Regime
    firms: Floats
    policy: Policy


def stages_of(solution: Solution) -> dict[str, Stage]:
    """The baseline, each outcome's steady state, and other states in their last quarter."""
    world = solution.world
    names, start = world.calendar.states, world.calendar.start
    label = BASELINE
    while label in names:
        label += "_"
    stages = {label: Stage(world.regimes[start], world.baseline.firms, world.baseline.policy)}
    visits = {s: visit for path in solution.paths[::-1] for s, visit in path.last_visits.items()}
    for state in sorted(visits):
        source = world.steady[state] if names[state] in world.calendar.outcomes else visits[state]
        stages[names[state]] = Stage(world.regimes[state], source.firms, source.policy)
    return stages


def coordinates(economy: Economy, stages: Mapping[str, Stage]) -> dict[str, Any]:
    """The labels of the cross-section's dimensions."""
    return {
        "stage": list(stages),
        "group": _groups(stages),
        "productivity": variable(
            economy.productivity.levels, "productivity", "Productivity", LEVEL
        ),
        "capital": variable(economy.grid.capital, "capital", "Capital", LEVEL),
    }


def policies(economy: Economy, stages: Mapping[str, Stage]) -> dict[str, xr.Variable]:
    """The distribution and policy of all groups together, and each group's inaction band."""
    groups = _groups(stages)
    capital, _, held, _ = economy.grid.nodes
    firms, chances, rates, lower, upper = [], [], [], [], []
    for regime, distribution, policy in stages.values():
        investment = policy.chance * (policy.target - held)
        firms.append(distribution.sum(axis=0))
        chances.append(np.tensordot(regime.shares, policy.chance, 1))
        rates.append(100 * np.tensordot(regime.shares, investment, 1) / capital)
        # The smallest firm buys up to the band, and the largest sells down to it if any does.
        buys, sells = investment[..., 0] > 0, investment[..., -1] < 0
        lower.append(
            _by_name(np.where(buys, policy.target[..., 0], np.nan), regime, groups, np.nan)
        )
        upper.append(
            _by_name(np.where(sells, policy.target[..., -1], np.nan), regime, groups, np.nan)
        )
    by_firm, by_group = ("stage", "productivity", "capital"), ("stage", "group", "productivity")
    return {
        "firm_distribution": variable(firms, by_firm, "Share of firms", "1"),
        "adjustment_probability": variable(chances, by_firm, "Chance of adjusting capital", "1"),
        "investment_rate": variable(rates, by_firm, "Expected investment over capital, a quarter"),
        "invest_up_to": variable(lower, by_group, "Lower edge of the inaction band", LEVEL),
        "disinvest_down_to": variable(upper, by_group, "Upper edge of the inaction band", LEVEL),
    }


def contributions(solution: Solution, stages: Mapping[str, Stage]) -> dict[str, xr.Variable]:
    """The quarterly changes in GDP and investment, split among firms so as to add up."""
    own, groups = {}, _groups(stages)
    for name in ("gdp", "investment"):
        by_group, by_productivity = [], []
        for path in solution.paths:
            change = _change_by_firm(solution, path, name)
            final = solution.world.regimes[path.states[-1]]
            by_group.append(_by_name(change.sum(axis=2).T, final, groups, 0.0).T)
            by_productivity.append(change.sum(axis=1))
        for dim, values in {"group": by_group, "productivity": by_productivity}.items():
            meaning = f"{AGGREGATES[name]}, contribution to its change by {dim}"
            own[f"{name}_by_{dim}"] = variable(values, ("outcome", "quarter", dim), meaning, POINTS)
    return own


def _change_by_firm(solution: Solution, path: Path, name: str) -> Floats:
    """By quarter, group and productivity. Firms count in the group in which they end up."""
    world = solution.world
    accounts = [world.baseline.accounts, *path.accounts]
    states = [world.calendar.start, *path.states]
    spells = groupby(zip(states, accounts, strict=True), itemgetter(0))
    before = states[0]
    levels: list[Floats] = []
    for state, spell in spells:
        so_far = [world.regrouped(np.dstack(levels), before, state)] if levels else []
        before, levels = state, so_far + [getattr(q, f"{name}_by_firm") for _, q in spell]
    baseline, *quarters = np.moveaxis(np.dstack(levels), -1, 0)
    return np.asarray(100 * (np.array(quarters) - baseline) / baseline.sum())


def _groups(stages: Mapping[str, Stage]) -> list[str]:
    return list(dict.fromkeys(name for stage in stages.values() for name in stage.regime.groups))


def _by_name(values: Floats, regime: Regime, groups: Sequence[str], absent: float) -> Floats:
    """A regime's rows, placed among those of all the scenario's groups."""
    placed = np.full((len(groups), *values.shape[1:]), absent)
    row_of = {name: row for row, name in enumerate(groups)}
    placed[[row_of[name] for name in regime.groups]] = values
    return placed
