"""`read_table`: a table from whatever holds it."""

import os
from collections.abc import Mapping
from typing import Any

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.tables._common import blaming
from brexitlab.tables.named import is_name, named_table
from brexitlab.tables.sectors import mapped_kinds
from brexitlab.tables.sources import from_memory, from_path, read_sector_map
from brexitlab.tables.table import Table


def read_table(
    source: object = None,
    *,
    year: int | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    unit: str | None = None,
    currency: str | None = None,
    name: str | None = None,
    sector_map: Mapping[str, str] | PathLike | None = None,
) -> Table:
    """Read a world input-output table, as it stands: nothing is repaired or balanced yet.

    Args:
        source: None for the built-in table. Or a name such as "figaro:2023", which is downloaded
            on first use. Or the path of a file, zip archive or folder: the plain layout, a
            converted table, Eora26, WIOD, OECD ICIO, FIGARO or ADB. Or a DataFrame, a pymrio
            system, or a dict of arrays with the keys of `Table`'s arguments.
        year: Which table to take from an archive or folder that holds several, or the year of a
            table that does not say.
        sheet: Which sheet to take from a workbook that holds several tables.
        decimal: The decimal mark, "." or ",", where the file leaves it open.
        unit: Such as "million", where the source does not say.
        currency: Such as "USD", where the source does not say.
        name: What results call the table. By default the file's name.
        sector_map: The kind of each sector whose label is not recognised: "goods", "services" or
            one of Siameh's twelve codes. A dict, or a file with the columns `sector` and `kind`.
    """
    changes: dict[str, Any] = {"unit": unit, "currency": currency, "name": name}
    if isinstance(source, str | os.PathLike) and not is_name(source):
        if not os.fspath(source):
            raise InputError("the path of the table is empty.")
        with blaming(str(source)):
            table = from_path(source, year, sheet, decimal)
        changes["source"] = str(source)
    elif (sheet, decimal) != (None, None):
        raise InputError("`sheet` and `decimal` apply only to a table read from a file.")
    elif isinstance(source, str | os.PathLike):
        table = named_table(source, year)
    else:
        table = from_memory(source, year)
    if sector_map is not None:
        kinds = sector_map if isinstance(sector_map, Mapping) else read_sector_map(sector_map)
        changes["sector_kinds"] = mapped_kinds(table.sectors, table.sector_kinds, kinds)
    changes = {key: value for key, value in changes.items() if value is not None}
    return table.replace(**changes) if changes else table
