"""Add regions or sectors together. Flows are summed; coefficients are never averaged."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from brexitlab.errors import InputError, unknown
from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.tables.data import AnyTable
from brexitlab.tables.regions import REST_OF_WORLD
from brexitlab.tables.sectors import SIAMEH_SECTORS, merged_kind, names_of, sectors_named

Grouping = str | Sequence[str] | Mapping[str, str | Sequence[str]]
_Groups = dict[str, list[str]]

_SECTOR_SCHEMES = {
    "all": {"all": ["*"]},
    "goods_services": {"goods": ["goods"], "services": ["services"]},
    "siameh": {code: [code] for code in SIAMEH_SECTORS},
}


def aggregate(table: AnyTable, regions: Grouping | None, sectors: Grouping | None) -> AnyTable:
    """See `Table.aggregate`."""
    if isinstance(sectors, str):
        if sectors not in _SECTOR_SCHEMES and _label(sectors, table) not in table.sectors:
            raise unknown("grouping of sectors", sectors, _SECTOR_SCHEMES)
        sectors = _SECTOR_SCHEMES.get(sectors) or [sectors]
    if sectors is not None and not isinstance(sectors, Mapping):
        sectors = [_label(name, table) for name in sectors]
    return _summed(
        table,
        _groups(regions, table.regions, table.regions_in, REST_OF_WORLD),
        _groups(sectors, table.sectors, table.sectors_in, "other"),
    )


def _label(name: str, table: AnyTable) -> str:
    """The label of the one sector that has this name, so that it is kept under its label."""
    named = sectors_named(name, table.sectors, table.sector_names)
    is_group = name.casefold() in ("goods", "services")
    return named[0] if len(named) == 1 and not is_group and name not in table.sectors else name


def around(table: AnyTable, home: str, partner: str) -> AnyTable:
    """See `Table.around`."""
    at_home = table.regions_in(home)
    abroad = [region for region in table.regions_in(partner) if region not in at_home]
    if not abroad:
        raise InputError(f"the partner {partner!r} has no region in the table apart from {home!r}.")
    groups = {home: list(at_home), partner: abroad}
    if rest := [region for region in table.regions if region not in (*at_home, *abroad)]:
        groups["OTHER" if REST_OF_WORLD in groups else REST_OF_WORLD] = rest
    return _summed(table, groups, {sector: [sector] for sector in table.sectors})


def _groups(
    grouping: Grouping | None,
    labels: Sequence[str],
    members_of: Callable[[str], tuple[str, ...]],
    rest: str,
) -> _Groups:
    """Each new label with the old ones that it takes in."""
    if grouping is None:
        grouping = {}
    elif isinstance(grouping, str):
        grouping = [grouping]
    if isinstance(grouping, Mapping):
        claims = [
            claim
            for key, value in grouping.items()
            for claim in ([(value, key)] if isinstance(value, str) else [(key, v) for v in value])
        ]
    else:
        claims = [(_spelt_as(name, members_of(name)), name) for name in grouping]
    owners = _owners([(new, members_of(old)) for new, old in claims])
    groups: _Groups = {new: [] for new, _ in claims}
    for label in labels:
        unclaimed = label if isinstance(grouping, Mapping) else rest
        groups.setdefault(owners.get(label, unclaimed), []).append(label)
    return {new: members for new, members in groups.items() if members}


def _spelt_as(name: str, members: Sequence[str]) -> str:
    """The table's own spelling of a name that differs from it only in case."""
    return next((own for own in members if own.casefold() == name.casefold()), name)


def _owners(claims: Sequence[tuple[str, tuple[str, ...]]]) -> dict[str, str]:
    """Who takes each old label. The narrower claim wins, so IRL can stand apart from EU27."""
    owners: dict[str, tuple[str, int]] = {}
    for new, members in sorted(claims, key=lambda claim: len(claim[1])):
        for member in members:
            owner, breadth = owners.setdefault(member, (new, len(members)))
            if owner != new and breadth == len(members):
                raise InputError(f"{member!r} is put in both {owner!r} and {new!r}. Choose one.")
    return {member: owner for member, (owner, _) in owners.items()}


def _positions(groups: _Groups, labels: Sequence[str]) -> Indices:
    position = {old: new for new, members in enumerate(groups.values()) for old in members}
    return np.array([position[label] for label in labels], dtype=np.intp)


def sum_cells(cells: Floats, rows: Indices, columns: Indices, shape: tuple[int, int]) -> Floats:
    """A matrix of `shape` to which each cell is added at its new row and column."""
    if np.array_equal(rows, np.arange(shape[0])) and np.array_equal(columns, np.arange(shape[1])):
        return np.array(cells, order="C")
    total = np.zeros(shape)
    for row, line in zip(rows, cells, strict=True):
        total[row] += np.bincount(columns, line, shape[1])
    return total


def _summed(table: AnyTable, regions: _Groups, sectors: _Groups) -> AnyTable:
    if (tuple(regions), tuple(sectors)) == (table.regions, table.sectors) and all(
        members == [new] for new, members in (*regions.items(), *sectors.items())
    ):
        return table
    region = _positions(regions, table.regions)[:, None]
    lines = (region * len(sectors) + _positions(sectors, table.sectors)).ravel()
    categories = len(table.categories)
    uses = (region * categories + np.arange(categories)).ravel()
    size = len(regions) * len(sectors)
    kind = dict(zip(table.sectors, table.sector_kinds, strict=True))
    named = dict(zip(table.sectors, table.sector_names, strict=True))
    twelve = dict(zip(SIAMEH_SECTORS, names_of(SIAMEH_SECTORS), strict=True))
    return table.replace(
        sector_names=[
            named[new] if members == [new] else twelve.get(new, new)
            for new, members in sectors.items()
        ],
        regions=tuple(regions),
        sectors=tuple(sectors),
        sector_kinds=[merged_kind(kind[old] for old in members) for members in sectors.values()],
        intermediate=sum_cells(table.intermediate, lines, lines, (size, size)),
        final=sum_cells(table.final, lines, uses, (size, len(regions) * categories)),
        output=np.bincount(lines, table.output, size),
    )
