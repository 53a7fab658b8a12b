"""Which of a table's regions and sectors a name means, and what to do if the table lacks one."""

from collections.abc import Iterable, Iterator

from brexitlab._notes import Caveat
from brexitlab.errors import InputError, unknown
from brexitlab.scenario import Scenario
from brexitlab.scenario.lineage import lineage
from brexitlab.scenario.states import Barrier, as_tuple
from brexitlab.tables import Table
from brexitlab.tables._common import listed
from brexitlab.tables.regions import (
    REST_OF_WORLD,
    find_regions,
    group_members,
    region_code,
    standard_codes,
)


class Places:
    """Turns names into positions among a table's regions, and keeps notes on what it assumed.

    Args:
        scenario: Gives the meaning of "home" and "partner".
        table: The table.
        named: The names that are used together, in one state or one file. "ROW" means every
            region but these, home and partner, so that it is the same world on any table.
    """

    def __init__(self, scenario: Scenario, table: Table, named: Iterable[str] = ()) -> None:
        self.notes: list[str] = []
        self._regions = table.regions
        self._codes = standard_codes(table.regions)
        self._groups = [
            (at, code, set(members))
            for at, code in enumerate(self._codes)
            if (members := group_members(code))
        ]
        self._roles = {"home": scenario.home, "partner": scenario.partner}
        self._named = {*named, *self._roles} - {"*"}

    def spelt_out(self, name: str) -> str:
        """The name itself, or the region that "home" or "partner" stands for."""
        return self._roles.get(name.casefold(), name)

    def find(self, name: str) -> list[int]:
        """The positions of the regions that one name covers. Empty if the table has none."""
        if region_code(name) == REST_OF_WORLD:
            return self._rest_of_world()
        region = self.spelt_out(name)
        found = [self._regions.index(own) for own in find_regions(region, self._regions)]
        self._note_absent_members(region, found)
        at_home = self.find("home") if name.casefold() == "partner" else []
        return [at for at in found if at not in at_home]

    def find_all(self, names: Iterable[str]) -> tuple[list[int], list[str]]:
        """The positions that a list covers, and the names in it that the table lacks."""
        found = {name: self.find(name) for name in names}
        codes = {name: region_code(self.spelt_out(name)) for name in found}
        for at, aggregate, members in self._groups:
            # Naming a group, or every one of its members, takes in a region that stands for it.
            if aggregate in codes.values() or members <= set(codes.values()):
                found |= {name: [*found[name], at] for name in found if codes[name] in members}
        positions = sorted({at for some in found.values() for at in some})
        return positions, [self.spelt_out(name) for name, some in found.items() if not some]

    def require_real(self, name: str, where: str) -> None:
        """Refuse a name that is neither the table's nor any country's or group's."""
        if region_code(name) is None and not find_regions(name, self._regions):
            raise unknown("region", name, [*self._regions, *self._roles], where=where)

    def absence(self, name: str) -> str:
        """Why the table cannot show `name`, as a clause."""
        holders = [code for code in self._codes if region_code(name) in group_members(code)]
        if holders:
            return f"the table has {name} only as a part of {holders[0]}"
        return f"the table has no separate {name}"

    def _rest_of_world(self) -> list[int]:
        others = [self.spelt_out(name) for name in self._named]
        taken = {
            region
            for name in others
            if region_code(name) != REST_OF_WORLD
            for region in find_regions(name, self._regions)
        }
        rest = [at for at, region in enumerate(self._regions) if region not in taken]
        if any(self._codes[at] != REST_OF_WORLD for at in rest):
            self.notes.append(
                "Barriers on ROW fall on every region but home, partner and those named beside it."
            )
        return rest

    def _note_absent_members(self, group: str, found: list[int]) -> None:
        absent = [member for member in group_members(group) if member not in self._codes]
        if found and absent and region_code(group) not in self._codes:
            which = ", ".join(absent) if len(absent) < 4 else f"{len(absent)} of its members"
            note = f"{group} is without {which}, which the table does not show apart."
            if len(absent) >= 4:
                note = Caveat(f"{note} Here it is {listed([self._regions[at] for at in found])}.")
            self.notes.append(note)


def places_in(scenario: Scenario, table: Table, state: str) -> Places:
    """The meaning of the names in one state."""
    named = [name for _, names in _region_keys(scenario, state) for name in names]
    return Places(scenario, table, named)


def sector_positions(table: Table, name: str, where: str) -> tuple[int, ...]:
    """The sectors that a name covers. An error begins with `where`."""
    try:
        return tuple(map(table.sectors.index, table.sectors_in(name)))
    except InputError as error:
        raise InputError(f"{where}: {str(error).removeprefix(f'{table.name}: ')}") from None


def entries_in(scenario: Scenario, state: str) -> Iterator[tuple[str, int, Barrier]]:
    """The barriers in force in a state, each with the state that lists it and its number there."""
    for name in lineage(scenario.all_states, state):
        for number, barrier in enumerate(scenario.all_states[name].barriers, 1):
            yield name, number, barrier


def entry_label(scenario: Scenario, state: str, number: int) -> str:
    """Where a barrier stands in its scenario, counting from 1, as an error message gives it."""
    section = "states" if state in scenario.states else "background"
    return f"{scenario.origin}: {section}.{state}.barriers[{number}]"


def _region_keys(scenario: Scenario, state: str) -> Iterator[tuple[str, tuple[str, ...]]]:
    for name, number, barrier in entries_in(scenario, state):
        for key in ("importer", "exporter"):
            yield f"{entry_label(scenario, name, number)}.{key}", as_tuple(getattr(barrier, key))


def runnable(scenario: Scenario, table: Table) -> tuple[Scenario, tuple[str, ...]]:
    """The scenario without the outcomes that need a country which the table lacks, and notes.

    Raises:
        InputError: A name is no region at all, or no barrier would be left to study.
    """
    lacking: dict[str, tuple[str, str]] = {}
    contained = scenario.state_in_table(table.year)
    for state in filter(None, [*scenario.states, contained]):
        places = places_in(scenario, table, state)
        for where, names in _region_keys(scenario, state):
            for name in places.find_all(names)[1]:
                places.require_real(name, where)
                lacking.setdefault(state, (where, places.absence(name)))
    if not lacking:
        return scenario, ()
    kept = [outcome for outcome in scenario.outcomes if outcome not in lacking]
    narrowed = _narrowed(scenario, kept)
    if narrowed is None or lacking.keys() & {*narrowed.states, contained}:
        where, reason = next(iter(lacking.values()))
        regions = ", ".join(table.regions[:12]) + (", ..." if len(table.regions) > 12 else "")
        raise InputError(f"{where}: {reason}. Name its regions ({regions}), or give a finer table.")
    by_reason: dict[str, list[str]] = {}
    for state, (_, reason) in lacking.items():
        by_reason.setdefault(reason, []).append(state)
    notes = [f"Left out {' and '.join(states)}: {why}." for why, states in by_reason.items()]
    if scenario.events:
        shared_out = "The chances of what was left out went to the other outcomes, in proportion."
        notes.append(Caveat(shared_out))
    return narrowed, tuple(notes)


def _narrowed(scenario: Scenario, outcomes: list[str]) -> Scenario | None:
    """The scenario with these outcomes alone, unless that is impossible or leaves no barrier."""
    if not any(scenario.barriers_in(outcome) for outcome in outcomes):
        return None
    try:
        return scenario.only(outcomes)
    except InputError:
        return None
