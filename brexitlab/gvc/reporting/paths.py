"""The variables of the model with capital: paths by year, and welfare on the tree of histories."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from brexitlab.gvc.economics.capital import Savers
from brexitlab.gvc.economics.equations import Economy
from brexitlab.gvc.reporting.history import Household, added_up, aggregates, totals_of
from brexitlab.gvc.reporting.variables import Levels, change
from brexitlab.gvc.solver.forest import Forest, Paths
from brexitlab.numerics.arrays import Floats, Indices, ratio
from brexitlab.results import variable
from brexitlab.scenario import Calendar
from brexitlab.scenario.tree import Tree
from brexitlab.welfare import certainty_equivalent, consumption_equivalent, percent_change

Findings = Mapping[Any, xr.Variable]


def findings(
    economy: Economy,
    savers: Savers,
    levels: Levels,
    paths: Paths,
    forest: Forest,
    calendar: Calendar,
    *,
    money: str,
) -> dict[str, xr.Variable]:
    """What is added to the static model's variables, which here describe each state's long run."""
    start, at = calendar.start, paths.allocation
    years = max(savers.p.horizon + 1, len(calendar.years))
    nodes = _padded(forest.realised, years)
    ends = [calendar.states.index(outcome) for outcome in calendar.outcomes]
    deflator, capital = levels.consumer_price[start], levels.wage / levels.consumer_price
    upkeep = savers.upkeep(capital[start])

    def path(values: Floats, baseline: Floats, dims: tuple[str, ...], meaning: str) -> xr.Variable:
        percent = 100 * (ratio(values, baseline, otherwise=1) - 1)
        return variable(np.moveaxis(percent, 1, -1), ("outcome", *dims, "year"), meaning)

    by_region = partial(path, dims=("region",))
    income = (at.wage * economy.labour + paths.tariff_revenue) / paths.consumer_price
    real_wage = at.wage / paths.consumer_price
    consumption = paths.choice.consumption / (levels.income[start] / deflator - upkeep)
    stored = {
        "parent": variable(forest.tree.parent, "tree_node", "The year before, or -1", "1"),
        "state": variable(forest.tree.state, "tree_node", "Position of the state in force", "1"),
        "chance": variable(forest.tree.chance, "tree_node", "Probability, given the parent", "1"),
    }
    for name, values, meaning, units in [
        ("wage", at.wage, "Wage over the table's", "1"),
        ("price", at.price, "Price over the table's", "1"),
        ("output", at.output, "Value of output", money),
        ("income", at.income, "Final spending", money),
        ("capital", paths.capital, "Installed capital over the table's", "1"),
        ("consumption", consumption, "Real consumption over the baseline's", "1"),
    ]:
        stored[name] = variable(values, ("node", "region", "sector")[: values.ndim], meaning, units)
    return {
        "gdp": by_region(income[nodes], levels.gdp[start] / deflator, meaning="Real GDP"),
        "investment": by_region(paths.choice.investment[nodes], upkeep, meaning="Real investment"),
        "capital": by_region(paths.capital[nodes], capital[start], meaning="Installed capital"),
        "real_wage": by_region(real_wage[nodes], capital[start], meaning="Real wage"),
        "output": path(
            at.output[nodes] / at.price[nodes],
            levels.output[start] / levels.price[start],
            ("region", "sector"),
            "Real output",
        ),
        "bilateral_trade": path(
            paths.volume[np.searchsorted(np.unique(forest.realised), nodes)],
            levels.trade[start].sum(axis=2),
            ("exporter", "importer"),
            "Trade at baseline prices",
        ),
        "capital_long_run": variable(
            100 * (change(capital, start)[ends] - 1), ("outcome", "region"), "Capital, long run"
        ),
        "baseline_investment": variable(upkeep * deflator, "region", "Investment, baseline", money),
        **{f"solution_node_{name}": values for name, values in stored.items()},
    }


def forest_in(found: Findings, calendar: Calendar) -> Forest:
    """The forest whose tree a result has stored."""
    parent, state, chance = (
        found[f"solution_node_{name}"].to_numpy() for name in ("parent", "state", "chance")
    )
    period, probability = np.zeros_like(parent), chance.copy()
    for node in np.flatnonzero(parent >= 0):
        period[node] = period[parent[node]] + 1
        probability[node] *= probability[parent[node]]
    return Forest.around(Tree(parent, period, state, chance, probability), calendar)


def common_variables(
    found: Findings, forest: Forest, calendar: Calendar, members: Floats, household: Household
) -> dict[str, Floats]:
    """The common variables by region, for groups given as `[group, region]` ones and zeros."""
    spending, invested = (found[f"baseline_{x}"].to_numpy() for x in ("consumption", "investment"))
    eaten = spending - invested

    def level(name: str) -> Floats:
        """By outcome, year and region."""
        return np.asarray(np.moveaxis(1 + found[name].to_numpy() / 100, -1, 1))

    by_node = found["solution_node_consumption"].to_numpy()
    nodes = _padded(forest.realised, found["capital"].sizes["year"])
    real_spending = (eaten * by_node[nodes] + invested * level("investment")) / spending
    paths = totals_of(
        found, members, real_spending, level("gdp"), level("bilateral_trade")
    )._asdict()
    consumption = added_up(eaten * by_node, eaten, members)
    paths["consumption"] = consumption[nodes]
    paths["investment"] = added_up(invested * level("investment"), invested, members)

    ends = [calendar.states.index(outcome) for outcome in calendar.outcomes]
    long_run = aggregates(found, members)
    left = spending * (1 + found["real_income_long_run"].to_numpy() / 100)
    left -= invested * (1 + found["capital_long_run"].to_numpy() / 100)

    def worth(by_year: Floats) -> Floats:
        return consumption_equivalent(by_year.swapaxes(-1, -2), **household._asdict())

    expected, riskless = [], []
    for odds, uncertain, foreseen in forest.prospects:
        each = worth(consumption[uncertain]).T
        expected.append(certainty_equivalent(each, odds, household.risk_aversion))
        riskless.append(worth(np.tensordot(odds, consumption[foreseen], 1)))
    realised = worth(consumption[forest.realised])
    levels = {
        **{name: values.swapaxes(1, 2) for name, values in paths.items()},
        "welfare_long_run": added_up(left, eaten, members),
        "consumption_long_run": added_up(left, eaten, members),
        "gdp_long_run": long_run.gdp[ends],
        "gdp_volume_long_run": long_run.gdp_volume[ends],
        "welfare_realised": realised,
        "welfare_expected": np.array(expected),
        "uncertainty_realised": realised / worth(consumption[forest.foreseen]),
        "uncertainty_expected": np.divide(expected, riskless),
    }
    return {name: percent_change(values, 1) for name, values in levels.items()}


def _padded(histories: Indices, years: int) -> Indices:
    return histories[:, np.minimum(np.arange(years), histories.shape[1] - 1)]
