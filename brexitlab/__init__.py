"""One Brexit question, three published models, and why their answers differ.

Names are imported on first use, so that importing the package costs next to nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from brexitlab._version import __version__
from brexitlab.errors import BrexitlabError, ConvergenceError, InputError

if TYPE_CHECKING:
    from brexitlab.gvc import measures
    from brexitlab.present import plots
    from brexitlab.present.export import to_latex, to_markdown
    from brexitlab.present.report import report
    from brexitlab.present.terminal import show
    from brexitlab.results import build_result, load, save
    from brexitlab.scenario import Scenario, load_scenario
    from brexitlab.studies.bridging import bridge
    from brexitlab.studies.checking import check
    from brexitlab.studies.comparison import compare, run
    from brexitlab.studies.evidence import beside_published, derive_tca
    from brexitlab.studies.explaining import explain
    from brexitlab.studies.implied import implied_barriers
    from brexitlab.studies.replicate import replicate
    from brexitlab.studies.sweeping import Uniform, sweep
    from brexitlab.tables import Table, read_table

_HOMES = {
    "Scenario": "scenario",
    "Table": "tables",
    "Uniform": "studies.sweeping",
    "beside_published": "studies.evidence",
    "bridge": "studies.bridging",
    "build_result": "results",
    "check": "studies.checking",
    "compare": "studies.comparison",
    "derive_tca": "studies.evidence",
    "explain": "studies.explaining",
    "implied_barriers": "studies.implied",
    "load": "results",
    "load_scenario": "scenario",
    "measures": "gvc",
    "read_table": "tables",
    "replicate": "studies.replicate",
    "report": "present.report",
    "run": "studies.comparison",
    "save": "results",
    "show": "present.terminal",
    "sweep": "studies.sweeping",
    "to_latex": "present.export",
    "to_markdown": "present.export",
}

__all__ = [
    "BrexitlabError",
    "ConvergenceError",
    "InputError",
    "Scenario",
    "Table",
    "Uniform",
    "__version__",
    "beside_published",
    "bridge",
    "build_result",
    "check",
    "compare",
    "derive_tca",
    "explain",
    "implied_barriers",
    "load",
    "load_scenario",
    "measures",
    "plots",
    "read_table",
    "replicate",
    "report",
    "run",
    "save",
    "show",
    "sweep",
    "to_latex",
    "to_markdown",
]


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module("brexitlab.present.plots")
    if name not in _HOMES:
        raise AttributeError(f"module 'brexitlab' has no attribute {name!r}")
    return getattr(import_module(f"brexitlab.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
