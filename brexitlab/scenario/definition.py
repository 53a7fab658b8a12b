"""The scenario: policy states, and what people believe about moving between them."""

from collections.abc import Collection, Iterable, Mapping
from typing import Annotated, Any, Self

import tomli_w
from pydantic import Field, PrivateAttr, field_validator, model_validator

from brexitlab._html import card
from brexitlab._notes import Caveat
from brexitlab._validated import FrozenDict, Record
from brexitlab.errors import InputError, unknown
from brexitlab.scenario.calendar import Calendar
from brexitlab.scenario.dates import Date, first_quarter, quarter_label
from brexitlab.scenario.events import Event, find_clash
from brexitlab.scenario.lineage import claims_on_tables, lineage
from brexitlab.scenario.states import Barrier, State
from brexitlab.scenario.words import barrier_in_words, event_in_words, wedge_in_words

FORMAT_VERSION = 2
MOST_STATES = 100
MOST_EVENTS = 1000
MOST_YEARS = 500

Name = Annotated[str, Field(min_length=1)]


class Scenario(Record):
    """A Markov chain of policy states in calendar time: the one shock that all models read.

    Attributes:
        name: The scenario's label in results.
        title: The same in words, for tables and pictures.
        description: One line on what it asks.
        announced: When the beliefs become known: a year, or a quarter such as "2016Q3".
        start: Results are changes from this state's steady state.
        home: The region whose question this is.
        partner: The region or group on the other side of the border.
        resolved: Where an outcome can arrive on several dates, the one to report.
        notes: Remarks that every result repeats, such as how the barriers were derived.
        caveats: Remarks that change how the answer should be read, and are shown beside it.
        states: The policy states, by name.
        background: States that no history visits, for others to extend or for tables to contain.
        events: The chances of moving between them. With none, each state but `start` is a
            separate experiment that arrives at once and for certain.
    """

    name: Name = "scenario"
    title: str = ""
    description: str = ""
    announced: Date
    start: str
    home: Name = "GBR"
    partner: Name = "EU27"
    resolved: Date | None = None
    notes: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    states: dict[Name, State]
    background: dict[Name, State] = Field(default_factory=FrozenDict)
    events: tuple[Event, ...] = ()

    _file: str | None = PrivateAttr(None)

    @field_validator("home", "partner")
    @classmethod
    def _as_code(cls, region: str) -> str:
        return region.strip().upper()

    @field_validator("notes", "caveats", mode="before")
    @classmethod
    def _one_or_several(cls, notes: Any) -> Any:
        return (notes,) if isinstance(notes, str) else notes

    @model_validator(mode="after")
    def _is_a_chain(self) -> Self:
        for kind, count, most in [
            ("states", len(self.all_states), MOST_STATES),
            ("events", len(self.events), MOST_EVENTS),
        ]:
            if count > most:
                raise ValueError(f"{count} {kind} are more than the limit of {most}")
        if self.start not in self.states:
            raise unknown("state", self.start, self.states, where="start")
        if self.home == self.partner:
            raise ValueError(f"home and partner are both {self.home!r}. Name two regions")
        if self.resolved and first_quarter(self.resolved) < first_quarter(self.announced):
            raise ValueError(f"resolved = {self.resolved} is before announced = {self.announced}")
        if twice := self.states.keys() & self.background.keys():
            raise ValueError(f"{min(twice)!r} is among both states and background. Rename one")
        for name in self.all_states:
            lineage(self.all_states, name)
        claims_on_tables(self.all_states)
        self._check_events()
        _ = self.calendar(4).years  # refuses chains in which histories never end
        return self

    def _check_events(self) -> None:
        for number, event in enumerate(self.events, 1):
            for key, state in [("from", event.origin), *(("to", state) for state in event.to)]:
                if state not in self.states:
                    raise unknown("state", state, self.states, where=f"events[{number}].{key}")
            if event.first < first_quarter(self.announced):
                raise ValueError(
                    f"events[{number}].date: {event.date} begins before the announcement. "
                    f"Give {self.announced} or later"
                )
            last = event.first if event.until == "forever" else event.last
            if last > first_quarter(self.announced) + 4 * MOST_YEARS:
                raise ValueError(
                    f"events[{number}]: dates may lie {MOST_YEARS} years after the announcement "
                    'at most. For a hazard with no end, write until = "forever"'
                )
        if clash := find_clash(self.events):
            quarter, i, j = clash
            raise ValueError(
                f"events[{i + 1}] and events[{j + 1}] both move {self.events[i].origin!r} in "
                f"{quarter_label(quarter)}. Merge them, or change a date"
            )

    @classmethod
    def _from_file(cls, content: Mapping[str, Any], file: str) -> Self:
        """The scenario that a file's keys describe. Its errors, now and later, name the file."""
        try:
            scenario = cls(**content)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
        scenario._file = file
        return scenario

    @property
    def origin(self) -> str:
        """What an error message calls the scenario: its file, or else its name."""
        return self._file or f"scenario {self.name!r}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash((self.name, self.announced, self.start))

    def calendar(self, periods_per_year: int = 1) -> Calendar:
        """The chain on a model's clock: by year (1) or by quarter (4)."""
        return Calendar.of(self, periods_per_year)

    @property
    def outcomes(self) -> tuple[str, ...]:
        """The states in which a history can end."""
        return self.calendar().outcomes

    @property
    def is_list_of_experiments(self) -> bool:
        """Whether there are no events, so that each other state arrives at once and for certain."""
        return not self.events and len(self.states) > 1

    @property
    def has_barriers(self) -> bool:
        """Whether any state changes trade costs."""
        return any(state.barriers for state in self.all_states.values())

    @property
    def has_wedges(self) -> bool:
        """Whether any state gives firms a sales wedge."""
        return any(state.wedge is not None for state in self.states.values())

    @property
    def all_states(self) -> dict[str, State]:
        """The states, and those in the background."""
        return {**self.states, **self.background}

    @property
    def remarks(self) -> tuple[str, ...]:
        """The caveats and notes that every result repeats."""
        return (*map(Caveat, self.caveats), *self.notes)

    def barriers_in(self, state: str) -> tuple[Barrier, ...]:
        """All the barriers in force in a state: those of the states it extends, then its own."""
        states = self.all_states
        return tuple(entry for name in lineage(states, state) for entry in states[name].barriers)

    def state_in_table(self, year: int | None) -> str | None:
        """The state whose barriers a table of this year already contains, if there is one."""
        claims = claims_on_tables(self.all_states)
        return next((name for first, name in reversed(claims) if first <= (year or 0)), None)

    def among(self, states: Collection[str], **changes: Any) -> Self:
        """A copy with these states alone. Any other that they need goes to the background."""
        known = self.all_states
        roots = [*states, *(name for _, name in claims_on_tables(known))]
        needed = {name for root in roots for name in lineage(known, root)} - {*states}
        return self.replace(
            states={name: state for name, state in self.states.items() if name in states},
            background={name: state for name, state in known.items() if name in needed},
            **changes,
        )

    def scaled(self, factor: float) -> Self:
        """The same beliefs about a shock `factor` times as large. Tariff levels stay as set."""
        if factor != 1 and any(
            barrier.tariff_level_pct is not None
            for state in self.all_states.values()
            for barrier in state.barriers
        ):
            remark = "Tariffs that are set as levels were not scaled with the rest of the shock."
            return self._scaled(factor).replace(notes=tuple(dict.fromkeys((*self.notes, remark))))
        return self._scaled(factor)

    def _scaled(self, factor: float) -> Self:
        return self.replace(
            states={name: state.scaled(factor) for name, state in self.states.items()},
            background={name: state.scaled(factor) for name, state in self.background.items()},
        )

    def with_beliefs(self, beliefs: Mapping[str, float] | None = None, /, **more: float) -> Self:
        """Other probabilities for the events that lead to the named states.

        An event's other destinations share what is left of its total in their old proportions, so
        `with_beliefs(hard=0.75)` turns {soft: 0.5, hard: 0.5} into {soft: 0.25, hard: 0.75}.
        """
        beliefs = {**(beliefs or {}), **more}
        destinations = dict.fromkeys(state for event in self.events for state in event.to)
        for state in beliefs:
            if state not in destinations:
                raise unknown("destination", state, destinations, where="beliefs")
        return self.replace(events=[_believing(event, beliefs) for event in self.events])

    def only(self, *outcomes: str | Iterable[str]) -> Self:
        """The scenario in which only these outcomes can happen.

        Each event's chances of the others go, in proportion, to the destinations that are left.
        """
        kept = [name for some in outcomes for name in ([some] if isinstance(some, str) else some)]
        possible = self.outcomes
        for name in kept or [""]:
            if name not in possible:
                raise unknown("outcome", name, possible)
        leads_there = set(kept)
        for _ in self.states:
            leads_there |= {e.origin for e in self.events if leads_there & set(e.moves)}
        events = [_keeping(e, leads_there) for e in self.events if leads_there & set(e.moves)]
        if self.events and not events:
            return self.foreseen(kept[0])
        narrowed = self.among(leads_there | {self.start}, events=events)
        if left := [name for name in narrowed.outcomes if name not in kept]:
            raise InputError(
                f"{left[0]!r} cannot be left out: it is where histories stay when no event moves "
                "them. Keep it, or change the events."
            )
        return narrowed

    def foreseen(self, outcome: str) -> Self:
        """The history reported for `outcome`, known for certain from the announcement."""
        by_quarter = any(event.first % 4 or event.step == 1 for event in self.events)
        calendar = self.calendar(4 if by_quarter else 1)
        path = [calendar.states[state] for state in calendar.history(outcome)]
        dates = [self.announced, *map(calendar.label, range(1, len(path)))]
        events = [
            Event(date=date, origin=before, to={after: 1.0})
            for date, before, after in zip(dates, [self.start, *path], path, strict=False)
            if before != after
        ]
        return self.among({self.start, *path}, events=events, resolved=None)

    def to_toml(self) -> str:
        """The scenario's file. `load_scenario` reads it back unchanged."""
        content = self.model_dump(mode="json", by_alias=True, exclude_defaults=True)
        return tomli_w.dumps({"format_version": FORMAT_VERSION, "name": self.name, **content})

    def __repr__(self) -> str:
        return (
            f"<Scenario {self.name!r}: announced {self.announced}, "
            f"from {self.start} to {', '.join(self.outcomes)}>"
        )

    __str__ = __repr__

    def _repr_html_(self) -> str:
        roles = {"home": self.home, "partner": self.partner}
        titles = {name: state.title or name for name, state in self.all_states.items()}

        def changes(state: State) -> str:
            lines = [f"as {titles[state.extends]}, then"] if state.extends else []
            lines += [barrier_in_words(b, lambda n: roles.get(n, n)) for b in state.barriers]
            lines += [wedge_in_words(state.wedge)] if state.wedge else []
            return "\n".join(lines) or "no change"

        rows = [
            ("Question", self.description),
            ("Measured from", f"{titles[self.start]}, with the news in {self.announced}"),
            *(
                (f"{s.title} ({n})" if s.title else n, changes(s))
                for n, s in self.all_states.items()
            ),
            ("Events", "\n".join(event_in_words(e, titles.__getitem__) for e in self.events)),
            ("Notes", "\n".join(self.remarks)),
        ]
        return card(f"Scenario {self.name}" + (f": {self.title}" if self.title else ""), rows)


def _believing(event: Event, beliefs: Mapping[str, float]) -> Event:
    named = {state: beliefs[state] for state in event.to if state in beliefs}
    others = sum(p for state, p in event.to.items() if state not in named)
    if not named:
        return event
    left = max(sum(event.to.values()) - sum(named.values()), 0.0)
    shrink = left / others if others else 0.0
    return event.replace(to={state: named.get(state, p * shrink) for state, p in event.to.items()})


def _keeping(event: Event, states: set[str]) -> Event:
    kept = {state: p for state, p in event.moves.items() if state in states}
    grow = sum(event.moves.values()) / sum(kept.values())
    return event.replace(to={state: min(p * grow, 1.0) for state, p in kept.items()})
