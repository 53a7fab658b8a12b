r"""Saving and investment, for `variant="capital"`. This part is in no paper.

Each region's household owns its capital, $K$ over the table's, and can neither borrow nor lend.
The world's markets give it real final spending $y$ and a real wage $\omega$. It divides $y$ between
consumption and investment, which are the same bundle, as in Steinberg (2017):

$$K' = (1 - \delta + H(i)) K, \qquad
  C^{-\gamma} q = \beta E [C'^{-\gamma} (r' + q' K''/K' - i')],$$

where $i$ is investment per unit of capital, $q = 1 / H'(i)$ the price of installed capital, and
$r = R \omega / K$ its rental. In the long run $r = R$, so that $K = \omega$.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from brexitlab.errors import InputError
from brexitlab.gvc.economics.equations import Economy
from brexitlab.gvc.parameters import GVCParameters
from brexitlab.numerics.arrays import Floats
from brexitlab.tables._common import listed


class Choice(NamedTuple):
    """What follows from a household's choice of next year's capital. Money is at table prices."""

    investment: Floats
    consumption: Floats
    capital_price: Floats  # q
    rental: Floats  # r
    payoff: Floats  # of a unit of capital that was installed last year


@dataclass(frozen=True, eq=False)
class Savers:
    """The households of all regions.

    Attributes:
        p: Their preferences and technology.
        long_run_rental: R, which covers impatience and depreciation.
        stock: The value of each region's capital in the table.
    """

    p: GVCParameters
    long_run_rental: float
    stock: Floats

    @classmethod
    def of(cls, economy: Economy, p: GVCParameters) -> "Savers":
        """The capital at which the table is a long run."""
        rental = 1 / p.discount_factor - 1 + p.depreciation
        return cls(p, rental, p.capital_share * economy.labour / rental)

    def upkeep(self, capital: Floats) -> Floats:
        """The investment that keeps capital as it is."""
        return self.p.depreciation * self.stock * capital

    def choose(self, capital: Floats, growth: Floats, spending: Floats, wage: Floats) -> Choice:
        """From capital, the log of K'/K, and real spending and wages."""
        δ, φ = self.p.depreciation, self.p.investment_curvature
        # H(i) = (δ^(1-φ) i^φ - (1-φ) δ) / φ, turned round to give (i/δ)^φ.
        effort = 1 + φ * np.expm1(growth) / δ
        price = effort ** (1 / φ - 1) if φ == 1 else np.exp((1 / φ - 1) * np.log(effort))
        rate = δ * effort * price
        investment = rate * self.stock * capital
        rental = self.long_run_rental * wage / capital
        payoff = rental + price * np.exp(growth) - rate
        return Choice(investment, spending - investment, price, rental, payoff)

    def discount(self, today: Floats, tomorrow: Floats) -> Floats:
        """What a unit of next year's consumption is worth in this year's."""
        return np.asarray(self.p.discount_factor * (today / tomorrow) ** self.p.risk_aversion)

    def require_consumption(self, economy: Economy, consumption: Floats, state: str) -> None:
        """Refuse a long run in which the upkeep of capital takes all that a region spends."""
        if starved := [economy.regions[at] for at in np.flatnonzero(consumption <= 0)]:
            raise InputError(
                f"In the state {state!r}, keeping up the capital of {listed(starved)} would leave "
                "nothing to consume. Lower capital_share, or the subsidy or fixed trade surplus "
                "that takes so much of income."
            )
