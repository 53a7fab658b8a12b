"""The model with capital: its tree, each year's markets, the Euler equations and the paths.

The nodes are the stored tree's. After them come the foresight paths: for each vantage point with
more than one future, each of those histories from that year on.
"""

from typing import NamedTuple

import numpy as np

from brexitlab.gvc.proof.findings import PAIR, REGION, SECTOR, Expected, percent, real_levels
from brexitlab.gvc.proof.history import PATHS, Preferences
from brexitlab.gvc.proof.markets import Stored, World, worst
from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.scenario import Calendar
from brexitlab.scenario.tree import find_cut


class _Future(NamedTuple):
    """One history, from a vantage point on."""

    probability: float
    uncertain: list[int]
    foreseen: list[int]


class Nodes:
    """The tree that the calendar gives, grown again one node at a time, and its foresight paths."""

    def __init__(self, calendar: Calendar, horizon: int, discount_factor: float) -> None:
        cut = find_cut(calendar, horizon, discount_factor).period
        moves = [calendar.transition(period) for period in range(cut)]
        # From `cut` on no state changes. Before that, a state may already be sure to stay.
        stays = [np.ones(len(calendar.states), dtype=bool)]
        for matrix in reversed(moves):
            stays.insert(0, stays[0] & ((matrix > 0) == np.eye(len(matrix))).all(axis=1))
        rows = [(-1, state, chance) for state, chance in enumerate(calendar.initial) if chance]
        self.histories: list[list[int]] = []
        waiting = [([node], np.inf) for node in range(len(rows))]
        while waiting:
            growing, waiting = waiting, []
            for history, end in growing:
                node, period = history[-1], len(history) - 1
                state = rows[node][1]
                if stays[min(period, cut)][state]:
                    end = min(end, max(horizon, period + horizon // 2))
                if period == end:
                    self.histories.append(history)
                    continue
                chances = enumerate(moves[period][state]) if period < cut else [(state, 1.0)]
                for following, chance in chances:
                    if chance:
                        waiting.append(([*history, len(rows)], end))
                        rows.append((node, following, chance))
        self.tree = np.array(rows)
        self.prospects = [self._futures(path, rows) for _, path in calendar.vantages]
        parent, state, self.chance = np.array(rows).T
        self.parent, self.state = parent.astype(int), state.astype(int)

    def _futures(self, path: tuple[int, ...], rows: list[tuple[int, int, float]]) -> list[_Future]:
        """The histories that begin with `path`. Their foresight paths are added to `rows`."""
        seen = [h for h in self.histories if tuple(rows[n][1] for n in h[: len(path)]) == path]
        futures = []
        for history in seen:
            probability = float(np.prod([rows[node][2] for node in history[len(path) :]]))
            uncertain = foreseen = history[max(len(path) - 1, 0) :]
            if len(seen) > 1:
                foreseen = list(range(len(rows), len(rows) + len(uncertain)))
                rows.append((*rows[uncertain[0]][:2], 0.0))
                rows += [
                    (a, rows[n][1], 1.0) for a, n in zip(foreseen, uncertain[1:], strict=False)
                ]
            futures.append(_Future(probability, uncertain, foreseen))
        return futures

    def reported(self, states: Indices) -> _Future:
        """The history that passes through these states and stays in the last, from period 0."""
        wanted = _padded(list(states), max(map(len, self.histories)))
        return next(
            future
            for futures in self.prospects
            for future in futures
            if self.parent[future.uncertain[0]] < 0
            and self.state[future.uncertain].tolist() == wanted[: len(future.uncertain)]
        )

    def gap_from(self, stored: Stored) -> float:
        """How far the stored tree is from this one, and whether it has as many nodes."""
        tree = [stored.read(f"node_{name}", "tree_node") for name in ("parent", "state", "chance")]
        if (len(tree[0]), stored.result.sizes["node"]) != (len(self.tree), len(self.state)):
            return np.inf
        return worst(np.column_stack(tree) - self.tree)


def upkeep(stored: Stored, capital: Floats) -> Floats:
    """The investment that holds capital steady, at the table's prices."""
    p = stored.parameters
    rental = 1 / p.discount_factor - 1 + p.depreciation
    return np.asarray(p.depreciation * p.capital_share * stored.labour / rental * capital)


def with_capital(
    stored: Stored,
    nodes: Nodes,
    world: World,
    real: dict[str, Floats],
    calendar: Calendar,
    years: int,
) -> tuple[list[dict[str, float]], Expected]:
    """The gaps in each year's conditions and the variables that follow, given the long runs."""
    start, tastes = calendar.start, Preferences(*_preferences(stored))
    prices, deflator = world.price[start], world.consumer_price[start]
    capital = stored.read("node_capital", "node", "region")
    reported = [nodes.reported(calendar.history(outcome)) for outcome in calendar.outcomes]
    shown = np.array([_padded(future.uncertain, years) for future in reported])

    gaps, unknowns = [], stored.unknowns("node_", "node")
    spending, real_wage = np.empty((2, *capital.shape))
    paths = {name: np.empty((*shown.shape, *real[name].shape[1:])) for name in real}
    for state in np.unique(nodes.state):
        for some, year in stored.worlds(state, unknowns, np.flatnonzero(nodes.state == state)):
            gaps.append(stored.gaps(year, capital[some]))
            levels = real_levels(year, prices, stored.labour, deflator)
            spending[some], real_wage[some] = levels["spending"], levels["real_wage"]
            here = np.isin(shown, some)
            for name, values in levels.items():
                paths[name][here] = values[np.searchsorted(some, shown[here])]

    base = {name: values[start] for name, values in real.items()}
    base |= {
        "capital": base["real_wage"],
        "investment": upkeep(stored, base["real_wage"]) * deflator,
    }
    investment, saving_gaps = _saving(
        stored, nodes, spending / deflator, real_wage, base["capital"]
    )
    investment *= deflator
    paths |= {"capital": capital[shown], "investment": investment[shown]}
    paths["consumption"] = (spending - investment)[shown]
    consumption = (spending - investment) / base["consumption"]

    dims = dict.fromkeys([*PATHS, "investment", "capital", "real_wage"], REGION)
    found: Expected = {
        name: (("outcome", "year", *more), percent(paths[name], base[name]))
        for name, more in [*dims.items(), ("output", SECTOR), ("bilateral_trade", PAIR)]
    }
    ends = [calendar.states.index(outcome) for outcome in calendar.outcomes]
    found |= {
        "capital_long_run": (
            ("outcome", *REGION),
            percent(real["real_wage"][ends], base["capital"]),
        ),
        "baseline_investment": (REGION, base["investment"]),
        "solution_node_consumption": (("node", *REGION), consumption),
    }
    return [*gaps, saving_gaps], found | _welfare(nodes, reported, consumption, tastes)


def _preferences(stored: Stored) -> tuple[float, float]:
    return stored.parameters.discount_factor, stored.parameters.risk_aversion


def _saving(
    stored: Stored, nodes: Nodes, spending: Floats, real_wage: Floats, first_capital: Floats
) -> tuple[Floats, dict[str, float]]:
    """Investment at the table's prices, from the law of motion, and the households' conditions."""
    β, γ = _preferences(stored)
    δ, φ = stored.parameters.depreciation, stored.parameters.investment_curvature
    capital = stored.read("node_capital", "node", "region")
    child = np.flatnonzero(nodes.parent >= 0)
    parent = nodes.parent[child]
    chosen = capital.copy()  # where a history ends, capital stays
    chosen[parent] = capital[child]
    inherited = np.tile(first_capital, (len(capital), 1))
    inherited[child] = chosen[parent]

    installed = chosen / capital - 1 + δ  # H(i)
    rate = δ * (φ * installed / δ + 1 - φ) ** (1 / φ)
    q = (rate / δ) ** (1 - φ)
    investment = upkeep(stored, capital) * rate / δ
    consumption = spending - investment
    payoff = (1 / β - 1 + δ) * real_wage / capital + q * chosen / capital - rate
    patience = β * (consumption[child] / consumption[parent]) ** -γ
    expected = np.zeros_like(q)
    np.add.at(expected, parent, nodes.chance[child, None] * patience * payoff[child])
    return investment, {
        "capital is inherited": worst(capital / inherited - 1),
        "Euler equation": worst((expected / q - 1)[parent]),
        "consumption is positive": float(not (consumption > 0).all()),
    }


def _welfare(
    nodes: Nodes, reported: list[_Future], consumption: Floats, tastes: Preferences
) -> Expected:
    value = tastes.utility(consumption)
    ahead, goes_on = np.zeros_like(value), np.isin(np.arange(len(value)), nodes.parent)
    for node in reversed(range(len(value))):
        if goes_on[node]:
            value[node] += tastes.beta * (ahead[node] - value[node])
        if nodes.parent[node] >= 0:
            ahead[nodes.parent[node]] += nodes.chance[node] * value[node]
    expected, riskless = [], []
    for futures in nodes.prospects:
        years = max(len(future.foreseen) for future in futures)
        expected.append(sum(odds * value[uncertain[0]] for odds, uncertain, _ in futures))
        mean = sum(odds * consumption[_padded(foreseen, years)] for odds, _, foreseen in futures)
        riskless.append(tastes.worth(np.asarray(mean)))
    realised = [tastes.worth(consumption[future.uncertain]) for future in reported]
    foreseen = [value[future.foreseen[0]] for future in reported]
    return tastes.welfare(realised, foreseen, expected, riskless)


def _padded(history: list[int], years: int) -> list[int]:
    return (history + history[-1:] * years)[:years]
