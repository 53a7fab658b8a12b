"""World input-output tables: reading, aggregating, repairing and balancing them."""

from brexitlab.tables.reading import read_table
from brexitlab.tables.scaling import gras, ras
from brexitlab.tables.table import Table

__all__ = ["Table", "gras", "ras", "read_table"]
