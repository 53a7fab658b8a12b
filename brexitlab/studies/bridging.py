r"""The bridge from trade costs to firms' sales wedges.

`firms` knows wedges, not trade costs. So `gvc` is solved first, and each home sector s gets the
wedge $W (V_s/V)^\nu$ on a share of firms equal to its share of value added. $W$ is the gross change
in real income, $V_s/V$ that of the sector's share of value added, and $\nu$ the profit share. With
total capital and labour held fixed, the firm model then reproduces both.
"""

import numpy as np
import xarray as xr

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.gvc import GVC
from brexitlab.model import Model
from brexitlab.numerics.arrays import Floats
from brexitlab.results import scenario_of
from brexitlab.scenario import Scenario, Wedge, WedgeGroup, load_scenario
from brexitlab.studies.catalogue import as_model
from brexitlab.tables import Table, read_table
from brexitlab.tables.regions import find_regions


def bridge(
    scenario: Scenario | PathLike | None = None,
    gvc: Model | str = "gvc",
    firms: Model | str = "firms",
    *,
    table: Table | PathLike | None = None,
) -> Scenario:
    """The scenario with sales wedges that stand for its trade barriers. Wedges already there stay.

    Args:
        scenario: A scenario, its name or its file.
        gvc: The `GVC` model that turns barriers into real income and sector shares.
        firms: The `Firms` model whose profit share the wedges are made for.
        table: The table for `gvc`, if it has none of its own.
    """
    question = load_scenario(scenario)
    trade = as_model(gvc, None if table is None else read_table(table))
    if trade.name != "gvc":
        raise InputError(f"The bridge runs through a GVC model, not through {trade.name}.")
    trade = trade.static() if isinstance(trade, GVC) else trade
    return (
        bridged_by(trade.solve(question), as_model(firms)) if needs_bridge(question) else question
    )


def needs_bridge(scenario: Scenario) -> bool:
    """Whether some state changes trade costs and says nothing of wedges."""
    return bool(_states_to_bridge(scenario))


def _states_to_bridge(scenario: Scenario) -> list[str]:
    before = scenario.barriers_in(scenario.start)
    return [
        name
        for name, state in scenario.states.items()
        if state.wedge is None and scenario.barriers_in(name) != before
    ]


def sector_wedges(real_income: float, share_change: Floats, profit_share: float) -> Floats:
    """Each sector's gross wedge, from gross changes in real income and in value-added shares."""
    return np.asarray(real_income * share_change**profit_share)


def bridged_by(trade: xr.Dataset, firms: Model) -> Scenario:
    """The scenario that the `gvc` result `trade` answered, with the wedges that it implies."""
    scenario = scenario_of(trade)
    home = list(find_regions(scenario.home, trade["region"].values.tolist()))
    at_home = trade[["baseline_value_added", "value_added", "baseline_consumption", "real_income"]]
    at_home = at_home.sel(region=home)
    before = at_home["baseline_value_added"].sum("region")
    after = (at_home["baseline_value_added"] * (1 + at_home["value_added"] / 100)).sum("region")
    active = before > 0
    shares = before[active] / before.sum()
    share_change = (after / after.sum("sector")).sel(sector=shares["sector"]) / shares
    real_income = (
        1 + at_home["real_income"].weighted(at_home["baseline_consumption"]).mean("region") / 100
    )

    states = dict(scenario.states)
    for name in _states_to_bridge(scenario):
        wedges = sector_wedges(
            real_income.sel(state=name).item(),
            share_change.sel(state=name).values,
            getattr(firms, "profit_share"),  # noqa: B009
        )
        groups = tuple(
            WedgeGroup(name=sector, share=share, sales_pct=100 * (wedge - 1))
            for sector, share, wedge in zip(
                shares["sector"].values, shares.values, wedges, strict=True
            )
        )
        states[name] = states[name].replace(wedge=Wedge(groups=groups))
    origin = (
        f"Sales wedges came from gvc: one for each sector of {scenario.home}, set to reproduce its "
        "changes in real income and in the sectors' shares of value added. So firms shows what "
        "firms make of gvc's loss, and is no independent estimate of it."
    )
    return scenario.replace(states=states, notes=(*scenario.notes, origin))
