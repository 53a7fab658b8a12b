"""Datasets as CSV files and workbooks, written row by row, in which no text is ever a formula."""

import math
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain, islice, product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from pydantic_core import to_json

from brexitlab._files import as_text, csv_encoding, workbook
from brexitlab.results.common import SOLUTION

_SHEET_ROWS = 1_048_575
_CELL_CHARACTERS = 32_767
_SHEET_NAME = 31
_ROWS_AT_ONCE = 20_000
_OWN_COLUMNS = ("variable", "value", "units", "text")


def _findings(result: xr.Dataset) -> dict[str, xr.Variable]:
    """Each variable but the stored solution, and numeric labels such as a sweep's draws."""
    labels = [
        name
        for name, values in result.coords.items()
        if name not in result.dims and values.dtype.kind == "f"
    ]
    names = [name for name in (*result.data_vars, *labels) if not str(name).startswith(SOLUTION)]
    return {str(name): result.variables[name] for name in names}


def _column(values: xr.Variable) -> str:
    """Words get a column of their own, so that `value` reads as numbers."""
    return "value" if values.dtype.kind in "fiub" else "text"


def _heading(dim: object) -> str:
    return f"{dim} (label)" if dim in _OWN_COLUMNS else str(dim)


def _records(result: xr.Dataset) -> pd.DataFrame | None:
    """The dataset as one plain table, if it is a list of records such as a scorecard."""
    if len(result.sizes) != 1 or not result.data_vars:
        return None
    return result.to_dataframe().reset_index(drop=next(iter(result.sizes)) not in result.coords)


def write_csv(result: xr.Dataset, path: Path) -> None:
    """One row a number: `variable`, a column for each dimension, `value` and `units`."""
    if (table := _records(result)) is not None:
        rows: list[Iterable[Any]] = [table.columns, *table.itertuples(index=False)]
        text = "".join(",".join(map(_cell, row)) + os.linesep for row in rows)
        path.write_bytes(text.encode(csv_encoding([text]), "replace"))
        return
    findings = _findings(result)
    dims = dict.fromkeys(dim for values in findings.values() for dim in values.dims)
    labels = {dim: result[dim].to_numpy().tolist() for dim in dims}
    units = {name: values.attrs.get("units", "") for name, values in findings.items()}
    words = [values.to_numpy().flat for values in findings.values() if _column(values) == "text"]
    header = ["variable", *map(_heading, dims), "value", "units", *["text"] * bool(words)]
    encoding = csv_encoding(chain(header, findings, units.values(), *labels.values(), *words))
    cells = {dim: np.array([_bytes(label) + b"," for label in labels[dim]], object) for dim in dims}
    end = os.linesep.encode()
    with path.open("wb") as file:
        file.write(",".join(map(_cell, header)).encode(encoding, "replace") + end)
        for name, values in findings.items():
            unit = b"," + _bytes(units[name])
            if _column(values) == "value":
                before, after = b"", unit + b"," * bool(words) + end
            else:
                before, after = unit + b",", end
            numbers = values.to_numpy()
            for block in _blocks(values.shape):
                own = np.ix_(
                    *(cells[dim][part] for dim, part in zip(values.dims, block, strict=True))
                )
                placed = dict(zip(values.dims, own, strict=True))
                parts = [_bytes(name) + b",", *(placed.get(dim, b",") for dim in dims), before]
                file.write(_rows(parts, np.asarray(numbers[block]), after))


def _blocks(shape: tuple[int, ...]) -> Iterator[tuple[slice, ...]]:
    """Slices that cover an array in order, a few thousand cells at a time."""
    if 0 in shape:
        return iter(())
    steps = [max(_ROWS_AT_ONCE // math.prod(shape[axis + 1 :]), 1) for axis in range(len(shape))]
    return product(
        *(
            [slice(start, start + step) for start in range(0, size, step)]
            for size, step in zip(shape, steps, strict=True)
        )
    )


def _rows(parts: Sequence[Any], values: np.ndarray, after: bytes) -> bytes:
    """A row for each value. `parts` are what comes before it, as text or as arrays to broadcast."""
    # Fixed text joins its neighbour while that is still small, and not every row in turn.
    merged = [np.array([parts[0]], object)]
    for part in parts[1:]:
        if isinstance(part, bytes):
            merged[-1] = merged[-1] + np.array([part], object)
        else:
            merged.append(part)
    pieces = [after] * (3 * values.size)
    pieces[0::3] = reduce(np.add, merged).ravel().tolist()
    if values.dtype.kind in "fiub":
        # The same shortest exact digits as `repr`, several times sooner.
        digits = to_json(values.astype(float).ravel().tolist())[1:-1]
        pieces[1::3] = digits.replace(b"NaN", b"").replace(b"Infinity", b"inf").split(b",")
    else:
        pieces[1::3] = map(_bytes, values.flat)
    return b"".join(pieces)


def _cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    text = str(as_text(value))
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\r\n]', text) else text


def _bytes(value: Any) -> bytes:
    return _cell(value).encode(errors="replace")


def write_workbook(result: xr.Dataset, path: Path) -> None:
    """A sheet for each variable, then their meanings, then the attributes and notes."""
    meanings = [
        (name, values.attrs.get("long_name", ""), values.attrs.get("units", ""))
        for name, values in result.data_vars.items()
        if not str(name).startswith(SOLUTION)
    ]
    about = [
        (key, line[start : start + _CELL_CHARACTERS])
        for key, value in result.attrs.items()
        for line in str(value).splitlines()
        for start in range(0, len(line), _CELL_CHARACTERS)
    ]
    with workbook(path) as book:
        if (table := _records(result)) is not None:
            kind = str(result.attrs.get("kind", "dataset"))
            _write_sheets(book, kind, list(table.columns), table.itertuples(index=False))
        else:
            for name, values in _findings(result).items():
                header = [*map(_heading, values.dims), _column(values)]
                places = product(*(result[dim].to_numpy().tolist() for dim in values.dims))
                cells = map(float if _column(values) == "value" else str, values.to_numpy().flat)
                rows = ((*place, cell) for place, cell in zip(places, cells, strict=True))
                _write_sheets(book, name, header, rows)
        _write_sheets(book, "variables", ["variable", "meaning", "units"], meanings)
        _write_sheets(book, "about", ["attribute", "value"], about)


def _write_sheets(book: Any, name: str, header: list[str], rows: Iterable[Sequence[Any]]) -> None:
    """As many sheets as the rows need."""
    rows = iter(rows)
    _write_sheet(book, name, header, islice(rows, _SHEET_ROWS))
    for first in rows:
        _write_sheet(book, name, header, chain([first], islice(rows, _SHEET_ROWS - 1)))


def _write_sheet(book: Any, name: str, header: list[str], rows: Iterable[Sequence[Any]]) -> None:
    stem = title = re.sub(r"[\[\]:*?/\\'\0-\x1f]", "_", _storable(name))[:_SHEET_NAME]
    taken = {sheet.name.lower() for sheet in book.worksheets()}
    for number in range(2, len(taken) + 2):
        if title.lower() in taken:
            title = f"{stem[: _SHEET_NAME - 4]} {number}"
    sheet = book.add_worksheet(title)
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, len(header) - 1, 20)
    bold = book.add_format({"bold": True})
    for column, label in enumerate(header):
        sheet.write_string(0, column, _storable(str(label)), bold)
    for row, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                sheet.write_string(row, column, _storable(cell))
            elif cell is not None and math.isfinite(cell):
                sheet.write(row, column, cell)


def _storable(text: str) -> str:
    """Text without the stray bytes of a file name that was in another encoding."""
    return text if text.isascii() else text.encode(errors="replace").decode()
