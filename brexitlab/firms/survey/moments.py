"""A survey's answers about Brexit, averaged over firms, and the checks that they add up."""

import csv
from functools import cache
from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, field_validator, model_validator

from brexitlab._files import data_path
from brexitlab._validated import Record
from brexitlab.firms.survey.hazards import Hazards, check_timing, negotiation_hazards
from brexitlab.numerics.arrays import Floats

PUBLISHED_FILE = "survey/decision_maker_panel.csv"

QUESTIONS = ("unconditional", "hard")
BINS = ("large_loss", "modest_loss", "little_change", "modest_gain", "large_gain")
MOMENTS = (
    *(f"{question}_{name}" for question in QUESTIONS for name in BINS),
    "standard_deviation",
    "elasticity",
)
TIMING = ("not_left", "never", "no_deal", "quarters")
OPTIONAL = (*TIMING, "small_edge", "large_edge")


@cache
def published_values() -> dict[str, float]:
    """The Decision Maker Panel's figures, by name."""
    with data_path(PUBLISHED_FILE).open(encoding="utf-8", newline="") as file:
        return {row["moment"]: float(row["value"]) for row in csv.DictReader(file)}


def _as_published(name: str) -> Any:
    return Field(default_factory=lambda: published_values()[name])


class SurveyMoments(Record):
    """What firms expect of Brexit. Everything but `quarters` is in percent.

    Attributes:
        unconditional: The average chance of a large loss of sales, a modest loss, little change, a
            modest gain and a large gain, from a Brexit of either kind.
        hard: The same, from a hard Brexit.
        standard_deviation: Of a firm's own change in sales, averaged over firms.
        elasticity: The slope of a firm's expected change in sales on its log productivity.
        not_left: The chance of not having left after `quarters`, never leaving included.
        never: The chance of never leaving.
        no_deal: The chance of a hard Brexit at any date.
        quarters: From the vote to the date that `not_left` asks about.
        small_edge: The change in sales that parts little change from a modest one.
        large_edge: The change that parts a modest one from a large one.
        notes: What was assumed in reading these from a file.

    `not_left` and the five after it are the Decision Maker Panel's unless given.
    """

    unconditional: tuple[float, ...]
    hard: tuple[float, ...]
    standard_deviation: Annotated[float, Field(ge=0, le=100)]
    elasticity: Annotated[float, Field(ge=-50, le=50)]
    not_left: float = _as_published("not_left")
    never: float = _as_published("never")
    no_deal: float = _as_published("no_deal")
    quarters: float = _as_published("quarters")
    small_edge: float = _as_published("small_edge")
    large_edge: float = _as_published("large_edge")
    notes: tuple[str, ...] = ()

    @field_validator(*QUESTIONS)
    @classmethod
    def _is_a_histogram(cls, bins: tuple[float, ...]) -> tuple[float, ...]:
        if len(bins) != len(BINS):
            raise ValueError(f"has {len(bins)} bins. Give these five: {', '.join(BINS)}")
        for name, chance in zip(BINS, bins, strict=True):
            if chance < 0:
                raise ValueError(f"the chance of a {name} is {chance:g}, which is negative")
        if abs(sum(bins) - 100) > _rounding(bins) * len(bins) + 1e-9:
            raise ValueError(
                f"the five bins add up to {sum(bins):.6g}. They are percent, and must add up to 100"
            )
        return bins

    @model_validator(mode="after")
    def _agree(self) -> Self:
        check_timing(**self._timing)
        if not 0 < self.small_edge < self.large_edge <= 40:
            raise ValueError(
                f"small_edge is {self.small_edge:g} and large_edge is {self.large_edge:g}. "
                "Give 0 < small_edge < large_edge <= 40"
            )
        # Rounding can leave a bin that is truly empty after a soft Brexit a little short.
        allowed = _rounding(self.unconditional) + _rounding(self.hard)
        worst = int(np.argmin(self._from_soft))
        if self._from_soft[worst] < -allowed:
            share, hard = self.hazards().hard_share, self.hard[worst]
            raise ValueError(
                f"unconditional_{BINS[worst]} is {self.unconditional[worst]:g}, but hard Brexit "
                f"alone puts {share * hard:.3g} there: it is {share:.1%} of Brexits (no_deal = "
                f"{self.no_deal:g}, never = {self.never:g}) and hard_{BINS[worst]} is {hard:g}"
            )
        return self

    @property
    def _timing(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in TIMING}

    @property
    def _from_soft(self) -> Floats:
        """The part of each unconditional bin that hard Brexit does not account for."""
        from_hard = self.hazards().hard_share * np.array(self.hard)
        return np.asarray(np.array(self.unconditional) - from_hard)

    def hazards(self, *, consistent: bool = False) -> Hazards:
        """The quarterly hazards that these answers imply; see `negotiation_hazards`."""
        return negotiation_hazards(**self._timing, consistent=consistent)

    @property
    def implied_soft(self) -> Floats:
        """The histogram that firms must have in mind for a soft Brexit, which is not asked."""
        left = np.maximum(self._from_soft, 0)
        return np.asarray(100 * left / left.sum() if left.any() else self.unconditional)

    @property
    def edges(self) -> Floats:
        """The four changes in sales that part the bins."""
        return np.array([-self.large_edge, -self.small_edge, self.small_edge, self.large_edge])

    def to_series(self) -> "pd.Series[float]":
        """The twelve moments that the model is fitted to, by their names in a moments file."""
        values = [*self.unconditional, *self.hard, self.standard_deviation, self.elasticity]
        return pd.Series(values, index=pd.Index(MOMENTS, name="moment"), name="value")


def from_names(values: dict[str, float], notes: tuple[str, ...] = ()) -> SurveyMoments:
    """The moments, given one number for each name of a moments file."""
    others = dict(values)
    histograms = {
        question: tuple(others.pop(f"{question}_{name}") for name in BINS) for question in QUESTIONS
    }
    fields: dict[str, Any] = {**histograms, **others, "notes": notes}
    return SurveyMoments(**fields)


def _rounding(bins: tuple[float, ...]) -> float:
    """By how much rounding may have moved each bin: whole numbers more than others."""
    return 0.5 if all(abs(chance - round(chance)) < 1e-9 for chance in bins) else 0.05
