"""Scenarios: policy states, beliefs about them, the file that holds both, the tree of histories."""

from brexitlab.scenario.calendar import Calendar
from brexitlab.scenario.definition import Scenario
from brexitlab.scenario.events import Event
from brexitlab.scenario.file import built_in_scenarios, load_scenario, parse_scenario
from brexitlab.scenario.states import Barrier, State, Wedge, WedgeGroup

__all__ = [
    "Barrier",
    "Calendar",
    "Event",
    "Scenario",
    "State",
    "Wedge",
    "WedgeGroup",
    "built_in_scenarios",
    "load_scenario",
    "parse_scenario",
]
