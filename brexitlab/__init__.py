"""One Brexit question, three published models, and why their answers differ.

Names are imported on first use, so that importing the package costs next to nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from brexitlab._version import __version__
from brexitlab.errors import BrexitlabError, ConvergenceError, InputError, WorkerLostError

if TYPE_CHECKING:
    from brexitlab.firms import Firms
    from brexitlab.gvc import GVC, measures
    from brexitlab.present import plots
    from brexitlab.present.export import to_latex, to_markdown
    from brexitlab.present.report import report
    from brexitlab.present.terminal import show
    from brexitlab.results import build_result, load, save
    from brexitlab.scenario import Scenario, load_scenario
    from brexitlab.studies.bridging import bridge
    from brexitlab.studies.checking import check
    from brexitlab.studies.comparison import compare, run
    from brexitlab.studies.explaining import explain
    from brexitlab.studies.implied import implied_barriers
    from brexitlab.studies.published_estimates import beside_published, derive_tca
    from brexitlab.studies.replicate import replicate
    from brexitlab.studies.sweeping import Uniform, sweep
    from brexitlab.tables import Table, read_table
    from brexitlab.trade_dsge import TradeDSGE

_NAMES_IN = {
    "firms": ["Firms"],
    "gvc": ["GVC", "measures"],
    "present.export": ["to_latex", "to_markdown"],
    "present.report": ["report"],
    "present.terminal": ["show"],
    "results": ["build_result", "load", "save"],
    "scenario": ["Scenario", "load_scenario"],
    "studies.bridging": ["bridge"],
    "studies.checking": ["check"],
    "studies.comparison": ["compare", "run"],
    "studies.explaining": ["explain"],
    "studies.implied": ["implied_barriers"],
    "studies.published_estimates": ["beside_published", "derive_tca"],
    "studies.replicate": ["replicate"],
    "studies.sweeping": ["Uniform", "sweep"],
    "tables": ["Table", "read_table"],
    "trade_dsge": ["TradeDSGE"],
}

__all__ = [
    "GVC",
    "BrexitlabError",
    "ConvergenceError",
    "Firms",
    "InputError",
    "Scenario",
    "Table",
    "TradeDSGE",
    "Uniform",
    "WorkerLostError",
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
    for home, names in _NAMES_IN.items():
        if name in names:
            return getattr(import_module(f"brexitlab.{home}"), name)
    raise AttributeError(f"module 'brexitlab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
