"""Publishers' tables by name, such as "figaro:2023": fetched once, and then kept.

`catalogue` knows the names, `obtaining` gets a table, by `download` or from a user's file, and
`store` keeps it.
"""

from brexitlab.tables.named.catalogue import is_name
from brexitlab.tables.named.obtaining import adopt, is_available, is_here, named_table, remove

__all__ = ["adopt", "is_available", "is_here", "is_name", "named_table", "remove"]
