"""Plainly written numbers of a long line of text, parsed by compiled code to the very last bit.

A line that holds anything else is declined, and left to the careful reader, which names the cell.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.numerics.compiled import kernel

_SPACE, _QUOTE, _PLUS, _MINUS, _ZERO, _NINE, _E = b' "+-09e'
_MOST_DIGITS = 19  # that 64 bits hold
_EXACT_POWER, _EXACT_DIGITS = 22, 2**53
_LARGEST_POWER = 200


@cache
def _powers() -> Floats:
    """Each power of ten from the smallest on, as a float and what that leaves over."""
    exact = (Fraction(10) ** power for power in range(-_LARGEST_POWER, _LARGEST_POWER + 1))
    return np.array([(float(power), float(power - Fraction(float(power)))) for power in exact])


@kernel
def _halves(value: float) -> tuple[float, float]:
    """Two floats of 26 bits each, whose products are exact (Dekker 1971)."""
    spread = (2.0**27 + 1) * value
    high = spread - (spread - value)
    return high, value - high


@kernel
def _scaled(digits: np.uint64, power: int, powers: Floats) -> float:
    """The float nearest to digits * 10**power, or NaN if twice the precision cannot tell."""
    if abs(power) > _LARGEST_POWER:
        return np.nan
    high = float(digits)
    low = float(np.int64(digits - np.uint64(high)))
    scale, rest = powers[_LARGEST_POWER + power, 0], powers[_LARGEST_POWER + power, 1]
    (a, b), (c, d), product = _halves(high), _halves(scale), high * scale
    error = ((a * c - product) + a * d + b * c) + b * d + (high * rest + low * scale)
    doubt = 1e-29 * product
    nearest = product + (error - doubt)
    return float(nearest) if nearest == product + (error + doubt) else np.nan


@kernel
def _parse(
    text: NDArray[np.uint8],
    separator: int,
    mark: int,
    blank: float,
    places: Indices,
    powers: Floats,
    values: Floats,
) -> bool:
    """Put each cell at its place in `values`. `text` ends with a line break."""
    at, last = 0, len(text) - 1
    for place in places:
        if at > last:
            return False
        while text[at] == _SPACE:
            at += 1
        quoted = text[at] == _QUOTE
        at += quoted
        if place < 0:  # a label
            while at < last and (quoted or text[at] != separator):
                if text[at] == _QUOTE and quoted:
                    at += 1
                    quoted = text[at] == _QUOTE
                    at += quoted
                else:
                    at += 1
            at += 1
            continue
        begin, negative = at, text[at] == _MINUS
        at += negative
        digits, count, significant, power, fraction = np.uint64(0), 0, 0, 0, 0
        while True:
            if _ZERO <= text[at] <= _NINE:
                digits = np.uint64(10) * digits + np.uint64(text[at] - _ZERO)
                count, significant, power = (
                    count + 1,
                    significant + int(digits > 0),
                    power - fraction,
                )
            elif text[at] == mark and not fraction and (quoted or mark != separator):
                fraction = 1
            else:
                break
            at += 1
        if count and text[at] | _SPACE == _E:  # in either case
            sign = -1 if text[at + 1] == _MINUS else 1
            at += 2 if sign < 0 or text[at + 1] == _PLUS else 1
            start, exponent = at, 0
            while _ZERO <= text[at] <= _NINE and at < start + 4:
                at, exponent = at + 1, 10 * exponent + text[at] - _ZERO
            count, power = count * (at > start), power + sign * exponent
        if not count:
            value = blank if at == begin else np.nan
        elif significant > _MOST_DIGITS:
            value = np.nan
        elif digits < _EXACT_DIGITS and -_EXACT_POWER <= power <= 0:
            value = float(digits) / powers[_LARGEST_POWER - power, 0]
        else:
            value = _scaled(digits, power, powers)
        if np.isnan(value) or (quoted and text[at] != _QUOTE):
            return False
        at += quoted
        while text[at] == _SPACE:
            at += 1
        if text[at] != separator and at != last:
            return False
        values[place] = -value if negative else value
        at += 1
    return True


def line_parser(
    columns: Sequence[int], separator: str, mark: str, blank: float | None
) -> Callable[[str, Floats], bool]:
    """A function that fills an array with these columns of a line, and tells whether it could."""
    places = np.full(max(columns) + 1, -1, dtype=np.intp)
    places[list(columns)] = np.arange(len(columns))
    settings = ord(separator), ord(mark), np.nan if blank is None else float(blank), places

    def parse(line: str, values: Floats) -> bool:
        return _parse(np.frombuffer(f"{line}\n".encode(), np.uint8), *settings, _powers(), values)

    return parse
