"""Policy states as firms see them: wedge groups, and who is in which after a change of state."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.scenario import Scenario, Wedge
from brexitlab.scenario.states import SHARE_TOLERANCE

UNGROUPED = "others"


@dataclass(frozen=True, eq=False)
class Regime:
    """The wedges of one state.

    Attributes:
        named: The groups that the scenario names. Any firms left over form one more, the last.
        shares: Each group's share of firms, q.
        wedges: Each group's (1 + X)(1 + x).
        tilt: omega.
    """

    named: tuple[str, ...]
    shares: Floats
    wedges: Floats
    tilt: float

    @cached_property
    def groups(self) -> tuple[str, ...]:
        """Every group's label."""
        rest = UNGROUPED
        while rest in self.named:
            rest += "_"
        return (*self.named, rest)[: len(self.shares)]


def regime_of(wedge: Wedge | None) -> Regime:
    """A state's wedge as arrays. Groups with no firms are left out."""
    wedge = wedge or Wedge()
    groups = [group for group in wedge.groups if group.share > 0]
    shares = [group.share for group in groups]
    own = [group.sales_pct for group in groups]
    if (rest := 1 - sum(shares)) > SHARE_TOLERANCE:
        shares, own = [*shares, rest], [*own, 0.0]
    return Regime(
        named=tuple(group.name for group in groups),
        shares=np.array(shares) / sum(shares),
        wedges=(1 + wedge.common_pct / 100) * (1 + np.array(own) / 100),
        tilt=wedge.productivity_tilt,
    )


def regimes_of(scenario: Scenario, *, groups_known: bool) -> tuple[Regime, ...]:
    """Each state's regime. Firms that know their groups belong to them in every state."""
    regimes = [regime_of(state.wedge) for state in scenario.states.values()]
    grouped = [regime for regime in regimes if regime.named]
    if not groups_known or not grouped:
        return tuple(regimes)
    model = grouped[0]
    if not all(regrouping(model, regime).is_certain for regime in grouped):
        raise InputError(
            "groups_known needs the same wedge groups, with the same shares, in every state that "
            "has groups. Otherwise list in each state the groups that firms know by then."
        )
    return tuple(
        regime
        if regime.named
        else replace(model, wedges=regime.wedges.repeat(len(model.shares)), tilt=regime.tilt)
        for regime in regimes
    )


class Regrouping(NamedTuple):
    """The chances that a firm of each group in one state is in each group of the next.

    They are not kept as a matrix, whose size would be the square of the groups.

    Attributes:
        old: The groups that have a namesake in the next state.
        new: Those namesakes.
        stays: The chance of going from the one to the other.
        afresh: For every group before, the chance of drawing a group afresh.
        draws: For every group after, the chance of being drawn.
    """

    old: Indices
    new: Indices
    stays: Floats
    afresh: Floats
    draws: Floats

    @property
    def is_certain(self) -> bool:
        """Whether every firm knows which group it will be in."""
        return bool(self.afresh.max() <= SHARE_TOLERANCE or len(self.draws) == 1)

    def expected(self, values: Floats, chance: float = 1.0) -> Floats:
        """What each group expects of `values` by the groups after, times a `chance`."""
        return _spread(
            values, chance * self.draws, self.afresh, self.new, self.old, chance * self.stays
        )

    def carried(self, firms: Floats) -> Floats:
        """Amounts by the groups before, sorted into the groups after."""
        return _spread(firms, self.afresh, self.draws, self.old, self.new, self.stays)


def _spread(
    array: Floats, pooled: Floats, dealt: Floats, source: Indices, target: Indices, direct: Floats
) -> Floats:
    flat = array.reshape(len(array), -1)
    spread = dealt[:, None] * (pooled @ flat)
    if len(source):
        spread[target] += direct[:, None] * flat[source]
    return np.asarray(spread).reshape(len(dealt), *array.shape[1:])


def regrouping(before: Regime, after: Regime) -> Regrouping:
    """A firm stays in the group of the same name as far as its new share allows.

    The rest draw their groups afresh, as all do if the two states have no named group in common.
    """
    related = not set(before.named).isdisjoint(after.named)
    place = {key: at for at, key in enumerate(_keys(after)) if related}
    pairs = [(at, place[key]) for at, key in enumerate(_keys(before)) if key in place]
    old, new = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
    staying = np.minimum(before.shares[old], after.shares[new])
    leaving, vacant = before.shares.copy(), after.shares.copy()
    leaving[old] -= staying
    vacant[new] -= staying
    draws = vacant / vacant.sum() if vacant.any() else after.shares
    return Regrouping(old, new, staying / before.shares[old], leaving / before.shares, draws)


def _keys(regime: Regime) -> tuple[str | None, ...]:
    """The firms left over are not a named group, even where one happens to share their label."""
    return (*regime.named, None)[: len(regime.shares)]
