"""What kind of product each sector makes: goods or services, and which of Siameh's twelve.

A sector's *kind* is one of the twelve codes of Siameh (2022, Table 1), or "goods" if it spans
several of the first eleven, or None if that is not known.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

from brexitlab._files import read_data_toml
from brexitlab.errors import InputError, unknown
from brexitlab.tables._common import listed, plain

GOODS = "goods"
SERVICES = "SERV"
SIAMEH_SECTORS = (
    *("AG", "FSH", "MINQ", "FDB", "TWAP", "WOPA", "PECH", "METP", "EMCH", "TPEQ", "OTHM"),
    SERVICES,
)
_KINDS = {
    GOODS: GOODS,
    "services": SERVICES,
    **{code.casefold(): code for code in SIAMEH_SECTORS},
}
# A few sectors called A, B, C or c1, c2, c3 are more likely an example than ISIC or WIOD.
_FEWEST_BARE_CODES = 8
_INVENTORIES = re.compile(r"invnt|inven|.*inventor.*|.*stocks?|p52|p5m|c42|f5")


class _Sector(NamedTuple):
    """A sector of a known classification. The first of its names, if any, is the one to print."""

    spelling: str
    kind: str
    names: Sequence[str]


@cache
def _names(classification: str) -> dict[str, list[str]]:
    return {
        _key(code): [names] if isinstance(names, str) else names
        for codes, names in read_data_toml("concordances/sector_names.toml")[classification].items()
        for code in codes.split()
    }


@cache
def _classifications() -> list[dict[str, _Sector]]:
    return [
        {
            _key(label): _Sector(label, kind, _names(title).get(_key(label), ()))
            for kind, labels in kinds.items()
            for label in labels
        }
        for title, kinds in read_data_toml("concordances/sectors.toml").items()
    ]


def _key(sector: str) -> str:
    """A label without FIGARO's prefix for products, or the suffix of the OECD's 2016 edition."""
    key = plain(sector).removeprefix("cpa")
    return key[:-3] if re.fullmatch(r"c\d[\dt]+x?[a-z]{3}", key) else key


def _look_up(sectors: Sequence[str], *, published: bool = False) -> list[_Sector] | None:
    keys = [_key(sector) for sector in sectors]
    bare = all(re.fullmatch(r"c?\d+|[a-z]", key) for key in keys)
    if bare and len(keys) < _FEWEST_BARE_CODES and not published:
        return None
    for classification in _classifications():
        if all(key in classification for key in keys):
            return [classification[key] for key in keys]
    return None


def is_classification(sectors: Sequence[str]) -> bool:
    """Whether all these sectors belong to one known classification."""
    return _look_up(sectors) is not None


def usual_spelling(sectors: Sequence[str]) -> tuple[str, ...]:
    """The sectors of a known classification in their publisher's letter case."""
    found = _look_up(sectors)
    if found is None:
        return tuple(sectors)
    return tuple(
        usual if usual.casefold() == sector.casefold() else sector
        for sector, (usual, *_) in zip(sectors, found, strict=True)
    )


def kinds_of(sectors: Sequence[str], *, published: bool = False) -> tuple[str | None, ...]:
    """Each sector's kind, as far as the labels tell. A publisher's are believed however few."""
    if found := _look_up(sectors, published=published):
        return tuple(sector.kind for sector in found)
    return tuple(_KINDS.get(sector.casefold()) for sector in sectors)


def names_of(sectors: Sequence[str], *, published: bool = False) -> tuple[str, ...]:
    """Each sector in words, if its classification is known; else its label."""
    found = _look_up(sectors, published=published)
    if found is None:
        return tuple(sectors)
    return tuple((*own.names, label)[0] for label, own in zip(sectors, found, strict=True))


def sectors_named(name: str, sectors: Sequence[str], names: Sequence[str]) -> tuple[str, ...]:
    """The sectors that have this name, in the table or else in their classification."""
    wanted = _wording(name)
    own = [label for label, text in zip(sectors, names, strict=True) if _wording(text) == wanted]
    usual = zip(sectors, _look_up(sectors) or (), strict=False)
    return tuple(own or (label for label, known in usual if wanted in map(_wording, known.names)))


def _wording(name: str) -> str:
    return plain(name.replace("&", "and")) or name


def with_name(sector: str, name: str) -> str:
    """For example "Transport equipment (c15)"; just the label if that says it all."""
    return sector if _wording(name) == _wording(sector) else f"{name} ({sector})"


def kind_named(name: object) -> str:
    """The kind that a user means by "goods", "services" or one of Siameh's codes."""
    kind = _KINDS.get(str(name).strip().casefold())
    if kind is None:
        raise unknown("kind of sector", name, (GOODS, "services", *SIAMEH_SECTORS))
    return kind


def mapped_kinds(
    sectors: Sequence[str], kinds: Sequence[str | None], sector_map: Mapping[str, str]
) -> tuple[str | None, ...]:
    """`kinds`, overridden by a user's map from sector to kind."""
    by_sector = dict(zip(sectors, kinds, strict=True))
    spelt = {sector.casefold(): sector for sector in sectors}
    for name, kind in sector_map.items():
        sector = spelt.get(str(name).strip().casefold())
        if sector is None:
            raise unknown("sector", name, sectors, where="the sector map")
        by_sector[sector] = kind_named(kind)
    return tuple(by_sector.values())


def merged_kind(kinds: Iterable[str | None]) -> str | None:
    """The kind of the sum of several sectors."""
    distinct = set(kinds)
    if len(distinct) == 1:
        return distinct.pop()
    return None if distinct & {None, SERVICES} else GOODS


def find_sectors(
    name: str, sectors: Sequence[str], kinds: Sequence[str | None], names: Sequence[str] = ()
) -> tuple[str, ...]:
    """The sectors that a label, a name, "goods", "services", one of Siameh's or "*" stands for."""
    if name == "*":
        return tuple(sectors)
    if name in sectors:
        return (name,)
    wanted = name.strip().casefold()
    if alike := [sector for sector in sectors if sector.casefold() == wanted]:
        return tuple(alike)
    names = names or names_of(sectors)
    kind = _KINDS.get(wanted)
    if kind is None:
        # Messages write "Transport equipment (c15)", which can be copied as it stands.
        copied = [s for s, n in zip(sectors, names, strict=True) if with_name(s, n) == name]
        if named := tuple(copied) or sectors_named(name, sectors, names):
            return named
        kind = next(iter(sectors_named(name, SIAMEH_SECTORS, names_of(SIAMEH_SECTORS))), None)
    if kind is None:
        raise _unknown_sector(name, sectors, names)
    too_vague = (None,) if kind in (GOODS, SERVICES) else (None, GOODS)
    pairs = list(zip(sectors, kinds, strict=True))
    if unplaced := [sector for sector, own in pairs if own in too_vague]:
        raise InputError(
            f"it is not known which of the table's sectors count as {name!r}: {listed(unplaced)} "
            "cannot be placed. Name the sectors one by one, or give each a kind with "
            "read_table(..., sector_map={SECTOR: KIND}) or `brexitlab table --sector-map`."
        )
    if kind == GOODS:
        return tuple(sector for sector, own in pairs if own != SERVICES)
    return tuple(sector for sector, own in pairs if own == kind)


def _unknown_sector(name: str, sectors: Sequence[str], names: Sequence[str]) -> InputError:
    """The error, which suggests the sector nearest by its label, its name or a word of that."""
    shown = dict(zip(sectors, map(with_name, sectors, names), strict=True))
    shown |= {GOODS: GOODS, "services": "services"}
    spellings = {text.casefold(): label for text, label in zip(names, sectors, strict=True)}
    spellings |= {label.casefold(): label for label in shown}
    wanted = name.strip().casefold()
    nearest = (
        get_close_matches(wanted, spellings, n=1, cutoff=0.8)
        or [text for text in spellings if len(wanted) > 3 and wanted in text]
        or get_close_matches(wanted, spellings, n=1, cutoff=0.6)
    )
    hint = f" Did you mean {shown[spellings[nearest[0]]]!r}?" if nearest else ""
    choices = listed(list(shown.values()), most=12, separator="; ")
    return InputError(f"unknown sector {name!r}.{hint} Choose from: {choices}.")


def inventories_among(categories: Sequence[str]) -> tuple[str, ...]:
    """The categories of final demand that are some publisher's change in inventories."""
    names = [plain(category) for category in categories]
    return tuple(
        category
        for category, name in zip(categories, names, strict=True)
        # A bare INV is investment, unless fixed capital has a category of its own.
        if _INVENTORIES.fullmatch(name) or (name == "inv" and "gfcf" in names)
    )
