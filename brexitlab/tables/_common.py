"""Types, limits and small helpers that the modules of this package share."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats

# Eora26, the largest of the supported tables, has 4,915 lines and unpacks to a few hundred MB.
MAX_LINES = 12_000
MAX_COLUMNS = 20_000
MAX_ROWS = 2_000_000
MAX_SHEET_CELLS = 60_000_000
MAX_BYTES = 2_000_000_000


def require_few_enough(lines: int) -> None:
    """Refuse a table with too many region-sectors, before its flows are allocated."""
    if lines > MAX_LINES:
        raise InputError(
            f"the table is too large: it has {lines:,} region-sectors and the limit is "
            f"{MAX_LINES:,}. Aggregate it first."
        )


def as_numbers(values: ArrayLike, what: str) -> Floats:
    """`values` as floats, without a copy if they are floats already."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("complex numbers are not amounts")
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be an array of numbers ({error}).") from None


@lru_cache(maxsize=1024)
def plain(label: str) -> str:
    """A label's letters and digits in lower case, by which spellings are compared."""
    return re.sub(r"[\W_]+", "", label.casefold())


def listed(names: Sequence[str], most: int = 5, separator: str = ", ") -> str:
    """The first few names, and how many more there are."""
    more = len(names) - most
    return separator.join(names[:most]) + (f" and {more:,} more" if more > 0 else "")


def counted(number: int, noun: str) -> str:
    """For example "1 cell" or "2 cells"."""
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Make every input error within the block begin with the name of the file."""
    try:
        yield
    except InputError as error:
        if str(error).startswith((f"{name}:", f"{name},", f"{name}/")):
            raise
        raise InputError(f"{name}: {error}") from None
