"""From a survey's moments to a scenario, with an account of how little they pin it down."""

import logging
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from brexitlab._files import PathLike
from brexitlab.errors import ConvergenceError, InputError
from brexitlab.firms.model import Firms
from brexitlab.firms.survey import wedges as nine
from brexitlab.firms.survey.hazards import Hazards
from brexitlab.firms.survey.moments import SurveyMoments
from brexitlab.firms.survey.reader import read_moments
from brexitlab.firms.survey.search import (
    LEAST_SCALE,
    TARGETED,
    LocalFit,
    Objective,
    extreme_fits,
    local_fits,
)
from brexitlab.firms.survey.simulation import Reading, firms_or_default, setting_of
from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Scenario, State, Wedge, WedgeGroup, load_scenario

MOST_STARTS = 5000
POOR_LOSS = 0.1  # every targeted moment off by a tenth

_READINGS = {
    "capital_fixed": "Answers are read as changes in sales at today's capital, as in the papers.",
    "long_run": "Answers are read as changes in sales once capital has adjusted.",
}

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Estimate:
    """The wedges that fit a survey best, and how far others that fit it about as well differ.

    Attributes:
        scenario: The best fit, with the survey's hazards, ready for `Firms.solve`.
        parameters: Its nine parameters, as fractions.
        hazards: The quarterly hazards.
        moments: `data` beside `fit`, and whether each moment is `targeted`.
        loss: The sum of the targeted moments' squared relative errors.
        rank: Of the Jacobian at the best fit: in how many of nine directions the moments respond.
        rank_on_grid: The same with firms sorted into bins by points of the productivity grid.
        singular_values: Of that Jacobian, per percentage point of the parameters.
        gdp_long_run: By outcome, in percent: at the `best` fit, and the `lowest` and `highest`
            found among fits whose loss is at most `ceiling`.
        ceiling: The largest loss that counts as about equally good.
        extremes: The fits at the ends of those ranges.
        fits: Where the search from each start ended, the best first.
        notes: What was assumed or approximated.
    """

    scenario: Scenario
    parameters: "pd.Series[float]"
    hazards: Hazards
    moments: pd.DataFrame
    loss: float
    rank: int
    rank_on_grid: int
    singular_values: Floats
    gdp_long_run: pd.DataFrame
    ceiling: float
    extremes: pd.DataFrame
    fits: pd.DataFrame
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        ranges = ", ".join(
            f"{outcome} {gdp['best']:.1f}% ({gdp['lowest']:.1f} to {gdp['highest']:.1f})"
            for outcome, gdp in self.gdp_long_run.iterrows()
        )
        return f"<Estimate: loss {self.loss:.3g}, rank {self.rank} of 9; long-run GDP {ranges}>"


def estimate(
    moments: SurveyMoments | PathLike | None = None,
    model: Firms | None = None,
    *,
    reading: Reading = "capital_fixed",
    starts: int = 50,
    within: float = 0.02,
    consistent_hazards: bool = False,
    seed: int = 0,
) -> Estimate:
    """Fit the sales wedges of soft and hard Brexit to a survey, by simulated moments.

    Args:
        moments: The survey's, or their file. By default, the Decision Maker Panel's.
        model: The firms that answer. By default, `Firms()`.
        reading: Whether firms report the change in sales at their present capital
            ("capital_fixed", as in the papers) or once it has adjusted ("long_run").
        starts: How many local searches to run.
        within: A fit is about as good as the best if its loss is no more than this above it.
            0.02 is one more moment off by 14%, or all ten by 4.5%.
        consistent_hazards: Derive the hazards by the corrected formula of `negotiation_hazards`.
        seed: Of the random starts.
    """
    _check_options(starts, within, seed)
    survey, model = read_moments(moments), firms_or_default(model)
    hazards = survey.hazards(consistent=consistent_hazards)
    objective = Objective(survey, setting_of(model, reading, hazards))

    log.info("Fitting the survey's moments from %d starts", starts)
    fits = local_fits(objective, starts, np.random.default_rng(seed))
    settled = [fit for fit in fits if fit.converged]
    if not settled:
        raise ConvergenceError(f"None of the {starts} searches settled. Give more starts.")
    best = settled[0]
    ceiling = best.loss + within
    ends = extreme_fits(objective, fits, ceiling).reshape(-1, len(nine.SYMBOLS))
    labels = pd.MultiIndex.from_product(
        [nine.OUTCOMES, ["lowest", "highest"]], names=["outcome", "end"]
    )
    extremes = _describe(objective, ends, labels)
    gdp = _gdp_ranges(objective.setting.long_run_gdp(best.wedges), extremes)
    notes = (*survey.notes, _READINGS[reading], *_caveats(objective, best))
    return Estimate(
        scenario=_scenario(best, hazards, (*notes, _origin(model, gdp))),
        parameters=pd.Series(best.wedges, pd.Index(nine.SYMBOLS, name="parameter"), name="value"),
        hazards=hazards,
        moments=_data_beside_fit(objective, best.wedges),
        loss=best.loss,
        rank=objective.rank(best.wedges),
        rank_on_grid=objective.on_grid().rank(best.wedges),
        singular_values=objective.singular_values(best.wedges),
        gdp_long_run=gdp,
        ceiling=ceiling,
        extremes=extremes,
        fits=_describe(
            objective, np.array([fit.wedges for fit in fits]), pd.RangeIndex(starts, name="fit")
        ).assign(converged=[fit.converged for fit in fits]),
        notes=notes,
    )


def _check_options(starts: object, within: object, seed: object) -> None:
    if not isinstance(starts, Integral) or not 1 <= int(starts) <= MOST_STARTS:
        raise InputError(f"starts is {starts!r}. Give a whole number from 1 to {MOST_STARTS}.")
    if not isinstance(within, Real) or not 0 < float(within) <= 10:
        raise InputError(f"within is {within!r}. Give a number above 0, and 10 at most.")
    if not isinstance(seed, Integral) or int(seed) < 0:
        raise InputError(f"seed is {seed!r}. Give a whole number, 0 or more.")


def _data_beside_fit(objective: Objective, wedges: Floats) -> pd.DataFrame:
    data = objective.moments.to_series()
    return pd.DataFrame({"data": data, "fit": objective.fitted(wedges), "targeted": TARGETED})


def _describe(objective: Objective, wedges: Floats, labels: "pd.Index[Any]") -> pd.DataFrame:
    """Each fit's loss, long-run GDP and parameters."""
    values = [objective.loss(wedges), objective.setting.long_run_gdp(wedges), wedges]
    columns = ["loss", *(f"gdp_{outcome}" for outcome in nine.OUTCOMES), *nine.SYMBOLS]
    return pd.DataFrame(np.column_stack(values), labels, columns)


def _gdp_ranges(best: Floats, extremes: pd.DataFrame) -> pd.DataFrame:
    found = extremes[[f"gdp_{outcome}" for outcome in nine.OUTCOMES]].to_numpy()
    return pd.DataFrame(
        {"best": best, "lowest": found.min(axis=0), "highest": found.max(axis=0)},
        pd.Index(nine.OUTCOMES, name="outcome"),
    )


def _caveats(objective: Objective, best: LocalFit) -> list[str]:
    caveats = []
    data = objective.moments.to_series()
    if small := list(data.index[TARGETED & (data.abs() < LEAST_SCALE)]):
        caveats.append(
            f"Too near zero for a relative error, so measured against {LEAST_SCALE.max():g} "
            f"({LEAST_SCALE.min():g} for the elasticity): {', '.join(small)}."
        )
    if best.loss > POOR_LOSS:
        worst = data.index[TARGETED][int(np.abs(objective.errors(best.wedges)).argmax())]
        caveats.append(
            f"Three groups of firms do not fit this survey well (loss {best.loss:.2g}); "
            f"{worst} is missed by most."
        )
    return caveats


def _origin(model: Firms, gdp: pd.DataFrame) -> str:
    ranges = " and ".join(
        f"{row['lowest']:.1f} to {row['highest']:.1f}% ({outcome})"
        for outcome, row in gdp.iterrows()
    )
    return (
        f"The wedges were fitted to a survey with {model!r}; fits about as good put long-run GDP "
        f"at {ranges}."
    )


def _scenario(best: LocalFit, hazards: Hazards, notes: tuple[str, ...]) -> Scenario:
    """The paper's calendar, with these wedges and hazards."""
    paper = load_scenario("faccini2020")
    vote, negotiation = paper.events
    states = {
        outcome: State(wedge=_wedge(best.wedges, index))
        for index, outcome in enumerate(nine.OUTCOMES)
    }
    return paper.replace(
        name="estimated",
        description="A negotiation of uncertain length, with wedges fitted to a survey of firms",
        notes=notes,
        states={**paper.states, **states},
        events=[vote, negotiation.replace(to=hazards.chances)],
    )


def _wedge(wedges: Floats, outcome: int) -> Wedge:
    losers, _, winners = nine.group_shares(wedges)
    return Wedge(
        common_pct=100 * wedges[nine.COMMON[outcome]],
        productivity_tilt=wedges[nine.TILT],
        groups=(
            WedgeGroup(
                name="winners", share=winners, sales_pct=100 * wedges[nine.WINNERS[outcome]]
            ),
            WedgeGroup(name="losers", share=losers, sales_pct=100 * wedges[nine.LOSERS[outcome]]),
        ),
    )
