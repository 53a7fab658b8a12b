"""The common dataset: how it is built, saved and loaded."""

from brexitlab.results.common import (
    COMMON_VARIABLES,
    Condition,
    build_result,
    notes_of,
    parameters_of,
    scenario_of,
    variable,
)
from brexitlab.results.storage import load, save

__all__ = [
    "COMMON_VARIABLES",
    "Condition",
    "build_result",
    "load",
    "notes_of",
    "parameters_of",
    "save",
    "scenario_of",
    "variable",
]
