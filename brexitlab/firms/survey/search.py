"""The method of simulated moments: the loss, its minima, and how far from them it stays low."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from brexitlab.firms.survey.answers import Array, answers
from brexitlab.firms.survey.moments import MOMENTS, SurveyMoments
from brexitlab.firms.survey.starts import draw_starts
from brexitlab.firms.survey.wedges import LOWER, OUTCOMES, UPPER, Setting, with_feasible_shares

# Five bins sum to 100, so four of them say all. The papers do not say which they left out.
TARGETED = np.array([not name.endswith("little_change") for name in MOMENTS])
# Errors are relative to the data, so an empty bin or a zero elasticity needs a floor.
LEAST_SCALE = np.array([0.1 if name == "elasticity" else 1.0 for name in MOMENTS])

# A natural step: a wedge crosses a bin's edge within a few of these, and a share moves smoothly.
_STEP = np.array([1e-4] * 7 + [1e-2] * 2)
_CANDIDATES_PER_START = 30
_MOST_EVALUATIONS = 200
_MOST_PUSHED = 12
# A direction is identified if a percentage point along it moves the moments by 0.01% or more.
_LEAST_SINGULAR_VALUE = 1e-4


@dataclass(frozen=True)
class LocalFit:
    """Where the search from one start ended."""

    wedges: Array
    loss: float
    converged: bool


@dataclass(frozen=True)
class Objective:
    """The distance between a survey's moments and the model's, as a function of the wedges."""

    moments: SurveyMoments
    setting: Setting

    @cached_property
    def _data(self) -> Array:
        return np.asarray(self.moments.to_series(), dtype=np.float64)

    def fitted(self, wedges: Array) -> Array:
        """The model's twelve moments."""
        return answers(self.setting.prospects(wedges), self.setting.respondents, self.moments.edges)

    def errors(self, wedges: Array) -> Array:
        """The relative errors of the ten moments that are targeted."""
        scale = np.maximum(np.abs(self._data), LEAST_SCALE)
        errors: Array = ((self.fitted(wedges) - self._data) / scale)[..., TARGETED]
        return errors

    def loss(self, wedges: Array) -> Array:
        """The sum of their squares."""
        loss: Array = np.square(self.errors(wedges)).sum(axis=-1)
        return loss

    def singular_values(self, wedges: Array) -> Array:
        """Of the errors' Jacobian, per percentage point of each parameter, largest first."""
        return np.linalg.svdvals(_derivative(self.errors, wedges) / 100).astype(np.float64)

    def rank(self, wedges: Array) -> int:
        """In how many directions the moments can tell these wedges from their neighbours."""
        return int((self.singular_values(wedges) > _LEAST_SINGULAR_VALUE).sum())


def local_fits(objective: Objective, starts: int, random: np.random.Generator) -> list[LocalFit]:
    """Search from many starts, each the best of a few candidates. The best fit comes first."""
    fits = []
    for _ in range(starts):
        drawn = draw_starts(objective.moments, objective.setting, _CANDIDATES_PER_START, random)
        fits.append(_descend(objective, drawn[np.argmin(objective.loss(drawn))]))
    return sorted(fits, key=lambda fit: fit.loss)


def extreme_fits(objective: Objective, fits: list[LocalFit], ceiling: float) -> Array:
    """The wedges with the lowest and highest long-run GDP found at a loss of at most `ceiling`.

    Local minima alone understate the range, because the loss is nearly flat around each. So every
    distinct good fit is also pushed down and up in GDP for as long as it stays under the ceiling.
    The result is by outcome, then lowest and highest.
    """
    good = np.array([fit.wedges for fit in fits if fit.loss <= ceiling])
    gdp = objective.setting.long_run_gdp(good)
    distinct = good[np.sort(np.unique(gdp.round(1), axis=0, return_index=True)[1])]
    aims = np.concatenate([np.eye(len(OUTCOMES)), -np.eye(len(OUTCOMES))])
    pushed = [
        _push(objective, wedges, aim, ceiling) for wedges in distinct[:_MOST_PUSHED] for aim in aims
    ]

    found = np.concatenate([good, pushed])
    found = found[objective.loss(found) <= ceiling]
    gdp = objective.setting.long_run_gdp(found)
    return np.stack([found[gdp.argmin(axis=0)], found[gdp.argmax(axis=0)]], axis=1)


def _descend(objective: Objective, start: Array) -> LocalFit:
    from scipy.optimize import least_squares

    found = least_squares(
        objective.errors,
        start,
        jac=partial(_derivative, objective.errors),
        bounds=(LOWER, UPPER),
        x_scale=_STEP,
        ftol=1e-6,
        xtol=1e-12,
        max_nfev=_MOST_EVALUATIONS,
    )
    loss = 2 * float(found.cost)
    # A search may creep on for ever along a valley of fits that are already exact.
    return LocalFit(
        with_feasible_shares(found.x), loss, converged=bool(found.success) or loss < 1e-10
    )


def _push(objective: Objective, start: Array, aim: Array, ceiling: float) -> Array:
    """Lower `aim @ long-run GDP` from a good fit, with the loss held under the ceiling."""
    from scipy.optimize import Bounds, NonlinearConstraint, minimize

    unit = 2 * _STEP

    def target(steps: Array) -> Array:
        return objective.setting.long_run_gdp(steps * unit) @ aim

    def share_of_ceiling(steps: Array) -> Array:
        return objective.loss(steps * unit) / ceiling

    slope = partial(_derivative, step=1e-4)
    good_enough = NonlinearConstraint(
        share_of_ceiling, -np.inf, 1 - 1e-4, jac=partial(slope, share_of_ceiling)
    )
    found = minimize(
        lambda steps: float(target(steps)),
        start / unit,
        jac=partial(slope, target),
        method="SLSQP",
        bounds=Bounds(LOWER / unit, UPPER / unit),
        constraints=good_enough,
        options={"maxiter": 100},
    )
    return with_feasible_shares(found.x * unit)


def _derivative(function: Callable[[Array], Array], point: Array, step: float = 1e-8) -> Array:
    """Central differences in one call of a function that broadcasts; the last axis is the input."""
    shifts = step * np.eye(len(point))
    above, below = function(np.stack([point + shifts, point - shifts]))
    derivative: Array = (above - below).T / (2 * step)
    return derivative
