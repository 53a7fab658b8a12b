"""The capital grid: equal steps in logs, over a range that widens if firms reach its ends."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from brexitlab.errors import InputError
from brexitlab.firms.economics import equations
from brexitlab.firms.parameters import FirmsParameters
from brexitlab.firms.solver import kernels
from brexitlab.numerics.arrays import Floats

MOST_NODES = 50_000
WIDEST_LOG_RANGE = 25.0  # beyond it, rounding in the largest firms' values hides the smallest
TRACE_OF_FIRMS = 1e-9


class GridTooNarrow(Exception):
    """More than a trace of the firms is at an end of the grid. The solver widens it."""

    def __init__(self, *, below: bool, above: bool) -> None:
        super().__init__(below, above)
        self.below, self.above = below, above


@dataclass(frozen=True)
class CapitalGrid:
    """Nodes at whole multiples of the step in log capital, from `low` to `high` at least."""

    parameters: FirmsParameters
    low: float
    high: float

    def __post_init__(self) -> None:
        span = self.high - self.low
        if not span <= WIDEST_LOG_RANGE or max(-self.low, self.high) > 100:
            raise InputError(
                "Firms' capital would spread over more orders of magnitude than can be computed, "
                "or shrink or grow without limit. Raise profit_share, or lower fixed_cost, "
                "productivity_innovation or the wedges, and keep the wage near 1."
            )
        if span / self.step > MOST_NODES:
            raise InputError(
                f"The capital grid would need {span / self.step:,.0f} nodes, and the limit is "
                f"{MOST_NODES:,}. Raise capital_step."
            )

    @property
    def smooth(self) -> bool:
        """Whether capital is chosen continuously."""
        return self.parameters.capital_choice == "continuous"

    @cached_property
    def step(self) -> float:
        """At most a quarter's depreciation. To choose on the grid, a whole fraction of it."""
        wanted, decay = self.parameters.capital_step, -math.log1p(-self.parameters.depreciation)
        return min(wanted, decay) if self.smooth else decay / math.ceil(decay / wanted - 1e-9)

    @cached_property
    def capital(self) -> Floats:
        """The nodes."""
        first, last = math.floor(self.low / self.step), math.ceil(self.high / self.step)
        return np.asarray(np.exp(self.step * np.arange(first, last + 1)))

    @cached_property
    def drift(self) -> float:
        """How many nodes an idle firm falls in a quarter, so as to expect (1 - delta) k."""
        kept = 1 - self.parameters.depreciation
        drift = -math.log(kept) / self.step
        if not self.smooth:
            return float(round(drift))
        node = math.ceil(drift) + 1
        ladder = np.exp(self.step * (np.arange(node + 2) - node))
        for _ in range(8):  # each pass gains three digits or more
            drift += math.log(self.read_at(ladder, node - drift) / kept) / self.step
        return drift

    @cached_property
    def bottom(self) -> int:
        """The number of nodes from which depreciation would take a firm off the grid."""
        return int(0.5 * self.smooth + self.drift) + 1

    @cached_property
    def nodes(self) -> Floats:
        """By node: capital, its power in output, what an idle firm holds, and its forced purchase.

        At the bottom a firm buys what keeps it on the grid. Were that free, it would attract firms.
        """
        depreciated = (1 - self.parameters.depreciation) * self.capital
        held = depreciated.copy()
        held[: self.bottom] = self.read_at(self.capital, 0.5 * self.smooth)
        scale = self.capital ** equations.curvature(self.parameters)
        return np.array([self.capital, scale, held, held - depreciated])

    def read_at(self, values: Floats, position: float) -> float:
        """The expectation of `values` for a firm at a position."""
        node, *chances = kernels.landing(position, len(values), self.smooth)
        return float(values[node - 1 : node + 2] @ chances)

    def require_room(self, firms: Floats) -> None:
        """Raise `GridTooNarrow` if the ends of the grid hold more than a trace of these firms."""
        below = firms[..., : self.bottom].sum() > TRACE_OF_FIRMS
        above = firms[..., -2:].sum() > TRACE_OF_FIRMS
        if below or above:
            raise GridTooNarrow(below=bool(below), above=bool(above))

    def widened(self, fault: GridTooNarrow) -> Self:
        """The grid with a quarter more room at each end that was too close."""
        room = max((self.high - self.low) / 4, 0.5)
        return replace(self, low=self.low - room * fault.below, high=self.high + room * fault.above)
