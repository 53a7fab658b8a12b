"""Find, among a few vectors, those that are the sum of others."""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from brexitlab.numerics.arrays import Floats, Mask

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
            near = _is_near(total, parts, np.ones(len(parts), int), products)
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
        chosen = np.arange(2 ** len(others) - 1, 0, -1)[:, None] >> np.arange(len(others)) & 1
        for subset in chosen[_is_near(total, others, chosen, products)]:
            yield list(compress(others, subset))


def _is_near(total: int, rows: list[int], chosen: NDArray[np.int_], products: Floats) -> Mask:
    """For each choice among `rows`, whether its sum is near enough to `total` to look closer."""
    misses = ((chosen @ products[np.ix_(rows, rows)] - 2 * products[total, rows]) * chosen).sum(-1)
    return np.asarray(misses <= ((2 * _SHARE_OF_ALL) ** 2 - 1) * products[total, total])
