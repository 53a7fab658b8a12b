"""Every variable that a result reports, against the findings of its own solution."""

import numpy as np
from numpy.typing import ArrayLike

from brexitlab.firms.proof.findings import Findings
from brexitlab.firms.proof.gaps import REPORTED, Gaps, gap
from brexitlab.firms.proof.replay import Step
from brexitlab.numerics.arrays import Floats
from brexitlab.results import COMMON_VARIABLES

# A firm's chance of adjusting is a difference of two values over the fixed cost, which may be tiny.
_CHANCES = 1e-4


def reported(findings: Findings) -> Gaps:
    """All the variables but the stored solution itself."""
    for topic in (_aggregates, _baseline, _contributions, _cross_section):
        yield from topic(findings)


def _aggregates(findings: Findings) -> Gaps:
    """Home's changes. All other regions, and what the model has no concept of, must be NaN."""
    replay = findings.replay
    result = replay.result
    found: dict[str, ArrayLike] = {
        **dict.fromkeys(COMMON_VARIABLES.keys() & set(result), np.nan),
        **findings.welfare(),
        **findings.aggregates(),
        "stock_market": findings.stock_market(),
        "probability": replay.calendar.probability,
    }
    if not replay.question.bridged:
        found |= {name: x for name, x in findings.volumes().items() if name in result}
    for name, values in sorted(found.items()):
        if "region" in result[name].dims:
            by_region = result[name].transpose("region", ...).values
            gaps = [gap(by_region[0], values), gap(by_region[1:], np.nan)]
        else:
            gaps = [gap(result[name].values, values)]
        tolerance = _CHANCES if name.startswith("inaction") else REPORTED
        yield f"{name} follows from the solution", gaps, tolerance


def _baseline(findings: Findings) -> Gaps:
    """The levels before the announcement."""
    replay = findings.replay
    quarter, step = replay.quarter, findings.steady[replay.calendar.start]
    # The chance of sitting out the quarters to come, worked back from the fourth.
    idle = 1 - step.decision.chance
    for _ in range(3):
        idle = (1 - step.decision.chance) * quarter.expected_if_idle(idle)
    hours = quarter.produce(replay.wedges[replay.calendar.start], step.situation.wage)[1]
    levels: dict[str, float | Floats] = {
        **{name: level for name, level in step.totals.items() if name != "inaction"},
        "inaction_quarter": 100 * step.totals["inaction"],
        "inaction_year": 100 * (step.firms * idle).sum(),
        "hours_by_productivity": (step.firms * hours).sum(axis=(0, 2)),
    }
    gaps = [
        (replay.result[f"baseline_{name}"].values - level) / (1 + np.abs(level))
        for name, level in levels.items()
    ]
    yield "baseline levels follow from the solution", gaps, REPORTED


def _contributions(findings: Findings) -> Gaps:
    """The change in GDP and in investment, by group and by productivity."""
    question, result = findings.replay.question, findings.replay.result
    for name in ("gdp", "investment"):
        changes = findings.changes_by_firm(name)
        by_group = [
            _placed(findings, history[-1], change.sum(axis=1), 0.0).T
            for history, change in zip(question.histories, changes, strict=True)
        ]
        by_productivity = [change.sum(axis=0).T for change in changes]
        gaps = [
            gap(result[f"{name}_by_{dim}"].transpose("outcome", "quarter", dim).values, values)
            for dim, values in {"group": by_group, "productivity": by_productivity}.items()
        ]
        yield f"firms' contributions to {name} follow from the solution", gaps, REPORTED


def _cross_section(findings: Findings) -> Gaps:
    """The firms and their policy at each stage."""
    replay = findings.replay
    question, quarter = replay.question, replay.quarter
    steps = {state: step for path in findings.paths[::-1] for state, step in path.last.items()}
    steps |= {state: findings.steady[state] for state in findings.outcomes}
    stages = [findings.steady[replay.calendar.start], *map(steps.__getitem__, question.stages[1:])]

    def mean(step: Step, by_group: Floats) -> Floats:
        return np.tensordot([*question.shares[step.situation.state].values()], by_group, 1)

    def band(step: Step, firm: int, sign: int) -> Floats:
        """Where the smallest firm buys up to, or the largest sells down to, by reported group."""
        trades = sign * quarter.trade(step.decision)[..., firm] > 0
        edges = np.where(trades, quarter.capital_at(step.decision.position[..., firm]), np.nan)
        return _placed(findings, step.situation.state, edges, np.nan)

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
        tolerance = REPORTED if name == "firm_distribution" else _CHANCES
        gaps = [gap(replay.result[name].values, values)]
        yield f"{name} follows from the solution", gaps, tolerance


def _placed(findings: Findings, state: int, rows: Floats, absent: float) -> Floats:
    """A state's rows by group, among the groups that the result lists."""
    by_name = dict(zip(findings.replay.question.group_labels(state), rows, strict=True))
    blank = np.full(rows.shape[1:], absent)
    return np.array([by_name.get(name, blank) for name in findings.replay.result["group"].values])
