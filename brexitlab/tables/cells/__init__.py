"""One forgiving reader of delimited text and workbooks, for every file that users bring."""

from brexitlab.tables.cells.grid import Grid
from brexitlab.tables.cells.records import Records, read_records
from brexitlab.tables.cells.sheets import read_grid

__all__ = ["Grid", "Records", "read_grid", "read_records"]
