"""Eora26: files of bare numbers, with their labels in files of their own."""

import re
from collections.abc import Sequence

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.tables._common import plain, require_few_enough
from brexitlab.tables.cells import Grid
from brexitlab.tables.cells.delimited import read_delimited
from brexitlab.tables.cells.files import File
from brexitlab.tables.layouts.labels import Label, Labelled, Publisher

_EORA = Publisher("Eora26", "thousand", "USD")
_PART = re.compile(r"(?!labels_)(.+)_(T|FD|VA)\.txt", re.IGNORECASE)
_LABEL_FIELDS = 4


def stem_of(file: File) -> str | None:
    """Eora26_2015_bp for any of that year's files of numbers; None for other files."""
    match = _PART.fullmatch(file.basename)
    return match[1] if match else None


def _named(name: str, files: Sequence[File]) -> File:
    for file in files:
        if file.basename.casefold() == name.casefold():
            return file
    advice = (
        "Eora supplies its labels in indices.zip: put that, or its files, beside the table."
        if name.startswith("labels")
        else "An Eora table needs its _T.txt and _FD.txt files together."
    )
    raise InputError(f"the file {name} is missing. {advice}")


def _labels(file: File, start: int) -> list[Label]:
    """Each line has a country's name, its code, a kind of entity and an item."""
    grid = read_delimited(file, None)
    require_few_enough(len(grid))
    labels = []
    for row in range(len(grid)):
        _, region, _, item = grid.row(row, _LABEL_FIELDS)
        if not (region and item):
            raise InputError(
                f"{grid.where(row, 0)}: expected four fields separated by tabs (country, code, "
                "entity, item)."
            )
        labels.append(Label(start + row, region, item))
    return labels


def _numbers(grid: Grid, height: int, width: int) -> Floats:
    first = grid.row(0) if len(grid) else []
    if len(grid) != height or len(first) < width or any(first[width:]):
        raise InputError(
            f"{grid.name}: has {len(grid):,} rows of {len(first):,} numbers, but the label files "
            f"call for {height:,} rows of {width:,}."
        )
    return grid.numbers(range(height), range(width), blank=0.0)


def read_eora(stem: str, files: Sequence[File], decimal: str | None) -> Labelled:
    """The table whose files begin with `stem`. Value added is the residual, as for any table."""
    parts = [_named(f"{stem}_{part}.txt", files) for part in ("T", "FD")]
    lines = _labels(_named("labels_T.txt", files), 0)
    uses = _labels(_named("labels_FD.txt", files), len(lines))
    notes = ["The table is at purchasers' prices."] if stem.casefold().endswith("_pp") else []
    if len(lines) > 1 and (plain(lines[-1].region), plain(lines[-1].code)) == ("row", "total"):
        others = next((line.code for line in lines if plain(line.code) == "others"), lines[-2].code)
        lines[-1] = lines[-1]._replace(code=others)
        notes.append(
            f"Eora's last line, a statistical discrepancy, is kept as the sector {others!r} of ROW."
        )
    cells = np.hstack(
        [
            _numbers(read_delimited(part, decimal), len(lines), len(labels))
            for part, labels in zip(parts, (lines, uses), strict=True)
        ]
    )
    return Labelled(
        lines, lines + uses, lambda rows, columns: cells[np.ix_(rows, columns)], _EORA, notes=notes
    )
