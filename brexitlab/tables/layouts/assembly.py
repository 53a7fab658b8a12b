"""Make a table from labelled numbers, each of which is a flow, a total, or noted as left out."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.tables.aggregation import sum_cells
from brexitlab.tables.layouts.labels import Edge, Label, Labelled, money_in
from brexitlab.tables.layouts.matching import Matching
from brexitlab.tables.layouts.overlaps import overlaps
from brexitlab.tables.layouts.subtotals import Subtotals
from brexitlab.tables.layouts.totals import Totals
from brexitlab.tables.sectors import kinds_of, names_of
from brexitlab.tables.sums import adds_up
from brexitlab.tables.table import Table


def assemble(found: Labelled, name: str, *, from_cells: bool = False) -> Table:
    """The table that these rows and columns describe."""
    match = Matching(found.rows, found.columns)
    table, beside = _flows(found, match)
    notes = [*found.notes]
    # In a file that `save` wrote there are no subtotals, and a group excludes any member beside it.
    edges = [str(label) for label, _ in match.edge_rows + match.edge_columns]
    saved = edges == ["VA", "OUT", "OUT"]
    if not (saved and adds_up(beside[0], table.sales, len(found.columns))):
        sums = Subtotals(table, match)
        notes += sums.notes
        if dropped := set(sums.columns):
            match = Matching(
                [row for row in found.rows if row not in sums.rows],
                [column for column in found.columns if column not in dropped],
            )
            table, beside = _flows(found, match)
    below = found.numbers(_positions([row for row, _ in match.edge_rows]), _positions(match.buyers))
    totals = Totals(table, strict=found.publisher is None)
    totals.read_columns(match.edge_columns, beside)
    totals.read_rows(match.edge_rows, _by_line(below, np.array(match.lines), match.size))
    totals.read_corner(_under_final_demand(found, match))
    groups = overlaps(table, found.title, refuse=from_cells and not saved)
    unit, currency = money_in(found.title)
    if found.publisher:
        unit, currency = unit or found.publisher.unit, currency or found.publisher.currency
    return table.replace(
        name=f"{found.publisher.name}, {name}" if found.publisher else name,
        output=totals.output,
        unit=unit,
        currency=currency,
        year=found.year,
        notes=[*notes, *match.notes, *totals.notes, *groups],
    )


def _flows(found: Labelled, match: Matching) -> tuple[Table, Floats]:
    """The table of the flows alone, and the columns beside them, each as a row."""
    lines, size = np.array(match.lines), match.size
    columns = [*match.buyers, *match.uses, *(label for label, _ in match.edge_columns)]
    cells = found.numbers(_positions(match.sellers), _positions(columns))
    bought, used, beside = np.split(cells, np.cumsum([len(lines), len(match.uses)]), axis=1)
    intermediate = sum_cells(bought, lines, lines, (size, size))
    width = len(match.regions) * len(match.categories)
    final = sum_cells(used, lines, np.array(match.use_columns), (size, width))
    intermediate.flags.writeable = final.flags.writeable = False
    published = found.publisher is not None
    names = names_of(match.sectors, published=published)
    if not published or names == match.sectors:  # the publishers' own run to a hundred letters
        own = [found.names.get(sector.casefold(), sector) for sector in match.sectors]
        names = tuple(
            usual if text == sector else text
            for sector, text, usual in zip(match.sectors, own, names, strict=True)
        )
    table = Table(
        intermediate,
        final,
        regions=match.regions,
        sectors=match.sectors,
        categories=match.categories,
        sector_kinds=kinds_of(match.sectors, published=published),
        sector_names=names,
    )
    return table, _by_line(beside.T, lines, size)


def _under_final_demand(found: Labelled, match: Matching) -> dict[Label, Floats]:
    """What the rows of taxes and the like hold there, where they may as well stop short."""
    corner = {}
    for row, edge in match.edge_rows:
        if edge in (Edge.TAXES, Edge.VALUE_ADDED):
            with suppress(InputError):
                corner[row] = found.numbers([row.position], _positions(match.uses))
    return corner


def _positions(labels: Sequence[Label]) -> list[int]:
    return [label.position for label in labels]


def _by_line(edges: Floats, lines: Indices, size: int) -> Floats:
    return sum_cells(edges, np.arange(len(edges)), lines, (len(edges), size))
