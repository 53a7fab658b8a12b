r"""The compiled loops: one quarter's choice of capital, and the flow of firms that it causes.

A firm that does nothing carries $(1-\delta)k$ into next quarter. By paying a fixed cost it may
buy capital at price one, or sell it at $1-\chi$. With $W$ the value of what it carries,

.. math::

    G &= \max_{k'} [W(k') - \text{cost}(k' - (1-\delta)k)] - W((1-\delta)k), \\
    p &= \min(G / \bar\phi, 1), \\
    V &= \pi + W((1-\delta)k) + p\,(G - p\bar\phi/2).

Capital has a *position* on the grid, counted in nodes. A firm at a position between nodes lands on
the three nearest with the chances that `landing` gives. Values are averaged and firms are split
with the same chances, so the discrete model is itself an exact dynamic programme.

Inner loops run from index zero and have no branches, which lets the compiler use vector
instructions. `nodes` is `CapitalGrid.nodes`.
"""

import math

import numpy as np

from brexitlab.numerics.arrays import Floats
from brexitlab.numerics.compiled import kernel

# Tails would otherwise decay into subnormal numbers, on which some processors are very slow.
_NO_FIRMS = 1e-100

_vectorised = kernel(fastmath={"reassoc", "contract"})


@kernel
def landing(position: float, size: int, smooth: bool) -> tuple[int, float, float, float]:
    """The node nearest to a position, and the chances of landing below, on and above it.

    The smooth chances are quadratic B-splines. They make the best position move continuously with
    prices and beliefs, where linear ones would put it always on a node.
    """
    node = min(max(int(position + 0.5), 1), size - 2)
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
def _place(firms: Floats, mass: float, amount: float, capital: Floats, smooth: bool) -> None:
    """Add firms at the position from which they expect to have this amount of capital."""
    step = math.log(capital[1] / capital[0])
    position = math.log(amount / capital[0]) / step
    for _ in range(4):  # each pass gains three digits or more
        position += math.log(amount / read_at(capital, position, smooth)) / step
    node, below, on, above = landing(position, len(firms), smooth)
    firms[node - 1] += below * mass
    firms[node] += on * mass
    firms[node + 1] += above * mass


@kernel
def drifting(drift: float, smooth: bool) -> tuple[float, int, int, float, float, float]:
    """The lowest position, the first node that depreciation keeps above it, and where it lands."""
    floor = 0.5 if smooth else 0.0
    first = int(floor + drift) + 1
    node, below, on, above = landing(first - drift, first + 2, smooth)
    return floor, first, node, below, on, above


@_vectorised
def _peaks(worth: Floats, capital: Floats, price: float, smooth: bool, found: Floats) -> int:
    """Write the positions of all local maxima of worth - price * capital, and count them."""
    last = len(worth) - 1
    first_fall, last_rise = last, -1
    for node in range(last):
        rises = worth[node + 1] - worth[node] > price * (capital[node + 1] - capital[node])
        first_fall = min(first_fall, last if rises else node)
        last_rise = max(last_rise, node if rises else -1)

    edge = 0.5 if smooth else 0.0
    count, before = 0, 1.0
    for node in range(max(first_fall - 2, 0), min(last_rise + 3, last)):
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


@_vectorised
def _offer(
    gain: Floats, target: Floats, idle: Floats, held: Floats, price: float, peak: float, at: float
) -> None:
    """Make `at` these firms' target, if trading to that peak beats their best so far."""
    for node in range(len(gain)):
        best, offered = gain[node], peak + price * held[node] - idle[node]
        target[node] = at if offered > best else target[node]
        gain[node] = offered if offered > best else best


@_vectorised
def choose(
    continuation: Floats,
    profit_level: Floats,
    nodes: Floats,
    drift: float,
    smooth: bool,
    irreversibility: float,
    fixed_cost: float,
) -> tuple[Floats, Floats, Floats]:
    """One Bellman step: each firm's value, its chance of adjusting, and its capital if it does.

    A firm's best purchase or sale ends at a local maximum of W - price * k', so only those are
    tried. That takes time in proportion to the grid, and does not need W to be concave.
    """
    capital, scale, held, top_up = nodes[0], nodes[1], nodes[2], nodes[3]
    groups, levels, size = shape = continuation.shape
    values, chances, targets = np.empty(shape), np.empty(shape), np.empty(shape)
    floor, first, lands, below, on, above = drifting(drift, smooth)
    steepness = 1 / max(fixed_cost, 1e-200)
    idle, gain, peaks = np.empty(size), np.empty(size), np.empty(size)
    for row in range(groups * levels):
        firm = divmod(row, levels)
        worth, value, chance, target = (
            continuation[firm],
            values[firm],
            chances[firm],
            targets[firm],
        )
        for node in range(first):
            idle[node] = read_at(worth, floor, smooth)
        drifted, around = idle[first:], worth[lands - 1 :]
        for node in range(size - first):
            drifted[node] = below * around[node] + on * around[node + 1] + above * around[node + 2]

        for node in range(size):
            gain[node], target[node] = 0.0, held[node]
        for buying in (True, False):
            price = 1.0 if buying else 1 - irreversibility
            for position in peaks[: _peaks(worth, capital, price, smooth, peaks)]:
                at = read_at(capital, position, smooth)
                peak = read_at(worth, position, smooth) - price * at
                own = position + drift  # the node from which depreciation alone leads there
                lo, hi = (0, math.ceil(own)) if buying else (int(own) + 1, size)
                _offer(gain[lo:hi], target[lo:hi], idle[lo:hi], held[lo:hi], price, peak, at)

        level = profit_level[firm]
        for node in range(size):
            chance[node] = adjusts = min(gain[node] * steepness, 1.0)
            option = adjusts * (gain[node] - adjusts * fixed_cost / 2)
            value[node] = level * scale[node] - top_up[node] + idle[node] + option
    return values, chances, targets


@_vectorised
def move(
    firms: Floats, chances: Floats, targets: Floats, nodes: Floats, drift: float, smooth: bool
) -> Floats:
    """Where the firms' capital is next quarter, before productivity changes."""
    capital, held = nodes[0], nodes[2]
    groups, levels, size = firms.shape
    _, first, lands, below, on, above = drifting(drift, smooth)
    moved = np.zeros(firms.shape)
    idle = np.zeros(size - first + 4)  # with two empty nodes on either side
    for row in range(groups * levels):
        firm = divmod(row, levels)
        mass, chance, target, arrived = firms[firm], chances[firm], targets[firm], moved[firm]
        inner, upper_mass, upper_chance = idle[2:], mass[first:], chance[first:]
        for node in range(size - first):
            staying = upper_mass[node] * (1 - upper_chance[node])
            inner[node] = staying if staying > _NO_FIRMS else 0.0
        reached = arrived[lands - 1 :]
        for node in range(size - first + 2):
            reached[node] = above * idle[node] + on * idle[node + 1] + below * idle[node + 2]
        for node in range(first):
            if mass[node]:
                _place(arrived, mass[node] * (1 - chance[node]), held[node], capital, smooth)

        # Unless W has several peaks, those who adjust share the smallest or largest firm's target.
        low, high = target[0], target[size - 1]
        to_low = to_high = elsewhere = 0.0
        for node in range(size):
            adjusting, aim = mass[node] * chance[node], target[node]
            to_low += adjusting * (aim == low)
            to_high += adjusting * ((aim != low) & (aim == high))
            elsewhere += adjusting * ((aim != low) & (aim != high))
        _place(arrived, to_low, low, capital, smooth)
        _place(arrived, to_high, high, capital, smooth)
        for node in range(size if elsewhere else 0):
            if chance[node] and low != target[node] != high:
                _place(arrived, mass[node] * chance[node], target[node], capital, smooth)
    return moved


@_vectorised
def add_up(
    firms: Floats, values: Floats, chances: Floats, targets: Floats, nodes: Floats
) -> Floats:
    """Sums over capital of: its power, itself, investment, sales of it, p^2, inaction and value."""
    capital, scale, held, top_up = nodes[0], nodes[1], nodes[2], nodes[3]
    groups, levels, size = firms.shape
    sums = np.empty((7, groups, levels))
    for row in range(groups * levels):
        firm = divmod(row, levels)
        masses, value, chance, target = firms[firm], values[firm], chances[firm], targets[firm]
        power = stock = invested = sold = squares = inactive = worth = 0.0
        for node in range(size):
            mass, adjusts = masses[node], chance[node]
            bought = adjusts * (target[node] - held[node])
            power += mass * scale[node]
            stock += mass * capital[node]
            invested += mass * (bought + top_up[node])
            sold += mass * (abs(bought) - bought) / 2
            squares += mass * adjusts * adjusts
            inactive += mass * (1 - adjusts)
            worth += mass * value[node]
        for kind, total in enumerate((power, stock, invested, sold, squares, inactive, worth)):
            sums[kind][firm] = total
    return sums
