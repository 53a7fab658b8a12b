r"""The steady state of one export market, in closed form.

Productivity is $a \sim N(0, \sigma^2)$, and profit is proportional to $u = e^{(\theta-1)a}$, whose
logarithm has the standard deviation $s = (\theta-1)\sigma$. The targets fix what shares of entrants
and of incumbents export, and so their cutoffs. Money is in units of the profit at $u = 1$.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp
from statistics import NormalDist

_NORMAL = NormalDist()
MOST_DISPERSION = 6.0  # of log profit; beyond it exporters make all sales, to nine digits


@dataclass(frozen=True)
class Group:
    """Last year's exporters, or the other firms, of which a `share` export this year."""

    share: float
    dispersion: float

    @property
    def _score(self) -> float:
        return -_NORMAL.inv_cdf(self.share)

    @property
    def cutoff(self) -> float:
        """The least $u$ at which a firm exports."""
        return exp(self.dispersion * self._score)

    @property
    def productivity(self) -> float:
        """The sum of $u$ over the firms that export, per firm in the group."""
        return exp(self.dispersion**2 / 2) * _NORMAL.cdf(self.dispersion - self._score)

    @property
    def density(self) -> float:
        """The density of $u$ at the cutoff."""
        return _NORMAL.pdf(self._score) / (self.dispersion * self.cutoff)


@dataclass(frozen=True)
class ExportMarket:
    """The firms of one region that can sell to one other."""

    participation: float
    exit_rate: float
    dispersion: float
    discount_factor: float

    @property
    def incumbents(self) -> Group:
        """Last year's exporters."""
        return Group(1 - self.exit_rate, self.dispersion)

    @property
    def entrants(self) -> Group:
        """The other firms, of which just enough start to replace those that stop."""
        n = self.participation
        return Group(self.exit_rate * n / (1 - n), self.dispersion)

    @property
    def productivity(self) -> float:
        """The sum of $u$ over exporters."""
        n = self.participation
        return n * self.incumbents.productivity + (1 - n) * self.entrants.productivity

    @property
    def incumbency_value(self) -> float:
        """What it is worth to end the year as an exporter."""
        old, new = (g.productivity - g.share * g.cutoff for g in (self.incumbents, self.entrants))
        return self.discount_factor * (old - new)

    @property
    def entry_cost(self) -> float:
        """κ0, at which the marginal entrant breaks even (18)."""
        return self.entrants.cutoff + self.incumbency_value

    @property
    def continuation_cost(self) -> float:
        """κ1, at which the marginal incumbent breaks even (19)."""
        return self.incumbents.cutoff + self.incumbency_value

    @property
    def fixed_costs(self) -> float:
        """The fixed costs paid each year, per firm (22)."""
        n = self.participation
        staying, starting = n * self.incumbents.share, (1 - n) * self.entrants.share
        return staying * self.continuation_cost + starting * self.entry_cost

    @property
    def entry_response(self) -> float:
        """The long-run elasticity of exporters' summed productivity to the market's revenue."""
        n, old, new = self.participation, self.incumbents, self.entrants
        persistence, edge = old.share - new.share, old.productivity - new.productivity
        # The effects of a rise in profit per unit of u, first on the value of incumbency.
        value = self.discount_factor * edge / (1 - self.discount_factor * persistence)
        staying, starting = (g.density * (g.cutoff + value) for g in (old, new))
        mass = (n * staying + (1 - n) * starting) / (1 - persistence)
        total = mass * edge + n * staying * old.cutoff + (1 - n) * starting * new.cutoff
        to_profit = total / self.productivity
        return to_profit / (1 + to_profit)  # since revenue is profit per unit times the sum


def size_ratio(markets: Sequence[ExportMarket], shares: Sequence[float], openness: float) -> float:
    """The average exporter's sales over the average non-exporter's.

    `shares` divides a region's firms among its `markets`; `openness` is its exports over its
    sales at home.
    """
    mass = sum(ω * market.participation for ω, market in zip(shares, markets, strict=True))
    at_home = sum(
        ω * market.productivity / exp(market.dispersion**2 / 2)
        for ω, market in zip(shares, markets, strict=True)
    )
    return (at_home + openness) / mass / ((1 - at_home) / (1 - mass))
