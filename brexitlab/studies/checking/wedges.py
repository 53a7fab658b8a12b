"""The bridge's wedges, tested against what they are for rather than made again by its formula."""

import numpy as np
import xarray as xr

from brexitlab.scenario import Scenario, parse_scenario
from brexitlab.tables.regions import find_regions


def question_behind(bridged: Scenario, asked: str) -> Scenario:
    """The stored scenario with only those wedges that the TOML text `asked` gave itself."""
    given = parse_scenario(asked).states
    states = {
        name: state.replace(wedge=given[name].wedge if name in given else None)
        for name, state in bridged.states.items()
    }
    return bridged.replace(states=states)


def wedge_gap(
    bridged: Scenario, question: Scenario, trade: xr.Dataset, profit_share: float
) -> float:
    """The largest miss, in percentage points, of firms that keep their total capital and labour.

    Group s then has the share q w^(1/nu) of a total whose power nu is output. That output must be
    `gvc`'s real income, and those shares its sectors' shares of value added.
    """
    home = trade.sel(region=list(find_regions(question.home, trade["region"].values.tolist())))
    before = home["baseline_value_added"].sum("region").to_series()
    before, gaps = before[before > 0], [0.0]
    for name, state in bridged.states.items():
        wedge, own = state.wedge, question.states[name].wedge
        if own is not None or question.barriers_in(name) == question.barriers_in(question.start):
            gaps.append(0.0 if wedge == own else np.inf)
            continue
        if wedge is None or [group.name for group in wedge.groups] != list(before.index):
            return np.inf
        here = home.sel(state=name)
        value_added = (here["baseline_value_added"] * (100 + here["value_added"])).sum("region")
        after = value_added.sel(sector=list(before.index)).to_numpy()
        income = np.average(here["real_income"], weights=here["baseline_consumption"])
        shares, sales = np.transpose([(group.share, group.sales_pct) for group in wedge.groups])
        sizes = shares * (1 + sales / 100) ** (1 / profit_share)
        gaps += [
            wedge.common_pct,
            wedge.productivity_tilt,
            100 * (sizes.sum() ** profit_share - 1) - income,
            *100 * (shares - before / before.sum()),
            *100 * (sizes / sizes.sum() - after / after.sum()),
        ]
    return float(np.max(np.abs(gaps)))
