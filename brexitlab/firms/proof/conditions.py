"""The firm model's equilibrium conditions, recomputed from a dataset apart from the solver."""

import numpy as np
import xarray as xr
from threadpoolctl import threadpool_limits

from brexitlab.firms.proof.findings import Findings
from brexitlab.firms.proof.gaps import FIXED_POINT, ROUNDING, Gaps, largest
from brexitlab.firms.proof.histories import misweighting
from brexitlab.firms.proof.labels import expected_labels, form
from brexitlab.firms.proof.question import Question
from brexitlab.firms.proof.replay import Replay, Situation
from brexitlab.firms.proof.reported import reported
from brexitlab.numerics.arrays import Floats
from brexitlab.results import COMMON_VARIABLES, Condition
from brexitlab.tables import Table

_LABOUR_MARKET = 1e-4


def conditions(result: xr.Dataset, table: Table | None = None) -> dict[str, Condition]:
    """Each condition's largest violation, and its tolerance. The model reads no table."""
    question = Question.of(result)
    if question.scenario.has_barriers and not question.scenario.has_wedges:
        names = (COMMON_VARIABLES.keys() & set(result)) - {"probability"}
        numbers = sum(int(result[name].count()) for name in names)
        return {"nothing is reported without wedges": Condition(numbers, 0)}
    found = largest(form(question, result))
    if not all(error <= tolerance for error, tolerance in found.values()):
        return found  # numbers under the wrong labels cannot be replayed
    findings = Findings(Replay(question, result.sel(expected_labels(question, result))))
    topics = (_optimality, _conservation, _labour_market, _foresight, reported)
    with threadpool_limits(1, "blas"):  # the matrices are too small to share out
        return found | largest(*(topic(findings) for topic in topics))


def _optimality(findings: Findings) -> Gaps:
    replay = findings.replay
    impatience = 1 - replay.p.discount_factor

    def residual(situation: Situation) -> Floats:
        value = situation.value
        return np.asarray((replay.decide(situation).value - value) / abs(value).max())

    yield "Bellman equation in steady states", map(residual, replay.steady.values()), FIXED_POINT
    if replay.waiting:
        yield (
            "Bellman equation under a hazard",
            map(residual, replay.waiting.values()),
            FIXED_POINT,
        )
    totals = [step.totals for step in findings.steady.values()]
    yields = [(t["consumption"] - t["wage"] * t["hours"]) / t["stock_market"] for t in totals]
    yield "firms are worth their dividends", [np.array(yields) - impatience], FIXED_POINT


def _conservation(findings: Findings) -> Gaps:
    replay, steady = findings.replay, findings.steady
    delta, shares = replay.p.depreciation, replay.question.shares
    drift = [
        abs(replay.quarter.advance(s.firms, s.decision) - s.firms).sum() for s in steady.values()
    ]
    yield "distribution of firms is stationary", drift, FIXED_POINT * 100
    masses = [s.firms.sum((1, 2)) - [*shares[state].values()] for state, s in steady.items()]
    negative = [np.minimum(step.firms, 0) for step in steady.values()]
    yield "firms are conserved", [*masses, *negative, findings.along_paths("firms") - 1], ROUNDING
    edges = [step.firms[..., [0, -1]].sum() for step in steady.values()]
    yield "ends of the capital grid are empty", [*edges, findings.along_paths("at_edges")], 1e-8
    replaced = [s.totals["investment"] / s.totals["capital"] - delta for s in steady.values()]
    capital, investment = findings.along_paths("capital"), findings.along_paths("investment")
    built = ((1 - delta) * capital + investment)[:, :-1] / capital[:, 1:] - 1
    yield "capital accumulates by investment", [*replaced, built], FIXED_POINT


def _labour_market(findings: Findings) -> Gaps:
    replay, hours = findings.replay, findings.baseline["hours"]
    wage, wages = replay.p.wage, replay.long_run_wages
    if replay.p.labour_market == "fixed_wage":
        paid = [wages, findings.along_paths("wage")]
        yield "wage is fixed", [some / wage - 1 for some in paid], ROUNDING
        return
    solved = set().union(*replay.reached) - {replay.calendar.start}
    given = np.delete(wages, list(solved))  # the start's, and those of states never reached
    yield "baseline wage is the parameter", [given / wage - 1], ROUNDING
    long_run = [step.totals["hours"] / hours - 1 for step in findings.steady.values()]
    yield "labour market clears in steady states", long_run, _LABOUR_MARKET / 100
    on_tree = {node for children in replay.tree.values() for node in children.values()}
    gaps = [findings.labour_gap(*replay.root(state), on_tree) for state in replay.tree[-1]]
    paths = findings.along_paths("hours") / hours - 1
    yield "labour market clears on every history", [*gaps, paths], _LABOUR_MARKET
    foreseen = [case.labour_gap for case in findings.cases]
    yield "labour market clears under foresight", foreseen, _LABOUR_MARKET


def _foresight(findings: Findings) -> Gaps:
    replay, cases = findings.replay, findings.cases
    gaps = []
    for (_, past), row in zip(
        replay.calendar.vantages, replay.result["solution_history_weights"].values, strict=True
    ):
        weighted = [(case, weight) for case, weight in zip(cases, row, strict=True) if weight]
        weights = {case.history: weight for case, weight in weighted}
        gaps += [misweighting(replay.question, past, weights), row.sum() - 1]
        gaps += [case.begins - max(len(past) - 1, 0) for case, _ in weighted]
    yield "foreseen histories have the scenario's probabilities", gaps, FIXED_POINT
    losses = [max(case.realised - case.foreseen, 0) for case in cases]
    relative = np.array(losses) / findings.baseline["stock_market"]
    yield "firms never lose by learning earlier", [relative], FIXED_POINT * 100
