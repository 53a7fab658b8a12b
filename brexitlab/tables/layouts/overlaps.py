"""A group beside only some of its members, where no sum tells whether it includes them."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from brexitlab._notes import Caveat
from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Indices
from brexitlab.tables._common import listed, plain
from brexitlab.tables.regions import REST_OF_WORLD, group_members
from brexitlab.tables.table import Table

_GROUP = re.compile(
    r"world|wld|europe|e[ua]\d.*|euro(area|zone).*|eea|efta|oecd|g7|g20|nafta|usmca|asean|brics"
)
_BROAD_SECTORS = ("goods", "services", "manufacturing")


def overlaps(table: Table, title: str, *, refuse: bool) -> list[str]:
    """Notes on each group of regions or of sectors that may include others of the table."""
    lines = np.arange(len(table.labels)).reshape(len(table.regions), -1)
    found = [
        *_included(table, table.regions, lines, _regions_in),
        *_included(table, table.sectors, lines.T, _sectors_in),
    ]
    notes: list[str] = []
    for group, members in found:
        said = rf"\b(eu|{re.escape(group)})\S* \(?(without|excl|other than)"
        if re.search(said, title, re.IGNORECASE):
            continue
        names = listed(members)
        if refuse:
            raise InputError(
                f"it is ambiguous whether {group} includes {names}, which would then count twice. "
                f"If it does, subtract or delete {names}. If not, say so in the corner cell or a "
                f"title: '{group} without {members[0]}'."
            )
        notes.append(
            Caveat(f"{group} is taken not to include {names}. If it does, those flows count twice.")
        )
    return notes


def _regions_in(group: str, other: str) -> bool:
    if members := group_members(group):
        return other in members
    return _GROUP.fullmatch(plain(group)) is not None and other != REST_OF_WORLD


def _sectors_in(group: str, other: str) -> bool:
    """As ISIC's C has C29, and goods have cars."""
    wide, narrow = plain(group), plain(other)
    if len(wide) == 1 and re.fullmatch(rf"{wide}\d\d.*", narrow):
        return True
    return "ofwhich" in narrow or (wide in _BROAD_SECTORS and narrow not in _BROAD_SECTORS)


def _included(
    table: Table, labels: Sequence[str], lines: Indices, may_hold: Callable[[str, str], bool]
) -> Iterator[tuple[str, list[str]]]:
    """Each group with the members that it could hold, both by name and cell by cell."""
    for wide, group in zip(lines, labels, strict=True):
        members = [
            other
            for narrow, other in zip(lines, labels, strict=True)
            if other != group and may_hold(group, other) and _covers(table, wide, narrow)
        ]
        if members:
            yield group, members


def _covers(table: Table, wide: Indices, narrow: Indices) -> bool:
    """Whether some lines sell and buy at least as much as others, in every cell of inputs."""
    flows = table.intermediate
    if not 0 < flows[narrow].sum() < flows[wide].sum():
        return False
    return all((block[narrow] <= block[wide]).all() for block in (flows, flows.T))
