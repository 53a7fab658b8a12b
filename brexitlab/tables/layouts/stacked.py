"""Regions and sectors in rows and columns of their own, as WIOD, ADB and pandas write them.

The header's rows and the columns of labels are found by what they have in common. A label that is
merged across cells, or is written only where it changes, holds until the next.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import permutations
from typing import NamedTuple

from brexitlab.errors import InputError
from brexitlab.tables._common import require_few_enough
from brexitlab.tables.cells import Grid
from brexitlab.tables.cells.numerals import readings
from brexitlab.tables.layouts.labels import Label, Labelled, edge_of, publisher_of
from brexitlab.tables.layouts.unread import on_sheet
from brexitlab.tables.layouts.wiod import framed_publisher
from brexitlab.tables.regions import region_code

_HEADER_ROWS = 50
_LABEL_COLUMNS = 12
_HEADINGS = {"", "region", "regions", "country", "countries", "economy", "sector", "code", "name"}
_TOTALS = ("tot", "total")
_Pair = tuple[str, str]


class _Axis(NamedTuple):
    """A row of the header, and the column at the side that repeats its labels."""

    row: int
    column: int


def _key(text: str) -> str:
    return (region_code(text) if text[:1].isalpha() else None) or text.casefold()


class _Sheet:
    """The cells round the edge of a sheet, and the axes among them."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.axes, self.header = grid, list[_Axis](), list[list[str]]()
        self.sides = list(
            zip(*(grid.row(i, _LABEL_COLUMNS) for i in range(len(grid))), strict=True)
        )
        places = [self._places(side) for side in self.sides]
        self.end = min(len(grid), _HEADER_ROWS)
        while (row := len(self.header)) < self.end:
            self.header.append(grid.row(row))
            keys = list(map(_key, self.header[row]))
            for column, place in enumerate(places):
                shared = {key for key in place.keys() & keys[column + 1 :] if place[key][-1] > row}
                if shared:
                    self.axes.append(_Axis(row, column))
                # The header ends, at the latest, where its words come again at the side.
                words = (key for key in shared if not readings(key))
                self.end = min([self.end, *(i for key in words for i in place[key] if i > row)])

    @staticmethod
    def _places(side: Sequence[str]) -> dict[str, list[int]]:
        places: dict[str, list[int]] = {}
        for row, text in enumerate(side):
            places.setdefault(_key(text), []).append(row)
        return {key: rows for key, rows in places.items() if key not in _HEADINGS}

    def below(self, axis: _Axis) -> list[str]:
        return [text for text in self.sides[axis.column][axis.row + 1 :] if text]

    def pairs(self, regions: _Axis, codes: _Axis) -> tuple[dict[int, _Pair], dict[int, _Pair]]:
        """The region and the code of each row, and of each column, as they are written."""
        top, left = max(regions.row, codes.row) + 1, max(regions.column, codes.column) + 1
        width = max(len(self.header[axis.row]) for axis in (regions, codes))
        across = [[*self.header[axis.row], *[""] * width][:width] for axis in (regions, codes)]
        down = [self.sides[axis.column] for axis in (regions, codes)]
        return _from_first_region(down, top), _from_first_region(across, left)


def _from_first_region(texts: Sequence[Sequence[str]], start: int) -> dict[int, _Pair]:
    pairs = [(i, (region, code)) for i, (region, code) in enumerate(zip(*texts, strict=True))]
    first = (i for i, (region, _) in pairs[start:] if region.casefold() not in _HEADINGS)
    return dict(pairs[next(first, len(pairs)) :])


def _carried(pairs: dict[int, _Pair], level: int) -> dict[int, _Pair]:
    """The pairs, with the region (level 0) or the code (1) carried on over the blanks after it."""
    filled, last = {}, ""
    for position, pair in pairs.items():
        last = pair[level] or last
        filled[position] = pair if not any(pair) else (pair[0], last) if level else (last, pair[1])
    return filled


def _keys(pairs: Iterable[_Pair]) -> list[_Pair]:
    return [
        (_key(region), code.casefold())
        for region, code in pairs
        if region and code and region.casefold() not in _TOTALS and code.casefold() != "tot"
    ]


class _Reading(NamedTuple):
    """One way to read the labels, and the sectors that then have both a row and a column."""

    regions: _Axis
    codes: _Axis
    merged: int | None
    lines: set[_Pair]
    merit: tuple[float, ...]


def _reading(sheet: _Sheet, regions: _Axis, codes: _Axis, merged: int | None) -> _Reading:
    rows, columns = (
        pairs if merged is None else _carried(pairs, merged)
        for pairs in sheet.pairs(regions, codes)
    )
    heads = _keys(columns.values())
    lines = set(_keys(rows.values())).intersection(heads)
    names, codes_used = {region for region, _ in lines}, {code for _, code in heads}
    strays = [
        sum(not edge_of(text) for text in {h[i] for h in heads} - {line[i] for line in lines})
        for i in (0, 1)
    ]
    merit = (
        len(set(heads)) > 0.9 * len(heads),
        # Final demand belongs to regions that have rows, but its categories have none.
        strays[0] <= strays[1],
        sum(region_code(name) is not None for name in names) / (len(names) or 1),
        # WIOD has three rows of codes, and these are the ones that its users know.
        "cons_h" in codes_used,
        "c1" in codes_used,
        len(lines),
        len(set(heads)),
        -sum(len(region) + len(code) for region, code in lines),
        merged is None,
        -regions.row,
    )
    return _Reading(regions, codes, merged, lines, merit)


def _best_reading(sheet: _Sheet) -> _Reading | None:
    axes = [axis for axis in sheet.axes if axis.row < sheet.end]
    if any(_is_plain(sheet.below(axis)) for axis in axes):
        return None
    found = [
        _reading(sheet, regions, codes, merged)
        for regions, codes in permutations(axes[: 2 * _LABEL_COLUMNS], 2)
        if regions.row != codes.row and regions.column != codes.column
        if not all(map(readings, sheet.below(regions)))
        for merged in (None, 0, 1)
    ]
    most = max((len(reading.lines) for reading in found), default=0)
    good = [reading for reading in found if len(reading.lines) >= max(0.8 * most, 1)]
    return max(good, key=lambda reading: reading.merit, default=None)


def _is_plain(labels: Sequence[str]) -> bool:
    """Whether these are labels REGION_SECTOR, which need no second row."""
    joined = [text for text in labels if "_" in text and not region_code(text)]
    return len(set(joined)) > max(len(labels) / 2, 0.75 * len(joined))


def _begins_plainly(grid: Grid) -> bool:
    """Whether the first rows show the plain layout, which spares a look at all the others."""
    top = [grid.joined_labels(row) for row in range(min(len(grid), _HEADER_ROWS))]
    header = set(max(top, key=len, default={}).values())
    side = {text for cells in top if len(cells) == 1 for text in cells.values()}
    return len(side & header) > 0.8 * _HEADER_ROWS


def _labels(written: dict[int, _Pair], reading: _Reading) -> list[Label]:
    """The labels of rows or of columns. Those round the edge belong to no region."""
    carried = written if reading.merged is None else _carried(written, reading.merged)
    regions, sectors = map(set, zip(*reading.lines, strict=True))
    counts = Counter(code.casefold() for _, code in carried.values())
    last = max(position for position, (region, _) in written.items() if _key(region) in regions)
    labels, seen = [], set()
    for position, (region, code) in carried.items():
        own_region, own_code = written[position]
        # A blank over a closing total is no merged cell.
        once = counts[code.casefold()] == 1 and (position > last or edge_of(code))
        closing = not own_region and ((region, code) in seen or once)
        seen.add((region, code))
        if not code or (not own_code and _key(region) not in regions):
            region, code = "", region
        elif code.casefold() not in sectors and (closing or region.casefold() in _TOTALS):
            region = ""
        labels.append(Label(position, region, code))
    return labels


def find_stacked(grid: Grid) -> Labelled | None:
    """The table in a sheet that has regions and codes in rows and columns of their own."""
    if _begins_plainly(grid):
        return None
    sheet = _Sheet(grid)
    if (reading := _best_reading(sheet)) is None:
        return None
    require_few_enough(len(reading.lines))
    down, across = (
        _labels(pairs, reading) for pairs in sheet.pairs(reading.regions, reading.codes)
    )
    first = next(column.position for column in across if column.region)
    axes = [axis for axis in sheet.axes if axis.row < sheet.end and axis.column < first]
    heads = {axis.row for axis in axes}
    sectors = {row for row in down if reading.lines.intersection(_keys([row[1:]]))}
    rows = [
        _named_otherwise(grid, row, first) if str(row).casefold() in ("", *_TOTALS) else row
        for row in down
        if row in sectors or grid.has_number(row.position, first)
    ]
    columns = _columns(grid, rows, [c for c in across if c.position >= first], reading, heads)
    publisher = framed_publisher(columns)
    if publisher and not columns[-1].region:  # its last column is output, whatever its code
        columns[-1] = columns[-1]._replace(code="OUT")
    return on_sheet(
        grid,
        rows,
        columns,
        heads=heads,
        sides={axis.column for axis in axes},
        publisher=publisher or publisher_of(columns),
        names=_names(sheet.sides[:first], sectors),
    )


def _columns(
    grid: Grid, rows: Sequence[Label], across: Sequence[Label], reading: _Reading, heads: set[int]
) -> list[Label]:
    """The columns without those of remarks. One that has numbers must have a label."""
    regions = {region for region, _ in reading.lines}
    strange = {column.position for column in across if _key(column.region) not in regions}
    numeric = grid.with_numbers([row.position for row in rows], strange)
    columns, width = [], 0
    for column in across:
        above = () if column.code else (grid.row(row, column.position + 1)[-1] for row in heads)
        if text := column.code or max(above, key=len):
            width = column.position + 1
            if column.position in numeric or column.position not in strange:
                columns.append(column._replace(code=text))
        elif column.position in numeric:
            place = grid.where(reading.codes.row, column.position)
            raise InputError(f"{place}: this column has numbers but no label.")
    for row in rows:
        grid.require_width(row.position, width)
    return columns


def _named_otherwise(grid: Grid, row: Label, first: int) -> Label:
    """WIOD 2013 has a name, but no code, for its row of transport margins."""
    if name := max(grid.row(row.position, first), key=len):
        return row._replace(code=name)
    raise InputError(f"{grid.where(row.position, 0)}: this row has cells but no label.")


def _names(sides: Sequence[Sequence[str]], rows: Collection[Label]) -> dict[str, str]:
    """Each sector's name, from the wordiest other column that has one text for each code."""
    found = []
    for side in sides:
        pairs = {(row.code.casefold(), side[row.position]) for row in rows}
        names = dict(pairs)
        if len(pairs) == len(names) == len(set(names.values()) - {""}) > 1:
            found.append(names)
    names = max(found, key=lambda names: len("".join(names.values())), default={})
    return {} if any(map(readings, names.values())) else names
