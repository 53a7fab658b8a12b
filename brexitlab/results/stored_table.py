"""The table that a result carries, so that `check` can start from the question."""

import json
from typing import Any

import xarray as xr

from brexitlab.tables import Table

_DIMS = {
    "intermediate": ("table_seller", "table_buyer"),
    "final": ("table_seller", "table_use"),
    "output": ("table_seller",),
}
TABLE_VARIABLES = {f"solution_source_{part}": part for part in _DIMS}


def with_table(result: xr.Dataset, table: Table) -> xr.Dataset:
    """The result with the table as it was read. The arrays are shared, not copied."""
    labels = {key: value for key, value in table.metadata().items() if key != "source"}
    arrays = {
        name: (
            _DIMS[part],
            getattr(table, part),
            {"long_name": f"The table as read: {part}", "units": "the table's unit"},
        )
        for name, part in TABLE_VARIABLES.items()
    }
    return result.assign(arrays).assign_attrs(
        table=table.name,
        table_checksum=table.checksum,
        table_labels=json.dumps(labels),
        table_year="" if table.year is None else table.year,
        table_citation=table.citation,
    )


def table_labels(result: xr.Dataset) -> dict[str, Any]:
    """What a result records of its table but the numbers, such as `sectors` and `sector_names`."""
    return dict(json.loads(result.attrs.get("table_labels", "{}")))


def table_in(result: xr.Dataset) -> Table | None:
    """The table that a result carries, if it does."""
    if not TABLE_VARIABLES.keys() <= result.variables.keys():
        return None
    arrays = {part: result[name].to_numpy() for name, part in TABLE_VARIABLES.items()}
    return Table.from_dict(table_labels(result) | arrays)
