"""Read a table."""

from brexitlab.tables.builtin import builtin_table
from brexitlab.tables.table import Table


def read_table(source: object = None) -> Table:
    """The built-in table."""
    if source is not None:
        raise NotImplementedError
    return builtin_table()
