"""A scenario's chain of states, unfolded into a tree that can be drawn."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from brexitlab.numerics.arrays import Mask
from brexitlab.present.wording import percent
from brexitlab.scenario import Calendar, Event, Scenario
from brexitlab.scenario.dates import quarter_label


@dataclass(eq=False)
class Branch:
    """A state, how it is reached from the one before, and where it leads.

    Attributes:
        state: Its name.
        arrival: The chance and date of the move to it, in words.
        depth: How many moves it is from the start.
        repeat: Whether the state is drawn in full elsewhere, as after a reversal.
    """

    state: str
    arrival: str
    depth: int = 0
    repeat: bool = False
    onward: list["Branch"] = field(default_factory=list)

    def __iter__(self) -> Iterator["Branch"]:
        yield self
        for branch in self.onward:
            yield from branch


def unfold(scenario: Scenario) -> Branch:
    """The tree in which each state branches once, where it is nearest to the start."""
    root = Branch(scenario.start, f"news in {scenario.announced}")
    if scenario.is_list_of_experiments:
        root.onward = [Branch(state, "at once", 1) for state in scenario.outcomes]
        return root
    calendar = scenario.calendar(4)
    possible, seen, waiting = _possible_moves(calendar), {root.state}, deque([root])
    while waiting:
        branch = waiting.popleft()
        exits = [event for event in scenario.events if event.origin == branch.state]
        for target in np.flatnonzero(possible[calendar.states.index(branch.state)]):
            state = calendar.states[target]
            arrival = _arrival([event for event in exits if state in event.moves], state)
            branch.onward.append(Branch(state, arrival, branch.depth + 1, repeat=state in seen))
            if state not in seen:
                seen.add(state)
                waiting.append(branch.onward[-1])
        if branch.onward and branch.state in calendar.outcomes:
            branch.onward.append(Branch(branch.state, "otherwise stays", branch.depth + 1))
    return root


def _possible_moves(calendar: Calendar) -> Mask:
    """Whether any history moves from each state to each other one."""
    reached = calendar.initial > 0
    possible = np.zeros_like(calendar.tail, dtype=bool)
    possible[calendar.start] = reached
    for period in range(calendar.settled + len(calendar.states)):
        moves = (calendar.transition(period) > 0) & reached[:, None]
        possible |= moves
        reached = np.asarray(moves.any(axis=0))
    np.fill_diagonal(possible, False)
    return possible


def _arrival(events: Sequence[Event], state: str) -> str:
    """The chance of a move and its dates: one event, a hazard, or several events together."""
    chances = sorted(event.moves[state] for event in events)
    chance = " to ".join(dict.fromkeys([percent(chances[0]), percent(chances[-1])]))
    first = min(events, key=lambda event: event.first)
    last = max(events, key=lambda event: event.last)
    if last.last == first.first:
        return f"in {first.date}" if chances[0] == 1 else f"{chance} in {first.date}"
    rate = f"a {first.every}" if len(events) == 1 else "each time"
    if last.until == "forever":
        return f"{chance} {rate} from {first.date}"
    end = last.until or last.date
    if last.until is not None and last.step == 1:
        end = quarter_label(int(last.last))
    return f"{chance} {rate}, {first.date} to {end}"
