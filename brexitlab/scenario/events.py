"""Events: the dates on which the policy state may change, and with what chances."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from brexitlab._validated import Record
from brexitlab.scenario.dates import Date, first_quarter, last_quarter, tidy_date
from brexitlab.scenario.states import SHARE_TOLERANCE, lower_case


def _date_or_forever(value: Any) -> int | str:
    if isinstance(value, str) and value.replace(" ", "").lower() == "forever":
        return "forever"
    return tidy_date(value)


class Event(Record):
    """A chance of moving from one state to others.

    Attributes:
        date: When the move may first happen.
        origin: The state that may be left. In a file it is written `from`.
        to: The probability of each destination. What is left over stays where it is.
        until: The last date of a repeated event, or "forever".
        every: "year" or "quarter": how often it repeats.
    """

    date: Date
    origin: str = Field(alias="from")
    to: dict[str, float]
    until: Annotated[int | str, BeforeValidator(_date_or_forever)] | None = None
    every: Annotated[Literal["year", "quarter"], BeforeValidator(lower_case)] = "year"

    if TYPE_CHECKING:

        def __init__(self, **values: Any) -> None: ...

    @field_validator("to")
    @classmethod
    def _are_probabilities(cls, to: dict[str, float]) -> dict[str, float]:
        if not to:
            raise ValueError("names no state. Write, for example, to = { soft = 0.5, hard = 0.5 }")
        for state, probability in to.items():
            if not 0 <= probability <= 1:
                raise ValueError(
                    f"the probability of {state!r} is {probability:g}. It must lie between 0 and 1"
                )
        if (total := sum(to.values())) > 1 + SHARE_TOLERANCE:
            raise ValueError(f"the probabilities sum to {total:.10g}. They may sum to 1 at most")
        return to

    @model_validator(mode="after")
    def _repeats_forward(self) -> Self:
        if self.last < self.first:
            raise ValueError(f"until = {self.until} comes before date = {self.date}")
        if self.until is None and self.every != "year":
            raise ValueError('every = "quarter" needs `until`: a last date, or "forever"')
        return self

    @property
    def first(self) -> int:
        """The quarter of the first chance to move."""
        return first_quarter(self.date)

    @property
    def step(self) -> int:
        """Quarters between repeats."""
        return 4 if self.every == "year" else 1

    @property
    def last(self) -> float:
        """The quarter of the last chance to move: infinite if there is always another."""
        if self.until is None:
            return self.first
        if self.until == "forever":
            return math.inf
        return self.first + (last_quarter(self.until) - self.first) // self.step * self.step

    @property
    def moves(self) -> dict[str, float]:
        """The chances of really leaving `origin`."""
        return {state: p for state, p in self.to.items() if p > 0 and state != self.origin}


def find_clash(events: Sequence[Event]) -> tuple[int, int, int] | None:
    """A quarter in which two events both decide one state's fate, and their positions."""
    spells = sorted(
        ((event.origin, quarter % 4), quarter, event.last, position)
        for position, event in enumerate(events)
        for quarter in range(event.first, event.first + 4, event.step)
        if quarter <= event.last
    )
    clashes = [
        (quarter, min(one, other), max(one, other))
        for (season, _, last, one), (same, quarter, _, other) in pairwise(spells)
        if season == same and quarter <= last
    ]
    return min(clashes, default=None)
