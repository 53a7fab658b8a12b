"""From a file's cells to a table.

A layout finds labels and numbers: `plain`, `stacked`, `long`, `wiod`, `eora`, `folders` (pymrio's),
`statistical` (R and Stata), `objects` and `arrays`. `unread` names the numbers that it passed over.
`assembly` then makes the table: `matching` pairs rows with columns, `subtotals` and `overlaps` see
that no flow counts twice, and `totals` checks those round the edge.
"""
