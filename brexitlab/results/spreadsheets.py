"""Datasets as CSV files and workbooks, in which no text is ever a formula."""

import math
import re
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from brexitlab._files import as_text
from brexitlab.results.common import SOLUTION

_SHEET_ROWS = 1_048_575
_CELL_CHARACTERS = 32_767
_SHEET_NAME = 31


def _findings(result: xr.Dataset) -> dict[str, pd.DataFrame]:
    """Each variable with one row a number, and numeric labels such as a sweep's draws."""
    labels = {
        name: values
        for name, values in result.coords.items()
        if name not in result.dims and values.dtype.kind == "f"
    }
    frames = {}
    for name, values in {**result.data_vars, **labels}.items():
        if str(name).startswith(SOLUTION):
            continue
        # Words get a column of their own, so that `value` reads as numbers.
        is_number = values.dtype.kind in "fiub"
        column, values = ("value", values * 1) if is_number else ("text", values)
        if values.ndim:
            frames[str(name)] = values.to_series().rename(column).reset_index()
        else:
            frames[str(name)] = pd.DataFrame({column: [values.item()]})
    return frames


def _records(result: xr.Dataset) -> pd.DataFrame | None:
    """The dataset as one plain table, if it is a list of records such as a scorecard."""
    if len(result.sizes) != 1 or not result.data_vars:
        return None
    return result.to_dataframe().reset_index(drop=next(iter(result.sizes)) not in result.coords)


def write_csv(result: xr.Dataset, path: Path) -> None:
    """One row a number: `variable`, a column for each dimension, `value` and `units`."""
    table = _records(result)
    if table is None:
        frames = [
            # Objects, so that a year stays a whole number beside variables that have no year.
            frame.astype(dict.fromkeys(result[name].dims, object)).assign(
                variable=name, units=result[name].attrs.get("units", "")
            )
            for name, frame in _findings(result).items()
        ]
        table = pd.concat(frames, ignore_index=True)
        last = [name for name in ("value", "units", "text") if name in table]
        table = table[["variable", *table.columns.drop(["variable", *last]), *last]]
    for name in table.select_dtypes(exclude=["number", "bool"]):
        table[name] = pd.Series([as_text(cell) for cell in table[name]], table.index, dtype=object)
    table.rename(columns=as_text).to_csv(path, index=False, encoding="utf-8")


def write_workbook(result: xr.Dataset, path: Path) -> None:
    """A sheet for each variable, then their meanings, then the attributes and notes."""
    import xlsxwriter

    records = _records(result)
    sheets = _findings(result) if records is None else {str(result.attrs["kind"]): records}
    sheets["variables"] = pd.DataFrame(
        [
            (name, values.attrs.get("long_name", ""), values.attrs.get("units", ""))
            for name, values in result.data_vars.items()
            if not str(name).startswith(SOLUTION)
        ],
        columns=["variable", "meaning", "units"],
    )
    sheets["about"] = pd.DataFrame(
        [
            (key, line[start : start + _CELL_CHARACTERS])
            for key, value in result.attrs.items()
            for line in str(value).splitlines()
            for start in range(0, len(line), _CELL_CHARACTERS)
        ],
        columns=["attribute", "value"],
    )
    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    with xlsxwriter.Workbook(path, options) as book:
        for name, table in sheets.items():
            for start in range(0, max(len(table), 1), _SHEET_ROWS):
                _write_sheet(book, name, table.iloc[start : start + _SHEET_ROWS])


def _write_sheet(book: Any, name: str, table: pd.DataFrame) -> None:
    stem = title = re.sub(r"[\[\]:*?/\\']", "_", name)[:_SHEET_NAME]
    taken = {sheet.name.lower() for sheet in book.worksheets()}
    for number in range(2, len(taken) + 2):
        if title.lower() in taken:
            title = f"{stem[: _SHEET_NAME - 4]} {number}"
    sheet = book.add_worksheet(title)
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, len(table.columns) - 1, 20)
    bold = book.add_format({"bold": True})
    for column, label in enumerate(table.columns):
        sheet.write_string(0, column, str(label), bold)
    for row, cells in enumerate(table.itertuples(index=False), 1):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                sheet.write_string(row, column, cell)
            elif cell is not None and math.isfinite(cell):
                sheet.write(row, column, cell)
