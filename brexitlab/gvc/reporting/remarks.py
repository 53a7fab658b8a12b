"""Notes on what was assumed, for the reader of a result."""

from collections.abc import Mapping

import numpy as np

from brexitlab._notes import Caveat
from brexitlab.gvc.parameters import GVCParameters
from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Scenario
from brexitlab.scenario.tree import Cut
from brexitlab.tables import Table
from brexitlab.tables._common import listed

ON_DEFICITS = {
    "ras": [],
    "fixed": ["Trade deficits stay as in the table, as shares of the world's wage bill."],
    "zero": ["The baseline is the model's equilibrium without the table's trade deficits."],
}
_UNSETTLED = 0.05  # percentage points between consumption at the horizon and in the long run
_MATERIAL = 0.05  # of the largest change in welfare


def on_capital(
    p: GVCParameters, scenario: Scenario, table: Table, cut: Cut, common: Mapping[str, Floats]
) -> list[str]:
    """What the model with capital assumes, and where its horizon or its investment is strained."""
    notes = [
        "Capital in the Armington world is brexitlab's own construction, in no paper: Siameh's "
        "markets with Steinberg's households, who here cannot borrow. The table is taken for a "
        "long run, with one capital share in every sector and region.",
        "Long-run welfare leaves out the years in which capital is run down or built up. Set "
        "welfare over the history beside the static model's.",
    ]
    if cut.probability:
        notes.append(
            f"No state changes after {scenario.calendar().label(cut.period)}, though with "
            f"probability {cut.probability:.1e} one still could."
        )
    gap = abs(common["consumption"][..., -1] - common["consumption_long_run"]).max()
    if gap > _UNSETTLED:
        note = f"At the horizon consumption is up to {gap:.2f} points from its long run."
        weight = p.discount_factor**p.horizon
        matters = weight * gap > _MATERIAL * abs(common["welfare_realised"]).max()
        notes.append((Caveat if matters else str)(f"{note} Raise `horizon`."))
    if (selling := (common["investment"] < -100).any(axis=(0, 2))).any():
        names = listed([table.regions[at] for at in np.flatnonzero(selling)])
        notes.append(
            Caveat(
                f"Investment turns negative in {names}: with investment_curvature=1, capital can "
                "be eaten."
            )
        )
    return notes
