r"""The nine parameters that the survey is to pin down, and what they mean for sales and GDP.

In outcome $j$ (soft or hard) a firm of group $z$ (losers, others or winners) has the sales wedge

.. math:: \tau_{jz}(a) = (1 + X^j)(1 + x^j_z) a^\omega,

with $x = 0$ for the others. A vector of the nine is on an array's last axis, in the order and
units of the papers' tables.
"""

from dataclasses import dataclass

import numpy as np

from brexitlab.firms.survey.answers import Prospects, Respondents
from brexitlab.numerics.arrays import Floats

OUTCOMES = ("soft", "hard")
SYMBOLS = {
    "soft_common": "X^S",
    "hard_common": "X^H",
    "soft_winners": "x+^S",
    "soft_losers": "x-^S",
    "hard_winners": "x+^H",
    "hard_losers": "x-^H",
    "productivity_tilt": "omega",
    "winners_share": "q+",
    "losers_share": "q-",
}
COMMON, WINNERS, LOSERS = [0, 1], [2, 4], [3, 5]  # each for soft, then hard
TILT, WINNERS_SHARE, LOSERS_SHARE = 6, 7, 8

# Winners do not lose and losers do not win, and no wedge comes near wiping a firm out.
LOWER = np.array([-0.5, -0.5, 0, -0.5, 0, -0.5, -0.5, 0, 0])
UPPER = np.array([0.5, 0.5, 0.5, 0, 0.5, 0, 0.5, 1, 1])


def group_shares(wedges: Floats) -> Floats:
    """The shares of losers, others and winners. Two that pass one together are scaled back."""
    losers, winners = wedges[..., LOSERS_SHARE], wedges[..., WINNERS_SHARE]
    shares = np.stack([losers, np.maximum(1 - losers - winners, 0), winners], axis=-1)
    scaled: Floats = shares / shares.sum(axis=-1, keepdims=True)
    return scaled


def with_feasible_shares(wedges: Floats) -> Floats:
    """The same parameters, with the shares that `group_shares` takes them to mean."""
    feasible = wedges.copy()
    feasible[..., [LOSERS_SHARE, WINNERS_SHARE]] = group_shares(wedges)[..., [0, -1]]
    return feasible


def log_wedges(wedges: Floats) -> Floats:
    """Log tau where log productivity is zero, by outcome and group."""
    losers, winners = wedges[..., LOSERS], wedges[..., WINNERS]
    own = np.stack([losers, np.zeros_like(losers), winners], axis=-1)
    return np.log1p(wedges[..., COMMON, None]) + np.log1p(own)


@dataclass(frozen=True)
class Setting:
    """All that the estimation needs to know of the economy."""

    respondents: Respondents
    hard_share: float
    """The chance that Brexit is hard if it happens, gamma^H."""
    answer_elasticity: float
    """Of the sales that a firm reports, to its wedge. It depends on the reading."""
    long_run_elasticity: float
    """Of a firm's sales to its wedge once its capital has adjusted, 1/nu."""
    wage_damping: float
    """The power to which a clearing wage reduces the long-run ratio of output; 1 if it is fixed."""

    def prospects(self, wedges: Floats) -> Prospects:
        """The six things that may happen to a firm's sales, as it would report them."""
        shares = group_shares(wedges)
        level = self.answer_elasticity * log_wedges(wedges)
        return Prospects(
            chance=np.concatenate([(1 - self.hard_share) * shares, self.hard_share * shares], -1),
            chance_if_hard=np.concatenate([np.zeros_like(shares), shares], -1),
            level=level.reshape(*level.shape[:-2], -1),
            slope=self.answer_elasticity * wedges[..., [TILT]],
        )

    def wedges_behind(self, log_changes: Floats, slope: Floats, shares: Floats) -> Floats:
        """The parameters at which a firm of mean productivity reports these changes in log sales.

        `log_changes` is by candidate, outcome and group; `shares` is by candidate and group.
        """
        level = log_changes - (slope * self.respondents.mean)[:, None, None]
        losers, others, winners = np.moveaxis(level / self.answer_elasticity, -1, 0)
        wedges = np.empty((len(slope), len(SYMBOLS)))
        wedges[:, COMMON] = np.expm1(others)
        wedges[:, WINNERS] = np.expm1(winners - others)
        wedges[:, LOSERS] = np.expm1(losers - others)
        wedges[:, TILT] = slope / self.answer_elasticity
        wedges[:, LOSERS_SHARE], wedges[:, WINNERS_SHARE] = shares[:, 0], shares[:, -1]
        return wedges

    def long_run_gdp(self, wedges: Floats) -> Floats:
        """The change in GDP between steady states, in percent, by outcome.

        A group's wedge scales its whole steady state, so no dynamic problem has to be solved. That
        is exact but for the fixed cost of investing, and holds to first order in the tilt.
        """
        scale = np.exp(self.long_run_elasticity * log_wedges(wedges))
        groups = (group_shares(wedges)[..., None, :] * scale).sum(axis=-1)
        log_tilt = wedges[..., [TILT]] * self.respondents.log_productivity
        tilt = np.exp(self.long_run_elasticity * log_tilt) @ self.respondents.weight
        change: Floats = 100 * ((groups * tilt[..., None]) ** self.wage_damping - 1)
        return change
