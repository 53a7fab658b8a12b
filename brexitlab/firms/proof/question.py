"""What a result says that it was asked: its parameters, its calendar and its groups of firms."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple, Self

import numpy as np
import xarray as xr

from brexitlab.firms.parameters import FirmsParameters
from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.results import parameters_of, scenario_of
from brexitlab.scenario import Calendar, Scenario, Wedge
from brexitlab.scenario.states import SHARE_TOLERANCE

History = tuple[int, ...]


class _Change(NamedTuple):
    """A share `stays` of each old group goes to `namesake`. The rest are dealt out by `room`."""

    stays: Floats
    namesake: Indices
    room: Floats


@dataclass(frozen=True, eq=False)
class Question:
    """States are given by position, and arrays by group, productivity and one axis more."""

    p: FirmsParameters
    scenario: Scenario
    bridged: bool

    @classmethod
    def of(cls, result: xr.Dataset) -> Self:
        """From the result's attributes."""
        bridged = result.attrs.get("bridged") == "yes"
        return cls(FirmsParameters(**parameters_of(result)), scenario_of(result), bridged)

    @cached_property
    def calendar(self) -> Calendar:
        """By quarter."""
        return self.scenario.calendar(4)

    @cached_property
    def quarters(self) -> int:
        """From the announcement to the end of the last year reported."""
        return next(t for t in count() if self.calendar.year(t) not in self.calendar.years)

    @cached_property
    def histories(self) -> list[History]:
        """The one reported for each outcome."""
        calendar = self.calendar
        return [tuple(calendar.history(name, self.quarters).tolist()) for name in calendar.outcomes]

    @cached_property
    def arrivals(self) -> list[History]:
        """The same, up to the quarter from which nothing more can happen."""
        arrivals = []
        for outcome in self.calendar.outcomes:
            history = tuple(self.calendar.history(outcome).tolist())
            while not self.is_over(history):
                history += history[-1:]
            arrivals.append(history)
        return arrivals

    def is_over(self, history: History) -> bool:
        """Whether its last state can no longer be left."""
        ahead = self.calendar.moves[min(len(history) - 1, self.calendar.settled) :, history[-1]]
        return not np.delete(ahead, history[-1], axis=1).any()

    @cached_property
    def stages(self) -> list[int]:
        """The start, for the baseline, and then every state on a reported history."""
        return [self.calendar.start, *sorted(set().union(*self.histories))]

    @cached_property
    def shares(self) -> list[dict[str, float]]:
        """By state and group. Firms in no named group have the empty name."""
        shares = [_shares(wedge) for wedge in self._wedges]
        if not self.p.groups_known:
            return shares
        known = next((some for some in shares if any(some)), shares[0])
        return [some if any(some) else known for some in shares]

    def group_labels(self, state: int) -> list[str]:
        """The labels under which a state's groups are reported."""
        named = self.shares[state]
        rest = next(name for n in count() if (name := "others" + "_" * n) not in named)
        return [name or rest for name in named]

    def wedges(self, state: int, productivity: Floats) -> Floats:
        """tau, by group and productivity."""
        wedge = self._wedges[state]
        own = {group.name: group.sales_pct for group in wedge.groups if group.share}
        levels = [(100 + wedge.common_pct) * (100 + own.get(z, 0)) for z in self.shares[state]]
        return np.outer(levels, productivity**wedge.productivity_tilt) / 100**2

    def regroup(self, firms: Floats, before: int, after: int) -> Floats:
        """The firms of one state, in the groups of the next."""
        if before == after:
            return firms
        stays, namesake, room = self._change(before, after)
        regrouped = np.multiply.outer(room, np.tensordot(1 - stays, firms, 1))
        kept = stays > 0
        regrouped[namesake[kept]] += stays[kept, None, None] * firms[kept]
        return np.asarray(regrouped)

    def expect(self, values: Floats, before: int, after: int) -> Floats:
        """What the groups of one state expect of values by the groups of the next."""
        if before == after:
            return values
        stays, namesake, room = self._change(before, after)
        afresh = np.tensordot(room, values, 1)
        return np.asarray(afresh + stays[:, None, None] * (values[namesake] - afresh))

    @cached_property
    def _wedges(self) -> list[Wedge]:
        return [state.wedge or Wedge() for state in self.scenario.states.values()]

    @cached_property
    def _changes(self) -> dict[tuple[int, int], _Change]:
        return {}

    def _change(self, before: int, after: int) -> _Change:
        if (before, after) not in self._changes:
            old, new = self.shares[before], self.shares[after]
            related = any(name in new for name in old if name)
            kept = {name: min(share, new.get(name, 0)) * related for name, share in old.items()}
            room = np.array([share - kept.get(name, 0) for name, share in new.items()])
            place = {name: at for at, name in enumerate(new)}
            self._changes[before, after] = _Change(
                np.array([kept[name] / share for name, share in old.items()]),
                np.array([place.get(name, 0) for name in old]),
                room / room.sum() if room.any() else np.array([*new.values()]),
            )
        return self._changes[before, after]


def _shares(wedge: Wedge) -> dict[str, float]:
    shares = {group.name: group.share for group in wedge.groups if group.share}
    if sum(shares.values()) < 1 - SHARE_TOLERANCE:
        shares[""] = 1 - sum(shares.values())
    total = sum(shares.values())
    return {name: share / total for name, share in shares.items()}
