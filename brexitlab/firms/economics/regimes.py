"""Policy states as firms see them: wedge groups, and who is in which after a change of state."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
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
    if any(regrouping(model, regime).max(axis=1).min() < 1 - SHARE_TOLERANCE for regime in grouped):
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


def regrouping(before: Regime, after: Regime) -> Floats:
    """The chance that a firm of each group in one state is in each group of the next.

    A firm stays in the group of the same name as far as its new share allows. The rest draw their
    groups afresh, as all do if the two states have no named group in common.
    """
    same = np.array([[one == other for other in _keys(after)] for one in _keys(before)])
    same &= not set(before.named).isdisjoint(after.named)
    flows = same * np.minimum.outer(before.shares, after.shares)
    leaving, vacant = before.shares - flows.sum(axis=1), after.shares - flows.sum(axis=0)
    if vacant.sum() > 0:
        flows += np.outer(leaving, vacant / vacant.sum())
    return np.asarray(flows / flows.sum(axis=1, keepdims=True))


def _keys(regime: Regime) -> tuple[str | None, ...]:
    """The firms left over are not a named group, even where one happens to share their label."""
    return (*regime.named, None)[: len(regime.shares)]
