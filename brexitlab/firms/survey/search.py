"""The method of simulated moments: the loss, its minima, and how far from them it stays low."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import cycle, islice

import numpy as np

from brexitlab.firms.survey.answers import answers
from brexitlab.firms.survey.moments import MOMENTS, SurveyMoments
from brexitlab.firms.survey.starts import draw_starts, with_elasticity
from brexitlab.firms.survey.wedges import (
    LOSERS_SHARE,
    LOWER,
    OUTCOMES,
    TILT,
    UPPER,
    WINNERS_SHARE,
    Setting,
    with_feasible_shares,
)
from brexitlab.numerics.arrays import Floats

# Five bins sum to 100, so four of them say all. The papers do not say which they left out.
TARGETED = np.array([not name.endswith("little_change") for name in MOMENTS])
# Errors are relative to the data, so an empty bin or a zero elasticity needs a floor.
LEAST_SCALE = np.array([0.1 if name == "elasticity" else 1.0 for name in MOMENTS])

# The best of many candidates is a promising start; the best of a few is a different one.
_CANDIDATES = (100, 30, 8)
_MOST_EVALUATIONS = 100
_MOST_PUSHED = 5
# Elasticities with which a search can find the bins' edges, and with which it can stay on them.
_FINDS_EDGES, _HOLDS_EDGES = 0.2, 0.005
# A direction is identified if a percentage point along it moves the moments by 0.01% or more.
_LEAST_SINGULAR_VALUE = 1e-4


@dataclass(frozen=True)
class LocalFit:
    """Where the search from one start ended."""

    wedges: Floats
    loss: float
    converged: bool


@dataclass(frozen=True)
class Objective:
    """The distance between a survey's moments and the model's, as a function of the wedges."""

    moments: SurveyMoments
    setting: Setting

    @cached_property
    def _data(self) -> Floats:
        return np.asarray(self.moments.to_series(), dtype=np.float64)

    def on_grid(self) -> "Objective":
        """The papers' objective, in which firms are sorted into bins by points of the grid."""
        respondents = replace(self.setting.respondents, smooth=False)
        return replace(self, setting=replace(self.setting, respondents=respondents))

    def fitted(self, wedges: Floats) -> Floats:
        """The model's twelve moments."""
        return answers(self.setting.prospects(wedges), self.setting.respondents, self.moments.edges)

    def errors(self, wedges: Floats) -> Floats:
        """The relative errors of the ten moments that are targeted."""
        scale = np.maximum(np.abs(self._data), LEAST_SCALE)
        errors: Floats = ((self.fitted(wedges) - self._data) / scale)[..., TARGETED]
        return errors

    def loss(self, wedges: Floats) -> Floats:
        """The sum of their squares."""
        loss: Floats = np.square(self.errors(wedges)).sum(axis=-1)
        return loss

    def singular_values(self, wedges: Floats) -> Floats:
        """Of the errors' Jacobian, per percentage point of each parameter, largest first."""
        return np.linalg.svdvals(_derivative(self.errors, wedges) / 100).astype(np.float64)

    def rank(self, wedges: Floats) -> int:
        """In how many directions the moments can tell these wedges from their neighbours."""
        return int((self.singular_values(wedges) > _LEAST_SINGULAR_VALUE).sum())


def local_fits(objective: Objective, starts: int, random: np.random.Generator) -> list[LocalFit]:
    """Search from many starts, each the best of some candidates. The best fit comes first."""
    first, fits = _with_visible_edges(objective), []
    for candidates in islice(cycle(_CANDIDATES), starts):
        drawn = draw_starts(first.moments, first.setting, candidates, random)
        fit = _descend(first, drawn[np.argmin(first.loss(drawn))])
        fits.append(
            fit if first is objective else _descend(objective, _thinned(objective, fit.wedges))
        )
    fits.sort(key=lambda fit: fit.loss)
    if not fits[0].converged:
        fits[0] = _descend(objective, fits[0].wedges, 20 * _MOST_EVALUATIONS)
    return fits


def extreme_fits(objective: Objective, fits: list[LocalFit], ceiling: float) -> Floats:
    """The wedges with the lowest and highest long-run GDP found at a loss of at most `ceiling`.

    Local minima alone understate the range, because the loss is nearly flat around each. So good
    fits are also pushed down and up in GDP for as long as they stay under the ceiling.
    The result is by outcome, then lowest and highest.
    """
    good = np.array([fit.wedges for fit in fits if fit.loss <= ceiling])
    pushed = []
    for aim in np.concatenate([np.eye(len(OUTCOMES)), -np.eye(len(OUTCOMES))]):
        # Fits that differ in GDP may lie in separate valleys; those furthest out already go first.
        gdp = objective.setting.long_run_gdp(good) @ aim
        distinct = good[np.unique(gdp.round(1), return_index=True)[1]]
        pushed += [_push(objective, wedges, aim, ceiling) for wedges in distinct[:_MOST_PUSHED]]

    found = np.concatenate([good, *pushed])
    found = found[objective.loss(found) <= ceiling]
    gdp = objective.setting.long_run_gdp(found)
    return np.stack([found[gdp.argmin(axis=0)], found[gdp.argmax(axis=0)]], axis=1)


def _with_visible_edges(objective: Objective) -> Objective:
    """A nearby problem to solve first, if the elasticity is close to zero.

    Firms of a group then answer all but alike, so a search cannot feel an edge until it is past it.
    """
    elasticity = objective.moments.elasticity
    if abs(elasticity) >= _FINDS_EDGES:
        return objective
    steeper = objective.moments.replace(elasticity=np.copysign(_FINDS_EDGES, elasticity))
    return replace(objective, moments=steeper)


def _thinned(objective: Objective, wedges: Floats) -> Floats:
    """The same fit at an elasticity as near the survey's as a search can work with."""
    wanted = objective.moments.elasticity
    elasticity = np.copysign(max(abs(wanted), _HOLDS_EDGES), wanted)
    return with_elasticity(wedges, elasticity, objective.moments.edges, objective.setting)


def _descend(objective: Objective, start: Floats, evaluations: int = _MOST_EVALUATIONS) -> LocalFit:
    from scipy.optimize import least_squares

    found = least_squares(
        objective.errors,
        start,
        jac=partial(_derivative, objective.errors),
        bounds=(LOWER, UPPER),
        x_scale=_natural_steps(objective, start),
        ftol=1e-6,
        xtol=1e-12,
        max_nfev=evaluations,
    )
    loss = 2 * float(found.cost)
    # A search may creep on for ever along a valley of fits that are already exact.
    converged = bool(found.success) or loss < 1e-8
    return LocalFit(with_feasible_shares(found.x), loss, converged)


def _push(objective: Objective, start: Floats, aim: Floats, ceiling: float) -> list[Floats]:
    """The points tried in lowering `aim @ long-run GDP` with the loss held under the ceiling.

    All are kept because the search may end beyond an edge that it could not see coming.
    """
    from scipy.optimize import Bounds, minimize

    if abs(objective.moments.elasticity) < _HOLDS_EDGES:
        start = _thinned(objective, start)
    unit = _natural_steps(objective, start)
    tried = []

    def gdp(steps: Floats) -> Floats:
        return objective.setting.long_run_gdp(steps * unit) @ aim

    def slack(steps: Floats) -> Floats:
        return 1 - 1e-4 - objective.loss(steps * unit) / ceiling

    def remembered(steps: Floats) -> float:
        tried.append(with_feasible_shares(steps * unit))
        return float(gdp(steps))

    minimize(  # type: ignore[call-overload]
        remembered,
        start / unit,
        jac=partial(_derivative, gdp, step=1e-4),
        method="SLSQP",
        bounds=Bounds(LOWER / unit, UPPER / unit),
        constraints={"type": "ineq", "fun": slack, "jac": partial(_derivative, slack, step=1e-4)},
        options={"maxiter": _MOST_EVALUATIONS, "ftol": 1e-7},
    )
    return tried


def _natural_steps(objective: Objective, wedges: Floats) -> Floats:
    """Units in which the loss bends alike: a wedge's takes part of a group across an edge."""
    spread = abs(wedges[TILT]) * objective.setting.respondents.standard_deviation
    steps = np.full(len(wedges), np.clip(spread, 1e-5, 1e-2))
    steps[[WINNERS_SHARE, LOSERS_SHARE]] = 0.03
    return steps


def _derivative(function: Callable[[Floats], Floats], point: Floats, step: float = 1e-8) -> Floats:
    """Central differences in one call of a function that broadcasts; the last axis is the input."""
    shifts = step * np.eye(len(point))
    above, below = function(np.stack([point + shifts, point - shifts]))
    derivative: Floats = (above - below).T / (2 * step)
    return derivative
