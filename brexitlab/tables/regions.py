"""Country codes, and groups of countries such as EU27."""

import csv
from collections.abc import Sequence
from functools import cache

from brexitlab._files import data_path, read_data_toml
from brexitlab.tables._common import plain

REST_OF_WORLD = "ROW"


@cache
def _concordance(section: str) -> dict[str, list[str]]:
    return dict(read_data_toml("concordances/regions.toml")[section])


@cache
def _countries() -> list[dict[str, str]]:
    with data_path("concordances/countries.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def _codes_by_spelling() -> dict[str, str]:
    spellings = _concordance("spellings") | {
        row["iso3"]: [row["iso3"], row["iso2"], row["name"], *row["also"].split("|")]
        for row in _countries()
    }
    return {plain(label): code for code, labels in spellings.items() for label in labels if label}


def region_code(label: str) -> str | None:
    """The ISO3 code, "EU27" or "ROW" that a code or name stands for; None if it is unknown."""
    return _codes_by_spelling().get(plain(label))


@cache
def _codes_in_trade_statistics() -> dict[str, str]:
    numbers = [(row["iso3"], row["numeric"].split("|")) for row in _countries()]
    spellings = [*numbers, *_concordance("trade_statistics").items()]
    return {plain(label).lstrip("0"): code for code, labels in spellings for label in labels}


def trade_statistics_code(label: str) -> str | None:
    """As `region_code`, but also for the numbers of WITS and Comtrade, and "*" for the world."""
    if not plain(label):
        return "*" if label.strip() == "*" else None
    number = plain(label.strip().removesuffix(".0")).lstrip("0")
    return region_code(label) or _codes_in_trade_statistics().get(number)


@cache
def _names_by_code() -> dict[str, str]:
    names = {row["iso3"]: row["name"] for row in _countries()}
    return names | {"EU27": "EU", REST_OF_WORLD: "Rest of the world"}


def region_name(label: str) -> str:
    """A region in words, such as "Ireland" for IRL. Any other label stays as it is."""
    return _names_by_code().get(label, label)


def group_members(name: str) -> tuple[str, ...]:
    """The ISO3 codes of a group's members; empty if `name` is not a group."""
    return tuple(_concordance("groups").get(region_code(name) or "", ()))


def whole_country(label: str) -> str | None:
    """The country of which `label` is a part, as the OECD's CN1 is of CHN."""
    for country, parts in _concordance("parts").items():
        if label.upper() in parts:
            return country
    return None


def standard_codes(labels: Sequence[str]) -> tuple[str, ...]:
    """A table's region labels, with each one that is recognised turned into its standard code."""
    codes = {label: region_code(label) for label in labels}
    # Next to the EU as a whole, RW is the rest of the world and not Rwanda.
    if "EU27" in codes.values() and REST_OF_WORLD not in codes.values():
        codes.update({label: REST_OF_WORLD for label in labels if plain(label) == "rw"})
    rests = [label for label in labels if label.upper() in _concordance("rests")["exiobase"]]
    if all(codes[label] for label in rests):
        rests = []
    codes.update(dict.fromkeys(rests))
    pairs = [label for label in labels if len(label) == 2 and label not in rests]
    if not _are_iso_codes(pairs):
        codes.update({label: None for label in pairs if codes[label] not in ("GBR", "EU27")})
    return tuple(codes[label] or label for label in labels)


def _are_iso_codes(pairs: Sequence[str]) -> bool:
    """Many an invented pair of letters is some country's code, so most of them must be."""
    known = sum(region_code(pair) is not None for pair in pairs)
    return known >= (0.6 if "gb" in map(plain, pairs) else 0.8) * len(pairs)


def find_regions(name: str, regions: Sequence[str]) -> tuple[str, ...]:
    """Those of `regions` that a label, a country's name or code, a group or "*" stands for."""
    if name == "*":
        return tuple(regions)
    members = group_members(name)
    if not members:
        if name in regions:
            return (name,)
        if alike := [region for region in regions if region.casefold() == name.strip().casefold()]:
            return tuple(alike)
    wanted = {region_code(name), *members} - {None}
    codes = standard_codes(regions)
    return tuple(region for region, code in zip(regions, codes, strict=True) if code in wanted)
