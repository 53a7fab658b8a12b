"""What Brexit cost, one channel at a time, and how much of each published estimate is left."""

import logging

import numpy as np
import xarray as xr

from brexitlab._notes import Caveat
from brexitlab.firms import Firms
from brexitlab.gvc import GVC
from brexitlab.results import variable
from brexitlab.results.common import stamp
from brexitlab.scenario import Barrier, load_scenario
from brexitlab.studies.explaining.runs import Laboratory, Run
from brexitlab.studies.published_estimates import TCA, estimates_for, labels_of

LADDER = "what_happened"
ELASTICITIES, CENTRAL = (2.0, 4.0, 8.0), 4.0

_STEPS = {
    "goods": "barriers on goods alone, with capital and hours as they were",
    "services": "barriers on services too",
    "capital": "capital shrinks, because it earns less",
    "hours": "hours fall too, because the real wage does not",
}
_NOTES = (
    Caveat(
        "Every step is a long-run change in real income. Published GDP is a volume, and some of it "
        "is for earlier years, so what is left is only a rough size."
    ),
    Caveat(
        "The last step is no second opinion: the firm model is handed the static loss, and "
        "multiplies it by assuming that the real wage never adjusts."
    ),
    "Nothing was tuned to close the gaps. A lower elasticity needs a larger cost for the same fall "
    "in trade, and so gives a larger loss.",
)


def ladder(gvc: GVC) -> xr.Dataset:
    """The long-run loss under the agreement at each step, by trade elasticity."""
    whole = load_scenario(LADDER)
    both = whole.among([whole.start, TCA], events=(), resolved=None)
    # The table may contain the barriers on services, so they are undone rather than left out.
    undone = Barrier(importer="*", exporter="*", sector="services", trade_effect_pct=0)
    goods = both.replace(
        states={
            whole.start: both.states[whole.start],
            "goods": {"extends": TCA, "barriers": [undone]},
        },
        background={TCA: both.states[TCA]},
    )
    lab, levels = Laboratory(), []
    for elasticity in ELASTICITIES:
        logging.getLogger(__name__).info(
            "Climbing the steps at a trade elasticity of %g", elasticity
        )
        static = gvc.replace(trade_elasticity=elasticity)
        runs = [
            Run(static, goods, static),
            Run(static, both, static),
            Run(static.replace(variant="capital"), both, static),
            Run(Firms(), both, static),
        ]
        levels.append([lab.measure(run).item() for run in runs])
    by_elasticity = np.transpose(levels)
    level = by_elasticity[:, ELASTICITIES.index(CENTRAL)]

    estimates = [estimate for estimate in estimates_for(whole) if "step" in estimate]
    against = [estimate["step"] for estimate in estimates]
    modelled = level[[list(_STEPS).index(step) for step in against]]
    low, high = np.transpose([estimate["range"] for estimate in estimates])
    points = "percentage points"
    return xr.Dataset(
        {
            "level": variable(level, "step", "Real income, long run"),
            "by_elasticity": variable(
                by_elasticity, ("step", "trade_elasticity"), "Real income, long run"
            ),
            "low": variable(by_elasticity.min(axis=1), "step", "Lowest over the elasticities"),
            "high": variable(by_elasticity.max(axis=1), "step", "Highest over the elasticities"),
            "published_low": variable(low, "estimate", "Published estimate, lower end"),
            "published_high": variable(high, "estimate", "Published estimate, upper end"),
            "modelled": variable(modelled, "estimate", "The step that comes nearest in scope"),
            "not_explained_low": variable(
                low - modelled, "estimate", "Not explained, lower end", points
            ),
            "not_explained_high": variable(
                high - modelled, "estimate", "Not explained, upper end", points
            ),
        },
        {
            "step": list(_STEPS),
            "meaning": ("step", list(_STEPS.values())),
            "trade_elasticity": list(ELASTICITIES),
            **labels_of(estimates),
            "against": ("estimate", against),
        },
        {
            **stamp("ladder", [*_NOTES, *lab.notes]),
            "title": "What the 2021 agreement costs the UK, and what the models leave unexplained",
            "scenario": whole.to_toml(),
            "central_elasticity": CENTRAL,
            "runs": lab.runs,
            "solver_error": lab.solver_error,
        },
    )
