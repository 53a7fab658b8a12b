r"""The compiled loops: one quarter's choice of capital, and the flow of firms that it causes.

A firm that does nothing carries $(1-\delta)k$ into next quarter. By paying a fixed cost it may
buy capital at price one, or sell it at $1-\chi$. With $W$ the value of what it carries,

.. math::

    G &= \max_{k'} [W(k') - \text{cost}(k' - (1-\delta)k)] - W((1-\delta)k), \\
    p &= \min(G / \bar\phi, 1), \\
    V &= \pi + W((1-\delta)k) + p\,(G - p\bar\phi/2).

Capital is a *position* on the grid, counted in nodes. A firm at a position between nodes lands on
the three nearest with the chances that `landing` gives. Values are averaged and firms are split
with the same chances, so the discrete model is itself an exact dynamic programme.

Arrays have one row for each group and productivity, and one column for each node. Inner loops run
over slices from index zero, which lets the compiler use vector instructions.
"""

import math

import numpy as np
from numpy.typing import NDArray

from brexitlab._compiled import kernel

Floats = NDArray[np.float64]


@kernel
def landing(position: float, nodes: int, smooth: bool) -> tuple[int, float, float, float]:
    """The node nearest to a position, and the chances of landing below, on and above it.

    The smooth chances are quadratic B-splines. They make the best position move continuously with
    prices and beliefs, where linear ones would put it always on a node.
    """
    node = min(max(int(position + 0.5), 1), nodes - 2)
    offset = position - node
    if smooth:
        return node, (0.5 - offset) ** 2 / 2, 0.75 - offset**2, (0.5 + offset) ** 2 / 2
    return node, max(-offset, 0.0), 1 - abs(offset), max(offset, 0.0)


@kernel
def read_at(values: Floats, position: float, smooth: bool) -> float:
    """The expectation of `values` for a firm at a position."""
    node, below, on, above = landing(position, len(values), smooth)
    return float(below * values[node - 1] + on * values[node] + above * values[node + 1])


@kernel
def _place_at(firms: Floats, position: float, mass: float, smooth: bool) -> None:
    node, below, on, above = landing(position, len(firms), smooth)
    firms[node - 1] += below * mass
    firms[node] += on * mass
    firms[node + 1] += above * mass


@kernel
def drifting(drift: float, smooth: bool) -> tuple[float, int, int, float, float, float]:
    """The lowest position, the first node that depreciation keeps above it, and where it lands."""
    floor = 0.5 if smooth else 0.0
    first = math.ceil(floor + drift) + (not smooth)
    node, below, on, above = landing(first - drift, first + 2, smooth)
    return floor, first, node, below, on, above


@kernel
def _peaks(worth: Floats, capital: Floats, price: float, smooth: bool, found: Floats) -> int:
    """Write the positions of all local maxima of worth - price * capital, and count them."""
    last = len(worth) - 1
    edge = 0.5 if smooth else 0.0
    count, before = 0, 1.0
    for node in range(last):
        after = worth[node + 1] - worth[node] - price * (capital[node + 1] - capital[node])
        if after <= 0 < before:
            # The spline's slope runs in a straight line from one midpoint to the next.
            offset = before / (before - after) - 0.5 if smooth else 0.0
            found[count] = node + offset if node else edge
            count += 1
        before = after
    if before > 0:
        found[count] = last - edge
        count += 1
    return count


@kernel
def _improve(
    gain: Floats, aim: Floats, idle: Floats, held: Floats, price: float, peak: float, at: float
) -> None:
    """Let these firms aim at a peak, if trading up or down to it beats their best so far."""
    for node in range(len(gain)):
        offer = peak + price * held[node] - idle[node]
        aim[node] = at if offer > gain[node] else aim[node]
        gain[node] = max(offer, gain[node])


@kernel
def choose(
    continuation: Floats,
    profit_level: Floats,
    nodes: Floats,
    drift: float,
    smooth: bool,
    irreversibility: float,
    fixed_cost: float,
    value: Floats,
    chance: Floats,
    aim: Floats,
) -> None:
    """One Bellman step: fill in each firm's value, its chance of adjusting and its aim if it does.

    A firm's best purchase or sale ends at a local maximum of W - price * k', so only those are
    tried. That takes time in proportion to the grid, and does not need W to be concave.
    """
    capital, scale, held, top_up = nodes[0], nodes[1], nodes[2], nodes[3]
    size = len(capital)
    floor, first, lands, below, on, above = drifting(drift, smooth)
    steepness = 1 / max(fixed_cost, 1e-300)
    idle, peaks = np.empty(size), np.empty(size)
    for row in range(len(continuation)):
        worth, gain, aims, values = continuation[row], chance[row], aim[row], value[row]
        idle[:first] = read_at(worth, floor, smooth)
        drifted, around = idle[first:], worth[lands - 1 :]
        for node in range(size - first):
            drifted[node] = below * around[node] + on * around[node + 1] + above * around[node + 2]

        gain[:] = 0.0
        aims[:] = floor
        for buying in (True, False):
            price = 1.0 if buying else 1 - irreversibility
            for at in peaks[: _peaks(worth, capital, price, smooth, peaks)]:
                peak = read_at(worth, at, smooth) - price * read_at(capital, at, smooth)
                lo, hi = (0, math.ceil(at + drift)) if buying else (int(at + drift) + 1, size)
                _improve(gain[lo:hi], aims[lo:hi], idle[lo:hi], held[lo:hi], price, peak, at)

        level = profit_level[row]
        for node in range(size):
            adjusts = min(gain[node] * steepness, 1.0)
            option = adjusts * (gain[node] - adjusts * fixed_cost / 2)
            values[node] = level * scale[node] - top_up[node] + idle[node] + option
            gain[node] = adjusts


@kernel
def move(
    firms: Floats, chance: Floats, aim: Floats, drift: float, smooth: bool, moved: Floats
) -> None:
    """Fill in where the firms' capital is next quarter, before productivity changes."""
    size = firms.shape[1]
    floor, first, lands, below, on, above = drifting(drift, smooth)
    idle = np.zeros(size - first + 4)  # two empty nodes on either side
    for row in range(len(firms)):
        mass, adjusts, aims, arrived = firms[row], chance[row], aim[row], moved[row]
        inner, upper_mass, upper_adjusts = idle[2:], mass[first:], adjusts[first:]
        for node in range(size - first):
            inner[node] = upper_mass[node] * (1 - upper_adjusts[node])
        arrived[:] = 0.0
        reached = arrived[lands - 1 :]
        for node in range(size - first + 2):
            reached[node] = above * idle[node] + on * idle[node + 1] + below * idle[node + 2]
        for node in range(first):
            _place_at(arrived, floor, mass[node] * (1 - adjusts[node]), smooth)

        # Neighbours mostly share an aim, so they are gathered and placed together.
        at, gathered = aims[0], 0.0
        for node in range(size):
            if aims[node] != at:
                _place_at(arrived, at, gathered, smooth)
                at, gathered = aims[node], 0.0
            gathered += mass[node] * adjusts[node]
        _place_at(arrived, at, gathered, smooth)


@kernel
def add_up(
    firms: Floats, value: Floats, chance: Floats, aim: Floats, nodes: Floats, smooth: bool
) -> Floats:
    """Each row's sums of scale, capital, investment, sales of capital, p^2, inaction and value."""
    capital, scale, held, top_up = nodes[0], nodes[1], nodes[2], nodes[3]
    sums = np.empty((7, len(firms)))
    for row in range(len(firms)):
        size = stock = invested = sold = squares = inactive = worth = 0.0
        at = target = -1.0
        for node in range(len(capital)):
            mass, adjusts = firms[row, node], chance[row, node]
            if aim[row, node] != at:
                at = aim[row, node]
                target = read_at(capital, at, smooth)
            bought = adjusts * (target - held[node])
            size += mass * scale[node]
            stock += mass * capital[node]
            invested += mass * (bought + top_up[node])
            sold -= mass * min(bought, 0.0)
            squares += mass * adjusts**2
            inactive += mass * (1 - adjusts)
            worth += mass * value[row, node]
        for kind, total in enumerate((size, stock, invested, sold, squares, inactive, worth)):
            sums[kind, row] = total
    return sums
