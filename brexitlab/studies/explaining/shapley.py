"""Splitting a gap among switches, fairly to every order in which they could be flipped."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from itertools import combinations
from math import comb

import xarray as xr

from brexitlab.errors import InputError

MOST_SWITCHES = 10


@dataclass(frozen=True)
class Leg:
    """A stretch of the way from one result to another, inside one model.

    Attributes:
        switches: What each switch changes, in words, by name.
        value: The result by `outcome` with the named switches flipped and the rest not.
    """

    switches: Mapping[str, str]
    value: Callable[[Collection[str]], xr.DataArray]

    def reversed(self) -> "Leg":
        """The same stretch, travelled the other way."""
        return Leg(self.switches, lambda flipped: self.value(self.switches.keys() - flipped))


@dataclass(frozen=True)
class Split:
    """A leg's two ends, and what each switch adds between them."""

    start: xr.DataArray
    end: xr.DataArray
    contributions: dict[str, xr.DataArray]


def shapley(leg: Leg) -> Split:
    """Each switch's effect, averaged over all orders. The effects add up to the gap exactly."""
    names = list(leg.switches)
    if len(names) > MOST_SWITCHES:
        raise InputError(
            f"The runs differ in {len(names)} ways ({', '.join(names)}), which would take "
            f"{2 ** len(names):,} solves. The limit is {MOST_SWITCHES}: go by way of a third run."
        )
    values = {
        frozenset(flipped): leg.value(flipped)
        for count in range(len(names) + 1)
        for flipped in combinations(names, count)
    }
    start = values[frozenset()]
    contributions = {
        name: sum(
            (
                (values[before | {name}] - value) / (len(names) * comb(len(names) - 1, len(before)))
                for before, value in values.items()
                if name not in before
            ),
            start=xr.zeros_like(start),
        )
        for name in names
    }
    return Split(start, values[frozenset(names)], contributions)
