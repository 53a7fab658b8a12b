"""How states build on each other through `extends`, and which of them a table contains."""

from collections.abc import Mapping
from itertools import pairwise

from brexitlab.errors import unknown
from brexitlab.scenario.states import State


def lineage(states: Mapping[str, State], name: str) -> list[str]:
    """The states that `name` extends, the earliest first, and then `name` itself."""
    line = {name: None}
    while (parent := states[name].extends) is not None:
        if parent not in states:
            raise unknown("state", parent, states, where=f"states.{name}.extends")
        if parent in line:
            circle = [*line][[*line].index(parent) :]
            raise ValueError(
                f"states.{name}.extends: {' extends '.join([*circle, parent])}, which is a circle. "
                "Remove one of these"
            )
        line[name := parent] = None
    return list(reversed(line))


def claims_on_tables(states: Mapping[str, State]) -> list[tuple[int, str]]:
    """Each `in_tables_from` with its state, by year. A later state must extend the one before."""
    claims = sorted((s.in_tables_from, name) for name, s in states.items() if s.in_tables_from)
    for (first, earlier), (year, later) in pairwise(claims):
        if year == first or earlier not in lineage(states, later):
            raise ValueError(
                f"in_tables_from: {earlier!r} and {later!r} both claim the tables of {year} and "
                "later. Keep the key in one, or let a state of a later year extend the other"
            )
    return claims
