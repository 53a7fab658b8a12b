"""The paper's measures of welfare (sections 4.3 and 4.4), as percentage changes."""

import numpy as np

from brexitlab.numerics.arrays import Floats
from brexitlab.trade_dsge.economics.calibration import Calibration
from brexitlab.trade_dsge.solver.experiments import Prospect, Solution
from brexitlab.welfare import certainty_equivalent, consumption_equivalent, percent_change


def welfare_measures(
    solution: Solution, calibration: Calibration, groups: Floats
) -> dict[str, Floats]:
    """The five common measures, by outcome or vantage point and then by group.

    A group is a row of ones and zeros over the regions: one household that consumes what they do.
    """
    β, γ = calibration.values["discount_factor"], calibration.values["risk_aversion"]
    C = solution.variables["consumption"] @ groups.T

    def worth(paths: Floats) -> Floats:
        """The consumption equivalent of paths whose last two axes are year and region."""
        return consumption_equivalent(paths.swapaxes(-1, -2), discount_factor=β, risk_aversion=γ)

    expected, uncertainty = [], []
    for prospect in solution.prospects:
        gamble = certainty_equivalent(worth(C[prospect.uncertain]).T, prospect.probability, γ)
        expected.append(percent_change(gamble, worth(C[solution.baseline[prospect.period :]])))
        sure = _mean_foreseen_consumption(solution, calibration, prospect) @ groups.T
        uncertainty.append(percent_change(gamble, worth(sure)))
    realised = worth(C[solution.realised])
    return {
        "welfare_long_run": percent_change(C[solution.long_run], C[solution.baseline_long_run]),
        "welfare_realised": percent_change(realised, worth(C[solution.baseline])),  # (29)
        "welfare_expected": np.array(expected),  # (28)
        "uncertainty_realised": percent_change(realised, worth(C[solution.foreseen])),
        "uncertainty_expected": np.array(uncertainty),
    }


def _mean_foreseen_consumption(
    solution: Solution, calibration: Calibration, prospect: Prospect
) -> Floats:
    """The probability-weighted foresight path. With two sectors, each is averaged by itself."""
    values, weights = calibration.values, prospect.probability
    if calibration.structure.sectors == 1:
        return np.tensordot(weights, solution.variables["consumption"][prospect.foreseen], 1)
    parts = np.tensordot(weights, solution.variables["sector_consumption"][prospect.foreseen], 1)
    # A CES aggregate of indices is a power mean, as a certainty equivalent is.
    curvature = 1 / float(values["consumption_elasticity"])
    index = certainty_equivalent(parts, values["consumption_share"], curvature)
    return np.asarray(values["base_consumption"] * index)
