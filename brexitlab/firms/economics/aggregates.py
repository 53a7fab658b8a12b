"""The national accounts of a quarter."""

from typing import NamedTuple

from brexitlab.firms.economics import equations
from brexitlab.firms.parameters import FirmsParameters
from brexitlab.numerics.arrays import Floats


class Accounts(NamedTuple):
    """A quarter's aggregates, with two of them also by group and productivity."""

    gdp: float
    consumption: float
    investment: float
    hours: float
    capital: float
    tfp: float
    wage: float
    stock_market: float
    inaction: float
    gdp_by_firm: Floats
    investment_by_firm: Floats

    @property
    def gdp_volume(self) -> float:
        """Final spending on the one good: sales, less what is used up in adjusting capital."""
        return self.consumption + self.investment


def national_accounts(p: FirmsParameters, sums: Floats, level: Floats, wage: float) -> Accounts:
    """The aggregates, from sums over firms and the `level` of output at one unit of capital."""
    output = level * sums[0]
    _, capital, investment, sold, squared_chance, inaction, value = sums.sum((1, 2)).tolist()
    gdp = float(output.sum())
    hours = equations.hours(p, gdp, wage)
    # Those who adjust have drawn a fixed cost below p * phi-bar, and half of that on average.
    adjustment_costs = p.fixed_cost * squared_chance / 2 + p.irreversibility * sold
    return Accounts(
        gdp=gdp,
        consumption=gdp - investment - adjustment_costs,
        investment=investment,
        hours=hours,
        capital=capital,
        tfp=equations.measured_tfp(p, gdp, capital, hours),
        wage=wage,
        stock_market=value,
        inaction=inaction,
        gdp_by_firm=output,
        investment_by_firm=sums[2],
    )
