"""Find, among a few vectors, those that are the sum of others."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

import numpy as np

from brexitlab.numerics.arrays import Floats

# A total may have been rounded apart from its parts: cell by cell, and by no more than this in all.
_SHARE_OF_CELL = 1e-3
_SHARE_OF_ALL = 0.02
_FEW_ENOUGH_TO_TRY_ALL = 10
_MOST_DECIMALS = 6


def _last_place(values: Floats) -> float:
    """The step to which these numbers were rounded, if they were."""
    for decimals in range(_MOST_DECIMALS):
        scaled = values * 10.0**decimals
        if np.abs(scaled - scaled.round()).max(initial=0) < 1e-6:
            return float(10.0**-decimals)
    return 0.0


def adds_up(total: Floats, summed: Floats, parts: int) -> bool:
    """Whether `total` is `summed`, the sum of so many parts, but for rounding."""
    gaps, size = np.abs(total - summed), np.abs(total)
    if not size.any() or gaps.sum() > _SHARE_OF_ALL * size.sum():
        return False
    step = max(_last_place(total), _last_place(summed))
    return bool((gaps <= step * (parts + 1) / 2 + _SHARE_OF_CELL * size).all())


def find_sums(
    vectors: Floats, accept: Callable[[int, Sequence[int]], bool]
) -> dict[int, Sequence[int]]:
    """Each row of `vectors` that is a sum of other rows, with those rows, which are no sums.

    `accept` has the last word on each total and its parts.
    """
    products = vectors @ vectors.T
    lengths = np.sqrt(products.diagonal())
    pool = [int(row) for row in np.argsort(lengths, kind="stable") if lengths[row]]
    # A sum lies in the span of its parts. Most tables have none, which this shows at once.
    angles = products[np.ix_(pool, pool)] / np.outer(lengths[pool], lengths[pool])
    if len(pool) < 2 or np.linalg.eigvalsh(angles)[0] > _SHARE_OF_ALL**2:
        return {}
    found: dict[int, Sequence[int]] = {}
    for total in list(pool):
        for parts in _candidates(total, pool, products):
            miss = products[np.ix_(parts, parts)].sum() - 2 * products[total, parts].sum()
            near = miss + products[total, total] <= (2 * _SHARE_OF_ALL * lengths[total]) ** 2
            exact = near and adds_up(vectors[total], vectors[parts].sum(axis=0), len(parts))
            if exact and accept(total, parts):
                found[total] = parts
                pool.remove(total)
                break
    return found


def _candidates(total: int, pool: Sequence[int], products: Floats) -> Iterator[list[int]]:
    """The sets of rows that might add up to `total`, by least squares and then by trial."""
    smaller, others = list(pool[: pool.index(total)]), [row for row in pool if row != total]
    if smaller:
        square = products[np.ix_(smaller, smaller)]
        weights = np.linalg.solve(
            square + 1e-10 * np.diag(square.diagonal()), products[smaller, total]
        )
        if parts := [row for row, weight in zip(smaller, weights, strict=True) if weight > 0.5]:
            yield parts
        yield smaller
    # Least squares cannot tell apart rows that are in proportion, and a part may be negative.
    if len(others) <= _FEW_ENOUGH_TO_TRY_ALL:
        for count in range(len(others), 0, -1):
            yield from map(list, combinations(others, count))
