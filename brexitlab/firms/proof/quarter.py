"""One quarter of the model, rebuilt from a result's parameters and grids."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.sparse import csc_array, csr_array
from scipy.special import ndtr

from brexitlab.firms.parameters import FirmsParameters
from brexitlab.numerics.arrays import Floats, Indices


class Decision(NamedTuple):
    """By group, productivity and capital. `position` is the one aimed at by those who adjust."""

    value: Floats
    chance: Floats
    position: Floats


@dataclass(frozen=True, eq=False)
class Quarter:
    """The firms' problem on the result's capital grid."""

    p: FirmsParameters
    capital: Floats

    @cached_property
    def log_productivity(self) -> Floats:
        """Tauchen's points."""
        p = self.p
        if p.productivity_points == 1 or p.productivity_innovation == 0:
            return np.zeros(1)
        spread = p.productivity_innovation / np.sqrt(1 - p.productivity_persistence**2)
        return np.asarray(p.productivity_width * spread * np.linspace(-1, 1, p.productivity_points))

    @cached_property
    def productivity(self) -> Floats:
        """Their levels."""
        return np.exp(self.log_productivity)

    @cached_property
    def transition(self) -> Floats:
        """The chances of next quarter's productivity."""
        logs = self.log_productivity
        cuts = np.concatenate([[-np.inf], (logs[:-1] + logs[1:]) / 2, [np.inf]])
        shocks = cuts - self.p.productivity_persistence * logs[:, None]
        return np.asarray(np.diff(ndtr(shocks / (self.p.productivity_innovation or 1))))

    @cached_property
    def edge(self) -> float:
        """How far from either end of the grid positions must keep."""
        return 0.5 if self.p.capital_choice == "continuous" else 0.0

    @cached_property
    def idle_position(self) -> Floats:
        """Where depreciation alone takes a firm from each node, or the lowest position."""
        top = len(self.capital) - 1

        def overshoot(drift: float) -> float:
            expected = self.capital_at(np.array([top - drift]))[0]
            return float(expected / self.capital[top] - (1 - self.p.depreciation))

        drift = brentq(overshoot, 0.5, top - 0.5, xtol=1e-14)
        fallen = np.arange(top + 1.0) - (drift if self.edge else round(drift))
        return np.asarray(np.maximum(fallen, self.edge))

    @cached_property
    def depreciating(self) -> csr_array:
        """The chance that an idle firm goes from each node to each other."""
        nodes, chances = np.array(self.lottery(self.idle_position)).swapaxes(0, 1).reshape(2, -1)
        size = len(self.capital)
        return csr_array((chances, (np.tile(np.arange(size), 3), nodes.astype(int))), (size, size))

    @cached_property
    def held(self) -> Floats:
        """What an idle firm has next quarter. At the bottom it has bought enough to stay there."""
        return np.asarray(self.depreciating @ self.capital)

    def lottery(self, position: Floats) -> list[tuple[Indices, Floats]]:
        """The three nodes on which a firm at a position may land, each with its chance."""
        centre = np.floor(position + 0.5).astype(np.intp).clip(1, len(self.capital) - 2)
        tilt = (position - centre) / 2
        spread = 2 * tilt**2 + 1 / 8 if self.edge else abs(tilt)
        return [(centre - 1, spread - tilt), (centre, 1 - 2 * spread), (centre + 1, spread + tilt)]

    def capital_at(self, position: Floats) -> Floats:
        """The capital that a firm at a position expects."""
        return np.asarray(sum(self.capital[at] * chance for at, chance in self.lottery(position)))

    def produce(self, wedges: Floats, wage: float) -> tuple[Floats, Floats]:
        """Output and hours, given tau by group and productivity."""
        p = self.p
        power = 1 / (1 - p.labour_elasticity)
        at_unit_capital = (p.labour_elasticity * wedges * self.productivity / wage) ** power
        hours = at_unit_capital[..., None] * self.capital ** (p.capital_elasticity * power)
        return wage * hours / p.labour_elasticity, hours

    def decide(self, value_next: Floats, wedges: Floats, wage: float) -> Decision:
        """The Bellman operator."""
        p = self.p
        worth = p.discount_factor * (self.transition @ value_next)
        held, idle = self.held, _along_capital(self.depreciating, worth)
        (bought, up), (sold, down) = (self._best_trade(worth, buying) for buying in (True, False))
        by_buying, by_selling = bought + held - idle, sold + (1 - p.irreversibility) * held - idle
        gain = np.maximum(np.maximum(by_buying, by_selling), 0)
        threshold = np.minimum(gain, p.fixed_cost)
        chance = threshold / p.fixed_cost if p.fixed_cost else (gain > 0).astype(float)
        position = np.where(
            gain > 0, np.where(by_buying >= by_selling, up, down), self.idle_position
        )
        output, hours = self.produce(wedges, wage)
        flow = output - wage * hours - (held - (1 - p.depreciation) * self.capital)
        return Decision(flow + idle + chance * (gain - threshold / 2), chance, position)

    def _best_trade(self, worth: Floats, buying: bool) -> tuple[Floats, Floats]:
        """The highest peak of W - price * k' above or below each firm, and its position."""
        net = worth - (1 if buying else 1 - self.p.irreversibility) * self.capital
        size = len(self.capital)
        rise = np.diff(net, prepend=-np.inf, append=-np.inf)
        *row, node = peaks = np.nonzero((rise[..., :-1] > 0) & (rise[..., 1:] <= 0))
        before, after = rise[peaks], rise[(*row, node + 1)]
        inside = (node > 0) & (node < size - 1) & bool(self.edge)
        offset = np.divide(before + after, 2 * (before - after), np.zeros(len(node)), where=inside)
        at = (node + offset).clip(self.edge, size - 1 - self.edge)
        heights = np.sum([net[(*row, near)] * chance for near, chance in self.lottery(at)], axis=0)

        best, position = np.full(net.shape, -np.inf), np.zeros(net.shape)
        splits = self.idle_position.searchsorted(at, "left" if buying else "right")
        for peak in np.argsort(heights):  # a higher peak overwrites a lower one
            reach = slice(splits[peak]) if buying else slice(splits[peak], None)
            firms = (row[0][peak], row[1][peak], reach)
            best[firms], position[firms] = heights[peak], at[peak]
        return best, position

    def advance(self, firms: Floats, decision: Decision) -> Floats:
        """Next quarter's distribution."""
        adjusting = firms * decision.chance
        moved = _along_capital(self.depreciating.T, firms - adjusting)
        *row, _ = who = np.nonzero(adjusting)
        for nodes, chance in self.lottery(decision.position[who]):
            np.add.at(moved, (*row, nodes), adjusting[who] * chance)
        return self.transition.T @ moved

    def expected_if_idle(self, values: Floats) -> Floats:
        """What a firm that does not adjust expects of next quarter's `values`."""
        return _along_capital(self.depreciating, self.transition @ values)

    def trade(self, decision: Decision) -> Floats:
        """Each firm's expected purchase of capital by choice; negative if it sells."""
        return decision.chance * (self.capital_at(decision.position) - self.held)

    def add_up(
        self, firms: Floats, decision: Decision, wedges: Floats, wage: float
    ) -> tuple[dict[str, float], dict[str, Floats]]:
        """The aggregates under their reported names, and their parts by group and productivity."""
        p, trade = self.p, self.trade(decision)
        output, hours = self.produce(wedges, wage)
        forced = self.held - (1 - p.depreciation) * self.capital
        costs = decision.chance**2 * p.fixed_cost / 2 - p.irreversibility * np.minimum(trade, 0)
        by_firm = {
            "gdp": output,
            "hours": hours,
            "capital": self.capital,
            "investment": trade + forced,
            "consumption": output - trade - forced - costs,
            "stock_market": decision.value,
            "inaction": 1 - decision.chance,
        }
        parts = {name: (firms * values).sum(axis=-1) for name, values in by_firm.items()}
        total = {name: float(part.sum()) for name, part in parts.items()}
        inputs = [total["capital"], total["hours"]]
        bundle = np.power(inputs, [p.capital_elasticity, p.labour_elasticity]).prod()
        return {**total, "wage": wage, "tfp": float(total["gdp"] / bundle)}, parts


def _along_capital(matrix: csr_array | csc_array, array: Floats) -> Floats:
    return np.asarray(matrix @ array.reshape(-1, array.shape[-1]).T).T.reshape(array.shape)
