"""pymrio's folder, in which EXIOBASE comes too: Z and Y, each a file with two rows of labels."""

import re
from collections.abc import Sequence

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.tables._common import listed, require_few_enough
from brexitlab.tables.cells.delimited import read_delimited
from brexitlab.tables.cells.files import File
from brexitlab.tables.layouts.labels import Label, Labelled, as_final_use

_PART = re.compile(r"(Z|Y|A)\.(txt|csv|tsv)")


def is_part(file: File) -> bool:
    """Whether this is a file of pymrio's flows."""
    return _PART.fullmatch(file.basename) is not None


def _matrix(file: File, decimal: str | None) -> tuple[list[Label], list[Label], Floats]:
    grid = read_delimited(file, decimal)
    # pandas puts the names of the two levels in a row of their own.
    start = 3 if len(grid) > 2 and grid.filled(2, 2) is None else 2
    if len(grid) <= start:
        raise InputError(f"{file.name}: expected two rows of labels, and numbers under them.")
    require_few_enough(len(grid) - start)
    width, body = len(grid.row(0)), range(start, len(grid))
    for row in body:
        grid.require_width(row, width)
    heads = list(zip(grid.row(0), grid.row(1, width), strict=True))[2:]
    return (
        [Label(row - start, *grid.row(row, 2)) for row in body],
        [Label(column, *pair) for column, pair in enumerate(heads)],
        grid.numbers(body, range(2, width), blank=0.0),
    )


def read_folder(files: Sequence[File], decimal: str | None) -> Labelled:
    """The table in the files of one folder."""
    beside = {file.basename.partition(".")[0]: file for file in files}
    if missing := [name for name in "ZY" if name not in beside]:
        raise InputError(
            f"pymrio's file {missing[0]}.txt is missing. Run calc_all() on the system before "
            "save_all(), or give read_table the system itself."
        )
    (rows, buyers, bought), (sellers, uses, used) = (_matrix(beside[n], decimal) for n in "ZY")
    if rows != sellers:
        raise InputError("Z and Y must have the same rows, in the same order.")
    sectors = {row.code.casefold() for row in rows}
    for position, region, code in uses:
        category = as_final_use(code) if code.casefold() in sectors else code
        buyers.append(Label(bought.shape[1] + position, region, category))
    units = []
    if "unit" in beside:
        grid = read_delimited(beside["unit"], None)
        units = sorted({grid.row(row, 3)[2] for row in range(1, len(grid))})
    if len(units) > 1:
        raise InputError(f"the system mixes units ({listed(units)}). All must be one money.")
    cells = np.hstack([bought, used])
    return Labelled(rows, buyers, lambda i, j: cells[np.ix_(i, j)], title=" ".join(units))
