"""Pictures: functions from a dataset to a matplotlib figure, all in one style.

The figures are made without pyplot and change none of matplotlib's settings. A notebook shows one
when it is a cell's last value, and `figure.savefig(path)` writes it. Each function takes a `width`
in inches, and stacks its panels when they no longer fit side by side.
"""

from brexitlab.present.plots.causes import waterfall
from brexitlab.present.plots.headlines import comparison, published
from brexitlab.present.plots.inaction import inaction_bands
from brexitlab.present.plots.incidence import winners_and_losers
from brexitlab.present.plots.originals.catalogue import paper_figure, paper_figures
from brexitlab.present.plots.positions import value_chains
from brexitlab.present.plots.steps import ladder
from brexitlab.present.plots.sweeps import sweep_bands, sweep_ranking
from brexitlab.present.plots.transitions import paths
from brexitlab.present.plots.tree import beliefs

__all__ = [
    "beliefs",
    "comparison",
    "inaction_bands",
    "ladder",
    "paper_figure",
    "paper_figures",
    "paths",
    "published",
    "sweep_bands",
    "sweep_ranking",
    "value_chains",
    "waterfall",
    "winners_and_losers",
]
