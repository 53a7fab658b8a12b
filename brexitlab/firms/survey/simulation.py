"""The survey, put to the model's own firms."""

from typing import Literal, get_args

import numpy as np

from brexitlab._files import PathLike
from brexitlab.errors import InputError, unknown
from brexitlab.firms.economics.regimes import regime_of
from brexitlab.firms.model import Firms
from brexitlab.firms.survey.answers import Prospects, Respondents, answers
from brexitlab.firms.survey.hazards import Hazards
from brexitlab.firms.survey.moments import MOMENTS, SurveyMoments, from_names
from brexitlab.firms.survey.reader import read_moments
from brexitlab.firms.survey.wedges import Setting
from brexitlab.scenario import Scenario, load_scenario

Reading = Literal["capital_fixed", "long_run"]


def survey_moments(
    scenario: Scenario | PathLike,
    model: Firms | None = None,
    *,
    reading: Reading = "capital_fixed",
    smooth: bool = True,
    hard: str = "hard",
) -> SurveyMoments:
    """How firms that believed in `scenario` would answer the Decision Maker Panel.

    Outcomes without a sales wedge count as never leaving, and are left out of the histograms.
    `never` and `no_deal` are the scenario's. `not_left` is the published figure, or `never` if
    that is more.

    Args:
        scenario: One whose outcomes give firms sales wedges.
        model: The firms that answer. By default, `Firms()`.
        reading: Whether they report the change in sales at their present capital
            ("capital_fixed", as in the papers) or once it has adjusted ("long_run").
        smooth: Sort firms into bins as if log productivity were normal, not by points of its grid.
        hard: The outcome that the second question asks about.
    """
    scenario, model = load_scenario(scenario), firms_or_default(model)
    chances = _brexit_chances(scenario)
    if hard not in chances:
        raise unknown("outcome with a sales wedge", hard, chances, where="hard")
    prospects = _prospects(scenario, chances, hard, _sales_elasticity(model, reading))
    panel = read_moments()
    moments = answers(prospects, _respondents(model, smooth=smooth), panel.edges)
    never = 100 * max(1 - sum(chances.values()), 0)
    timing = {
        "not_left": max(panel.not_left, never),
        "never": never,
        "no_deal": 100 * chances[hard],
    }
    return from_names(dict(zip(MOMENTS, moments.tolist(), strict=True)) | timing)


def setting_of(model: Firms, reading: Reading, hazards: Hazards) -> Setting:
    """The economy in which wedges are fitted."""
    with_fixed_hours = model.profit_share / (1 - model.capital_elasticity)
    return Setting(
        answer_elasticity=_sales_elasticity(model, reading),
        long_run_elasticity=_sales_elasticity(model, "long_run"),
        wage_damping=with_fixed_hours if model.labour_market == "clearing" else 1,
        hard_share=hazards.hard_share,
        respondents=_respondents(model),
    )


def firms_or_default(model: Firms | None) -> Firms:
    """The firms that answer."""
    if not isinstance(model, Firms | None):
        raise InputError(f"The model that answers a survey is a Firms, not {type(model).__name__}.")
    return model or Firms()


def _sales_elasticity(model: Firms, reading: Reading) -> float:
    """By how many percent a firm's reported sales move for each percent of its wedge."""
    if reading not in get_args(Reading):
        raise unknown("reading", reading, get_args(Reading))
    labour_adjusts = 1 / (1 - model.labour_elasticity)
    capital_adjusts_too = 1 / model.profit_share
    return labour_adjusts if reading == "capital_fixed" else capital_adjusts_too


def _respondents(model: Firms, *, smooth: bool = True) -> Respondents:
    """The model's firms before the vote, weighted by employment."""
    hours = model.steady_state()["baseline_hours_by_productivity"]
    if len(hours) == 1:
        raise InputError(
            "The survey relates firms' answers to their productivity, so that has to vary. "
            "Give productivity_innovation above 0 and productivity_points above 1."
        )
    return Respondents(np.log(hours["productivity"].values), (hours / hours.sum()).values, smooth)


def _brexit_chances(scenario: Scenario) -> dict[str, float]:
    """The probability of each outcome that has a wedge."""
    if scenario.states[scenario.start].wedge is not None:
        raise InputError(
            f"The survey asks about changes from a world without wedges, but {scenario.start!r}, "
            "where this scenario starts, has one."
        )
    calendar = scenario.calendar(4)
    probabilities = calendar.probability / calendar.probability.sum()
    chances = {
        outcome: float(probability)
        for outcome, probability in zip(calendar.outcomes, probabilities, strict=True)
        if scenario.states[outcome].wedge is not None
    }
    if not chances:
        raise InputError(f"No outcome of {scenario.name!r} has a sales wedge for firms to report.")
    return chances


def _prospects(
    scenario: Scenario, chances: dict[str, float], hard: str, elasticity: float
) -> Prospects:
    total = sum(chances.values())
    regimes = {outcome: regime_of(scenario.states[outcome].wedge) for outcome in chances}
    return Prospects(
        chance=np.concatenate([r.shares * chances[name] / total for name, r in regimes.items()]),
        chance_if_hard=np.concatenate([r.shares * (name == hard) for name, r in regimes.items()]),
        level=elasticity * np.log(np.concatenate([r.wedges for r in regimes.values()])),
        slope=elasticity * np.array([r.tilt for r in regimes.values() for _ in r.shares]),
    )
