"""`equations.markets` for many allocations at once.

Years in the same state share its flows, so their passes over them are products of matrices.
"""

import numpy as np

from brexitlab.gvc.economics.equations import Allocation, Economy, Policy, Totals
from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.trade_costs.flows import by_user

_NUMBERS_AT_A_TIME = 100_000  # which stay in the processor's cache


def batches(economy: Economy, count: int) -> list[slice]:
    """`count` allocations, in lots that are worth a pass over the flows."""
    regions, sectors = economy.output.shape
    size = max(_NUMBERS_AT_A_TIME // (sectors * (regions + sectors)), 64)
    size = -(-count // max(round(count / size), 1))
    return [slice(first, first + size) for first in range(0, count, max(size, 1))]


def totals(
    economy: Economy, policy: Policy, at: Allocation, baseline_price: Floats | None = None
) -> tuple[Totals, Floats]:
    """What buyers do at each allocation, the first axis.

    Also their trade at `baseline_price`, `[allocation, exporter, importer]`, if that is given.
    """
    count, regions, sectors = at.price.shape
    power = 1 - economy.elasticity[:, None]
    price = np.ascontiguousarray(at.price.T)  # here the allocation is the last axis: [r, i, n]
    cheap = price ** power[:, None]
    outlay = np.concatenate([at.output, at.income[..., None]], axis=2).transpose(1, 2, 0).copy()
    input_price = np.empty(outlay.shape)
    at_home, abroad = np.empty(price.shape), np.zeros(price.shape)
    imports, revenue = np.zeros((2, regions, count))
    revalued = None if baseline_price is None else cheap * baseline_price.T[..., None] / price
    volume = np.empty((0 if revalued is None else count, regions, regions))
    for j, (appeal, tariff) in enumerate(zip(policy.appeal, policy.tariff, strict=True)):
        spent, share = economy.product_spending[j], economy.product_share[j]
        choice = (appeal * ratio(1, spent)[:, None]).swapaxes(1, 2) @ cheap
        choice[spent == 0] = 1
        demand = outlay[j] / choice
        weights = (share / power).T[:, None]
        input_price[j] = (weights @ np.log(choice, out=choice).swapaxes(0, 1))[:, 0]
        paid = appeal * ratio(share, spent)[:, None]
        if taxed := tariff.any():
            paid /= 1 + by_user(tariff, sectors)
        bought = paid @ demand
        if taxed:
            sellers = np.flatnonzero(tariff.any(axis=(0, 2)))
            duty = (paid[:, sellers] * by_user(tariff[:, sellers], sectors)) @ demand
            revenue[j] = np.einsum("rin,rin->n", duty, cheap[:, sellers])
        if revalued is not None:
            volume[:, :, j] = np.einsum("rin,rin->ni", bought, revalued)
        at_home[:, j], bought[:, j] = bought[:, j], 0
        abroad += bought
        imports[j] = np.einsum("rin,rin->n", bought, cheap)
    market = Totals(
        input_price=input_price.transpose(2, 0, 1),
        sales=((at_home + abroad) * cheap).T,
        exports=(abroad * cheap).T,
        imports=imports.T,
        tariff_revenue=revenue.T,
    )
    return market, volume
