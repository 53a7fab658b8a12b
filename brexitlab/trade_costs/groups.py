"""The few regions of a coarse model, each a group of a table's."""

from collections.abc import Sequence

from brexitlab.errors import InputError, unknown
from brexitlab.scenario import Scenario
from brexitlab.tables.regions import REST_OF_WORLD, find_regions, region_code, region_name


def find_group(name: str, regions: Sequence[str]) -> tuple[str, ...]:
    """The regions that a code, name or group covers. An unknown one gets the nearest name."""
    if found := find_regions(name, regions):
        return found
    error = unknown("region", name, dict.fromkeys([*regions, *map(region_name, regions)]))
    if code := region_code(name):
        hint = str(error).removeprefix(f"unknown region {name!r}.")
        raise InputError(f"regions: the table has no separate {region_name(code)}.{hint}")
    raise InputError(f"regions: {error}")


def label_of(name: str, regions: Sequence[str]) -> str:
    """What results call a region that a user named: the table's own label, or a group's code."""
    members = find_group(name, regions)
    return members[0] if len(members) == 1 else region_code(name) or name


def whole_groups(
    scenario: Scenario, regions: Sequence[str], apart: Sequence[str] = ()
) -> dict[str, tuple[str, ...]]:
    """Home, the whole partner and the whole rest of the world, then each region named `apart`."""
    home = find_regions(scenario.home, regions)
    partner = tuple(r for r in find_regions(scenario.partner, regions) if r not in home)
    groups = {scenario.home: home, scenario.partner: partner}
    rest = tuple(region for region in regions if region not in home + partner)
    groups["OTHER" if REST_OF_WORLD in groups else REST_OF_WORLD] = rest
    for name in apart:
        groups.setdefault(label_of(name, regions), find_group(name, regions))
    return groups


def region_groups(
    scenario: Scenario, regions: Sequence[str], apart: Sequence[str] = ()
) -> dict[str, tuple[str, ...]]:
    """A table's regions, divided: home, the partner, the rest of the world, then those `apart`.

    A group that has lost members to `apart` is labelled "rest of EU27" or "rest of ROW", and one
    with none left is dropped.
    """
    whole = list(whole_groups(scenario, regions, apart).items())
    named, owners = dict(whole[3:]), dict.fromkeys(whole[0][1], scenario.home)
    for label, members in named.items():
        for member in members:
            if owners.setdefault(member, label) != label:
                raise InputError(
                    f"regions: {member} is in both {owners[member]} and {label}. Name each once."
                )
    groups = dict(whole[:1])
    for label, members in whole[1:3]:
        if left := tuple(member for member in members if member not in owners):
            groups[label if left == members else f"rest of {label}"] = left
    return groups | named
