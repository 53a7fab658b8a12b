"""Write a table: exactly as .npz, or in the plain layout as CSV or a workbook."""

import csv
import json
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from brexitlab._files import PathLike, as_text, csv_encoding, require_writable, whole_file, workbook
from brexitlab.errors import InputError
from brexitlab.tables.data import METADATA, TableData
from brexitlab.tables.layouts.labels import as_final_use, edge_of
from brexitlab.tables.regions import group_members

_SHEET_COLUMNS = 16_384


def _header(table: TableData) -> list[str]:
    for region in table.regions:
        if "_" in region:
            raise InputError(
                f"the region {region!r} has an underscore, at which the plain layout would split "
                "it. Rename it, or write an .npz file."
            )
    sectors = {sector.casefold() for sector in table.sectors}
    uses = [
        as_final_use(use) if use.casefold() in sectors or edge_of(use) else use
        for use in table.categories
    ]
    final = [f"{region}_{use}" for region in table.regions for use in uses]
    corner = [f"{table.unit} {table.currency}".strip(), f"year {table.year}" if table.year else ""]
    for group in table.regions:
        if members := [region for region in table.regions if region in group_members(group)]:
            corner.append(f"{group} without {' '.join(members)}")
    return [", ".join(filter(None, corner)), *table.labels, *final, "OUT"]


def _rows(table: TableData) -> Iterator[tuple[str, list[float]]]:
    for line, label in enumerate(table.labels):
        flows = (table.intermediate[line], table.final[line], table.output[line : line + 1])
        yield label, np.concatenate(flows).tolist()
    beside = [0.0] * (table.final.shape[1] + 1)
    yield "VA", table.value_added.tolist() + beside
    yield "OUT", table.output.tolist() + beside


def _write_csv(table: TableData, path: Path) -> None:
    with path.open("w", encoding=csv_encoding(_header(table)), newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(as_text, _header(table)))
        for label, values in _rows(table):
            writer.writerow([as_text(label), *(value or 0 for value in values)])


def _write_workbook(table: TableData, path: Path) -> None:
    header = _header(table)
    if len(header) > _SHEET_COLUMNS:
        raise InputError(f"a sheet has {_SHEET_COLUMNS:,} columns, too few. Write .csv or .npz.")
    with workbook(path) as book:
        sheet, bold = book.add_worksheet("table"), book.add_format({"bold": True})
        sheet.freeze_panes(1, 1)
        sheet.set_column(0, len(header) - 1, 16)
        for column, label in enumerate(header):
            sheet.write_string(0, column, label, bold)
        for row, (label, values) in enumerate(_rows(table), start=1):
            sheet.write_string(row, 0, label, bold)
            for column, value in enumerate(values, start=1):
                sheet.write_number(row, column, value)


def _write_npz(table: TableData, path: Path) -> None:
    with path.open("wb") as file:
        np.savez(
            file,
            intermediate=table.intermediate,
            final=table.final,
            output=table.output,
            allow_pickle=False,
            **{METADATA: np.array(json.dumps(table.metadata()))},
        )


_WRITERS = {".npz": _write_npz, ".csv": _write_csv, ".xlsx": _write_workbook}


def writer_for(path: PathLike) -> Callable[[TableData, Path], None]:
    """The writer that the extension calls for, if `path` can be written at all."""
    writer = _WRITERS.get(Path(path).suffix.lower())
    if writer is None:
        raise InputError(f"{path}: a table is written as {', '.join(_WRITERS)}. Choose one.")
    require_writable(path)
    return writer


def write_table(table: TableData, path: PathLike) -> None:
    """See `Table.save`."""
    writer = writer_for(path)
    with whole_file(path) as scratch:
        writer(table, scratch)
