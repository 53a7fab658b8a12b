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

Inner loops have no branches, and indices that cannot be negative, which lets the compiler use
vector instructions. Every user compiles these once, so they are written to compile quickly: they
fill arrays that the caller made, with a row for each group and productivity, and do without library
routines such as `min`, each of which would be compiled too. `nodes` is `CapitalGrid.nodes`.
"""

import math

import numpy as np

from brexitlab.numerics.arrays import Floats
from brexitlab.numerics.compiled import kernel

# Tails would otherwise decay into subnormal numbers, on which some processors are very slow.
_NO_FIRMS = 1e-100

# With nothing allocated there are no references to count (`_nrt`).
_OPTIONS = {"fastmath": {"reassoc", "contract"}, "_nrt": False, "no_cfunc_wrapper": True}
_kernel = kernel(**_OPTIONS)
_inner = kernel(**_OPTIONS, no_cpython_wrapper=True, cache=False)  # only kernels may call these


@_kernel
def landing(position: float, size: int, smooth: bool) -> tuple[int, float, float, float]:
    """The node nearest to a position, and the chances of landing below, on and above it.

    The smooth chances are quadratic B-splines. They make the best position move continuously with
    prices and beliefs, where linear ones would put it always on a node.
    """
    node = int(position + 0.5)
    node = 1 if node < 1 else size - 2 if node > size - 2 else node
    tilt = (position - node) / 2
    spread = 2 * tilt * tilt + 1 / 8 if smooth else tilt if tilt > 0 else -tilt
    return node, spread - tilt, 1 - 2 * spread, spread + tilt


@_inner
def _peaks(
    worth: Floats, capital: Floats, resale: float, smooth: bool, found: Floats
) -> tuple[int, int]:
    """The local maxima of worth - price * capital: how many there are to buy up to, and in all.

    Each is written to `found` as its position, its capital and its height.
    """
    last = worth.shape[0] - 1
    # There is just one peak if all the rises come first, which the sum of their nodes tells.
    rises_buying = rises_selling = nodes_buying = nodes_selling = 0
    for node in range(last):
        gain, width = worth[node + 1] - worth[node], capital[node + 1] - capital[node]
        rises_buying += gain > width
        rises_selling += gain > resale * width
        nodes_buying += node if gain > width else 0
        nodes_selling += node if gain > resale * width else 0

    edge, to_buy, count = 0.5 * smooth, 0, 0
    for price, rises, nodes in (
        (1.0, rises_buying, nodes_buying),
        (resale, rises_selling, nodes_selling),
    ):
        alone = 2 * nodes == rises * (rises - 1)
        to_buy, before = count, 1.0
        for node in range((rises - 2) * (alone & (rises > 2)), last + 1):
            after = -1.0
            if node < last:
                after = worth[node + 1] - worth[node] - price * (capital[node + 1] - capital[node])
            if (after <= 0) & (before > 0):
                # The spline's slope runs in a straight line from one midpoint to the next.
                position = node + smooth * (before / (before - after) - 0.5)
                position = edge if node == 0 else last - edge if node == last else position
                near, below, on, above = landing(position, last + 1, smooth)
                at = below * capital[near - 1] + on * capital[near] + above * capital[near + 1]
                height = below * worth[near - 1] + on * worth[near] + above * worth[near + 1]
                found[count, 0], found[count, 1], found[count, 2] = (
                    position,
                    at,
                    height - price * at,
                )
                count += 1
                if alone:
                    break
            before = after
    return to_buy, count


@_inner
def _in_reach(
    peaks: Floats, start: int, stop: int, firm: int, drift: float, until: int
) -> tuple[float, float, int]:
    """The capital and height of the best of some peaks that a firm can buy or sell its way to.

    Also the node, `until` at most, from which a larger firm has other peaks in reach.
    """
    at, height, buying = 0.0, -1e300, start == 0  # the peaks to buy up to come first
    for peak in range(start, stop):
        own = peaks[peak, 0] + drift  # the node from which depreciation alone leads there
        passed = math.ceil(own) if buying else int(own) + 1
        if (firm < passed) & (passed < until):
            until = passed
        if ((firm < passed) == buying) & (peaks[peak, 2] > height):
            at, height = peaks[peak, 1], peaks[peak, 2]
    return at, height, until


@_kernel
def choose(
    continuation: Floats,
    profit_level: Floats,
    nodes: Floats,
    drift: float,
    smooth: bool,
    irreversibility: float,
    fixed_cost: float,
    values: Floats,
    chances: Floats,
    targets: Floats,
    peaks: Floats,
) -> None:
    """One Bellman step: each firm's value, its chance of adjusting, and its capital if it does.

    A firm's best purchase or sale ends at a local maximum of W - price * k', so only those are
    tried. That takes time in proportion to the grid, and does not need W to be concave. `peaks` is
    room to work in.
    """
    rows, size = continuation.shape
    floor, resale = 0.5 * smooth, 1 - irreversibility
    first = int(floor + drift) + 1
    zero = 0 * size  # for a literal 0, numba would compile a second `_in_reach`
    steepness = 1 / (fixed_cost + 1e-200)
    for row in range(rows):
        level = profit_level[row]
        to_buy, count = _peaks(continuation[row], nodes[0], resale, smooth, peaks)

        # The firms from `lo` to `hi` have the same peaks in reach, and depreciate alike.
        lo = zero
        while lo < size:
            hi, position, shift = (
                (size, first - drift, first) if lo >= first else (lo + 1, floor, lo)
            )
            lands, below, on, above = landing(position, size, smooth)
            buy_at, best_buy, hi = _in_reach(peaks, zero, to_buy, lo, drift, hi)
            sell_at, best_sale, hi = _in_reach(peaks, to_buy, count, lo, drift, hi)
            top_up = nodes[3, lo]
            for step in range(hi - lo):
                node, near = np.uintp(lo + step), lo + step + lands - shift
                idle = (
                    below * continuation[row, np.uintp(near - 1)]
                    + on * continuation[row, np.uintp(near)]
                    + above * continuation[row, np.uintp(near + 1)]
                )
                held = nodes[2, node]
                buying, selling = best_buy + held, best_sale + resale * held
                best, aim = (selling, sell_at) if selling > buying else (buying, buy_at)
                gain, targets[row, node] = (best - idle, aim) if best > idle else (0.0, held)
                chances[row, node] = adjusts = gain * steepness if gain * steepness < 1 else 1.0
                option = adjusts * (gain - adjusts * fixed_cost / 2)
                values[row, node] = level * nodes[1, node] - top_up + idle + option
            lo = hi


@_inner
def _place(firms: Floats, mass: float, amount: float, capital: Floats, smooth: bool) -> None:
    """Add firms at the position from which they expect to have this amount of capital."""
    if mass == 0:
        return
    size, ratio = firms.shape[0], capital[1] / capital[0]
    midpoints = math.log(2 * amount / (capital[0] + capital[1])) / math.log(ratio)
    node = landing(midpoints + 0.5, size, smooth)[0]
    down, up = capital[node] - capital[node - 1], capital[node + 1] - capital[node]
    beyond = amount - capital[node]
    if smooth:  # the mean of the landing is a quadratic in the offset
        slope, bend, beyond = (up + down) / 2, (up - down) / 2, beyond - (up - down) / 8
        offset = 2 * beyond / (slope + math.sqrt(slope * slope + 4 * bend * beyond))
    else:
        offset = beyond / (up if beyond > 0 else down)
    node, below, on, above = landing(node + offset, size, smooth)
    firms[node - 1] += below * mass
    firms[node] += on * mass
    firms[node + 1] += above * mass


@_kernel
def move(
    firms: Floats,
    chances: Floats,
    targets: Floats,
    nodes: Floats,
    drift: float,
    smooth: bool,
    moved: Floats,
    idle: Floats,
) -> None:
    """Where the firms' capital is next quarter, before productivity changes.

    `idle` is room to work in: zeros, twice as long as the grid.
    """
    rows, size = firms.shape
    first = int((0.5 if smooth else 0.0) + drift) + 1
    lands, below, on, above = landing(first - drift, size, smooth)
    capital, staying, around = nodes[0], idle[2:], idle[first - lands + 1 :]
    for row in range(rows):
        mass, chance, target, arrived = firms[row], chances[row], targets[row], moved[row]
        # Unless W has several peaks, those who adjust share the smallest or largest firm's target.
        low, high = target[0], target[size - 1]
        to_low = to_high = elsewhere = 0.0
        for node in range(size):
            adjusting, aim = mass[node] * chance[node], target[node]
            left = mass[node] * (1 - chance[node])
            staying[node] = left if left > _NO_FIRMS else 0.0
            others = adjusting if aim != low else 0.0
            to_low += adjusting if aim == low else 0.0
            to_high += others if aim == high else 0.0
            elsewhere += others if aim != high else 0.0
        at_floor = 0.0
        for node in range(first):
            at_floor += staying[node]
            staying[node] = 0.0
        for node in range(size):
            arrived[node] = above * around[node] + on * around[node + 1] + below * around[node + 2]

        for crowd, aim in ((at_floor, nodes[2, 0]), (to_low, low), (to_high, high)):
            _place(arrived, crowd, aim, capital, smooth)
        for node in range(size if elsewhere else 0):
            if low != target[node] != high:
                _place(arrived, mass[node] * chance[node], target[node], capital, smooth)


@_kernel
def add_up(
    firms: Floats, values: Floats, chances: Floats, targets: Floats, nodes: Floats, sums: Floats
) -> None:
    """Sums over capital of: its power, itself, investment, sales of it, p^2, inaction and value."""
    rows, size = firms.shape
    for row in range(rows):
        power = stock = invested = sold = squares = inactive = worth = 0.0
        for node in range(size):
            mass, adjusts = firms[row, node], chances[row, node]
            bought = adjusts * (targets[row, node] - nodes[2, node])
            power += mass * nodes[1, node]
            stock += mass * nodes[0, node]
            invested += mass * (bought + nodes[3, node])
            sold -= mass * (bought if bought < 0 else 0.0)
            squares += mass * adjusts * adjusts
            inactive += mass * (1 - adjusts)
            worth += mass * values[row, node]
        sums[0, row], sums[1, row], sums[2, row], sums[3, row] = power, stock, invested, sold
        sums[4, row], sums[5, row], sums[6, row] = squares, inactive, worth
