"""One Brexit question, three published models, and why their answers differ.

Names are imported on first use, so that importing the package costs next to nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from brexitlab._version import __version__
from brexitlab.errors import BrexitlabError, ConvergenceError, InputError

if TYPE_CHECKING:
    from brexitlab.results import load, save
    from brexitlab.scenario import Scenario, load_scenario
    from brexitlab.tables import Table, read_table

_HOMES = {
    "Scenario": "scenario",
    "Table": "tables",
    "load": "results",
    "load_scenario": "scenario",
    "measures": "gvc",
    "read_table": "tables",
    "save": "results",
}

__all__ = [
    "BrexitlabError",
    "ConvergenceError",
    "InputError",
    "Scenario",
    "Table",
    "__version__",
    "load",
    "load_scenario",
    "read_table",
    "save",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'brexitlab' has no attribute {name!r}")
    return getattr(import_module(f"brexitlab.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
