"""The firm model's equilibrium conditions, recomputed from a dataset apart from the solver."""

from collections.abc import Iterable, Iterator
from itertools import count

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from brexitlab.firms.proof.findings import Findings
from brexitlab.firms.proof.replay import Replay, Situation, Step
from brexitlab.numerics.arrays import Floats
from brexitlab.results import Condition
from brexitlab.tables import Table

# Each yields a condition's name, what should be zero, and how far from zero it may be.
Gaps = Iterator[tuple[str, Iterable[ArrayLike], float]]

_ROUNDING = 1e-10
_FIXED_POINT = 1e-8
_LABOUR_MARKET = 1e-4
_REPORTED = 1e-6  # percentage points
# A firm's chance of adjusting is a difference of two values over the fixed cost, which may be tiny.
_CHANCES = 1e-4


def conditions(result: xr.Dataset, table: Table | None = None) -> dict[str, Condition]:
    """Each condition's largest violation, and its tolerance."""
    findings = Findings(Replay(result))
    topics = (_optimality, _conservation, _labour_market, _foresight, _aggregates, _cross_section)
    with threadpool_limits(1, "blas"):  # the matrices are too small to share out
        return {
            name: Condition(float(np.max([0.0, *(np.abs(gap).max() for gap in gaps)])), tolerance)
            for topic in topics
            for name, gaps, tolerance in topic(findings)
        }


def _optimality(findings: Findings) -> Gaps:
    replay = findings.replay
    quarter, impatience = replay.quarter, 1 - replay.p.discount_factor
    grids = [
        replay.result["productivity"].values / quarter.productivity - 1,
        np.diff(np.log(quarter.capital), 2),
    ]
    yield "grids follow from the parameters", grids, _ROUNDING

    def residual(situation: Situation) -> Floats:
        value = situation.value
        return np.asarray((replay.decide(situation).value - value) / abs(value).max())

    yield "Bellman equation in steady states", map(residual, replay.steady.values()), _FIXED_POINT
    if replay.waiting:
        yield (
            "Bellman equation under a hazard",
            map(residual, replay.waiting.values()),
            _FIXED_POINT,
        )
    totals = [step.totals for step in findings.steady.values()]
    yields = [(t["consumption"] - t["wage"] * t["hours"]) / t["stock_market"] for t in totals]
    yield "firms are worth their dividends", [np.array(yields) - impatience], _FIXED_POINT


def _conservation(findings: Findings) -> Gaps:
    replay, steady = findings.replay, findings.steady
    delta = replay.p.depreciation
    drift = [
        abs(replay.quarter.advance(s.firms, s.decision) - s.firms).sum() for s in steady.values()
    ]
    yield "distribution of firms is stationary", drift, _FIXED_POINT * 100
    masses = [s.firms.sum((1, 2)) - [*replay.shares[state].values()] for state, s in steady.items()]
    negative = [np.minimum(step.firms, 0) for step in steady.values()]
    yield "firms are conserved", [*masses, *negative, findings.along_paths("firms") - 1], _ROUNDING
    edges = [step.firms[..., [0, -1]].sum() for step in steady.values()]
    yield "ends of the capital grid are empty", [*edges, findings.along_paths("at_edges")], 1e-8
    replaced = [s.totals["investment"] / s.totals["capital"] - delta for s in steady.values()]
    capital, investment = findings.along_paths("capital"), findings.along_paths("investment")
    built = ((1 - delta) * capital + investment)[:, :-1] / capital[:, 1:] - 1
    yield "capital accumulates by investment", [*replaced, built], _FIXED_POINT


def _labour_market(findings: Findings) -> Gaps:
    replay, hours = findings.replay, findings.baseline["hours"]
    wage, wages = replay.p.wage, replay.long_run_wages
    if replay.p.labour_market == "fixed_wage":
        paid = [wages, findings.along_paths("wage")]
        yield "wage is fixed", [some / wage - 1 for some in paid], _ROUNDING
        return
    yield "baseline wage is the parameter", [wages[replay.calendar.start] / wage - 1], _ROUNDING
    long_run = [step.totals["hours"] / hours - 1 for step in findings.steady.values()]
    yield "labour market clears in steady states", long_run, _LABOUR_MARKET / 100
    on_tree = {node for children in replay.tree.values() for node in children.values()}
    gaps = [findings.labour_gap(*replay.root(state), on_tree) for state in replay.tree[-1]]
    reported = findings.along_paths("hours") / hours - 1
    yield "labour market clears on every history", [*gaps, reported], _LABOUR_MARKET
    foreseen = [case.labour_gap for case in findings.cases]
    yield "labour market clears under foresight", foreseen, _LABOUR_MARKET


def _foresight(findings: Findings) -> Gaps:
    replay, cases = findings.replay, findings.cases
    weights = replay.result["solution_history_weights"].values
    pasts = [dict(replay.calendar.vantages)[label] for label in replay.result["as_of"].values]
    follows = np.array([[case.history[: len(past)] == past for case in cases] for past in pasts])
    gaps = [weights.sum(axis=1) - 1, np.minimum(weights, 0), weights * ~follows]
    yield "foreseen histories have probabilities", gaps, _FIXED_POINT
    losses = [max(case.realised - case.foreseen, 0) for case in cases]
    relative = np.array(losses) / findings.baseline["stock_market"]
    yield "firms never lose by learning earlier", [relative], _FIXED_POINT * 100


def _aggregates(findings: Findings) -> Gaps:
    result = findings.replay.result
    absent = np.full((result.sizes["outcome"], result.sizes["year"]), np.nan)
    at_home: dict[str, ArrayLike] = {
        **findings.welfare(),
        **findings.aggregates(),
        "stock_market": findings.stock_market(),
        "exports": absent,
        "imports": absent,
    }
    for name, values in at_home.items():
        by_region = result[name].transpose("region", ...).values
        gaps = [_gap(by_region[0], values), _gap(by_region[1:], np.nan)]
        tolerance = _CHANCES if name.startswith("inaction") else _REPORTED
        yield f"{name} follows from the solution", gaps, tolerance
    levels = dict(findings.baseline)
    levels["inaction_quarter"] = 100 * levels.pop("inaction")
    gaps = [(result[f"baseline_{name}"].values - x) / (1 + abs(x)) for name, x in levels.items()]
    yield "baseline levels follow from the solution", gaps, _REPORTED


def _cross_section(findings: Findings) -> Gaps:
    replay = findings.replay
    result, calendar, quarter = replay.result, replay.calendar, replay.quarter
    for name in ("gdp", "investment"):
        total = result[f"{name}_quarterly"].isel(region=0).values
        gaps = [
            result[f"{name}_by_{dim}"].values.sum(-1) - total for dim in ("group", "productivity")
        ]
        yield f"firms' contributions add up to {name}", gaps, _REPORTED

    steps = {state: step for _, last in findings.paths[::-1] for state, step in last.items()}
    steps |= {state: findings.steady[state] for state in findings.outcomes}
    stages = [findings.steady[calendar.start]]
    stages += [steps[calendar.states.index(name)] for name in result["stage"].values[1:]]

    def mean(step: Step, by_group: Floats) -> Floats:
        return np.tensordot([*replay.shares[step.situation.state].values()], by_group, 1)

    def band(step: Step, firm: int, sign: int) -> Floats:
        """Where the smallest firm buys up to, or the largest sells down to, by reported group."""
        trades = sign * quarter.trade(step.decision)[..., firm] > 0
        edges = np.where(trades, quarter.capital_at(step.decision.position[..., firm]), np.nan)
        named = replay.shares[step.situation.state]
        rest = next(name for n in count() if (name := "others" + "_" * n) not in named)
        by_name = dict(zip([name or rest for name in named], edges, strict=True))
        return np.array([by_name.get(name, edges[0] * np.nan) for name in result["group"].values])

    found = {
        "invest_up_to": [band(step, 0, 1) for step in stages],
        "disinvest_down_to": [band(step, -1, -1) for step in stages],
        "firm_distribution": [step.firms.sum(axis=0) for step in stages],
        "adjustment_probability": [mean(step, step.decision.chance) for step in stages],
        "investment_rate": [
            mean(s, 100 * quarter.trade(s.decision) / quarter.capital) for s in stages
        ],
    }
    for name, values in found.items():
        tolerance = _REPORTED if name == "firm_distribution" else _CHANCES
        yield f"{name} follows from the solution", [_gap(result[name].values, values)], tolerance


def _gap(reported: ArrayLike, recomputed: ArrayLike) -> ArrayLike:
    """In points, or relative beyond 100. Zero where both are NaN; infinite where only one is."""
    one, other = np.asarray(reported, dtype=float), np.asarray(recomputed, dtype=float)
    gap = np.nan_to_num((one - other) / np.maximum(abs(other) / 100, 1), nan=np.inf)
    return np.where(np.isnan(one) & np.isnan(other), 0.0, gap)
