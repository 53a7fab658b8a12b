"""Trade costs derived a second time, for `check`: flow by flow, and apart from `schedule`.

Only the meaning of names is shared with it: which regions, sectors and rates a word stands for.
"""

from collections.abc import Mapping
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from brexitlab.numerics.arrays import Floats, Mask
from brexitlab.scenario import Barrier, Scenario
from brexitlab.scenario.states import as_tuple
from brexitlab.tables import Table
from brexitlab.trade_costs import siameh
from brexitlab.trade_costs.elasticities import elasticities_on
from brexitlab.trade_costs.own_rates import place_rates
from brexitlab.trade_costs.parameters import Assumptions
from brexitlab.trade_costs.places import Places, places_in


class Derived(NamedTuple):
    """Fractions as `[importer, sector, exporter, use]`, by state, and sigma by sector."""

    elasticity: Floats
    table_tariff: Floats
    tariff: dict[str, Floats]
    ntb: dict[str, Floats]
    ntb_scale: dict[str, Floats]


def costs_again(scenario: Scenario, table: Table, assumptions: Assumptions) -> Derived:
    """Each flow takes each rate from the last barrier that covers it and gives one."""
    sigma, size = elasticities_on(table, assumptions)[0], len(table.regions)
    abroad = np.ones((size, len(sigma), size, 2)) * ~np.eye(size, dtype=bool)[:, None, :, None]
    own = place_rates(assumptions.tariffs, scenario, table)[0] if assumptions.tariffs else {}

    def fraction(barrier: Barrier, key: str) -> Floats | float | None:
        value: float | str | None = getattr(barrier, key)
        if key == "ntb_pct" and barrier.trade_effect_pct is not None:
            return (1 + barrier.trade_effect_pct / 100) ** (1 / (1 - sigma[:, None, None])) - 1
        if isinstance(value, str):
            usual, given = siameh.tariff_rates(table, value)[:, None, None], own.get(value, np.nan)
            return np.where(np.isnan(given), usual, given)
        return None if value is None else value / 100

    def rates(state: str, key: str, otherwise: Floats | float = 0.0) -> Floats:
        found, places = np.full(abroad.shape, np.nan), places_in(scenario, table, state)
        for barrier in reversed(scenario.barriers_in(state)):
            if (value := fraction(barrier, key)) is not None:
                found = np.where(np.isnan(found) & _covers(barrier, places, table), value, found)
        return np.asarray(abroad * np.where(np.isnan(found), otherwise, found))

    levels = rates(scenario.start, "tariff_level_pct", np.nan_to_num(own.get("applied", 0.0)))

    def tariff(state: str) -> Floats:
        level = rates(state, "tariff_level_pct", levels)
        return level + level * rates(state, "tariff_scale_pct") + rates(state, "tariff_pct")

    shown = scenario.state_in_table(table.year)
    in_table = 1 + rates(shown, "ntb_pct") if shown else 1
    return Derived(
        elasticity=sigma,
        table_tariff=tariff(shown) if shown else levels,
        tariff={state: tariff(state) for state in scenario.states},
        ntb={state: (1 + rates(state, "ntb_pct")) / in_table - 1 for state in scenario.states},
        ntb_scale={state: rates(state, "ntb_scale_pct") for state in scenario.states},
    )


def _covers(barrier: Barrier, places: Places, table: Table) -> Mask:
    buys, sells = (
        np.isin(np.arange(len(table.regions)), places.find_all(as_tuple(names))[0])
        for names in (barrier.importer, barrier.exporter)
    )
    routes = np.outer(buys, sells)
    routes |= routes.T & barrier.both_ways
    sectors = [sector for name in as_tuple(barrier.sector) for sector in table.sectors_in(name)]
    uses = np.array([barrier.use != "final", barrier.use != "intermediate"])
    return np.asarray(
        routes[:, None, :, None] & np.isin(table.sectors, sectors)[:, None, None] & uses
    )


def uniform_costs_again(
    scenario: Scenario,
    table: Table,
    assumptions: Assumptions,
    members: Mapping[str, tuple[str, ...]],
    *,
    by_sector: bool = False,
) -> tuple[Floats, Floats, Floats]:
    """`iceberg` and `tariff` by state, and `table_tariff`, as `AverageCosts` means them."""
    costs = costs_again(scenario, table, assumptions)
    groups = [np.isin(table.regions, some) for some in members.values()]
    kinds = ("goods", "services") if by_sector else ("*",)
    products = [np.isin(table.sectors, table.sectors_in(kind)) for kind in kinds]
    uses = np.eye(2, dtype=bool) if by_sector else np.ones((1, 2), dtype=bool)
    found = np.zeros((3, len(scenario.states), len(groups), len(groups), len(products), len(uses)))
    bought = [np.maximum(_bought(table, buyer), 0) + 1e-150 for buyer in range(len(table.regions))]
    before_tariffs = np.array([_by_use(flows) for flows in bought])
    e = np.broadcast_to(costs.elasticity[:, None, None] - 1, before_tariffs.shape)
    first: dict[tuple[Barrier, ...], int] = {}
    for at, state in enumerate(scenario.states):
        if (twin := first.setdefault(scenario.barriers_in(state), at)) != at:
            found[:, at] = found[:, twin]
            continue
        gross, old_gross = 1 + costs.tariff[state], 1 + costs.table_tariff
        iceberg = (1 + costs.ntb[state]) * _scaled(table, costs, state, assumptions, bought)
        log_cost = np.log(iceberg * gross / old_gross)
        for (i, j), (s, sectors), (u, use) in product(
            permutations(range(len(groups)), 2), enumerate(products), enumerate(uses)
        ):
            if not sectors.any():
                continue
            block = np.ix_(groups[i], sectors, groups[j], use)
            w, k, ε = before_tariffs[block] * old_gross[block], log_cost[block], e[block]
            low, high, wanted = k.min(), k.max(), _log_total(-ε * k, w / ε)
            surplus = (w / ε).sum(axis=(0, 2, 3))
            while high - low > 1e-13:
                middle = (low + high) / 2
                too_low = _log_total(-ε[0, :, 0, 0] * middle, surplus) > wanted
                low, high = (middle, high) if too_low else (low, middle)
            old = w.sum() / before_tariffs[block].sum()
            new = np.exp(_log_total(-ε * k, w) - _log_total(-ε * k, w / gross[block]))
            found[:, at, i, j, s, u] = np.exp(low) * old / new - 1, new / old - 1, old - 1
    found = found if by_sector else found[..., 0, 0]
    return found[0], found[1], found[2, 0]


def _log_total(logs: Floats, weights: Floats) -> float:
    """The logarithm of a weighted sum, whose terms may be too small to hold."""
    return float(logs.max() + np.log(np.sum(weights * np.exp(logs - logs.max()))))


def _bought(table: Table, buyer: int) -> Floats:
    """One region's purchases, `[sector, exporter, user]`, with final demand last."""
    size = len(table.sectors)
    inputs = table.intermediate[:, buyer * size : (buyer + 1) * size]
    flows = np.column_stack([inputs, table.final_by_region[:, buyer]])
    return flows.reshape(len(table.regions), size, size + 1).swapaxes(0, 1)


def _by_use(by_user: Floats) -> Floats:
    return np.stack([by_user[..., :-1].sum(axis=-1), by_user[..., -1]], axis=-1)


def _scaled(
    table: Table, costs: Derived, state: str, assumptions: Assumptions, bought: list[Floats]
) -> Floats:
    """What `ntb_scale_pct` does to each use's price index, from Siameh's implied costs."""
    index, rise = np.ones(costs.table_tariff.shape), costs.ntb_scale[state]
    if not rise.any():
        return index
    balanced, e = table.balance(), costs.elasticity[:, None, None] - 1
    users = [0] * len(table.sectors) + [1]
    for buyer, weight in enumerate(bought):
        gross = 1 + costs.table_tariff[buyer][..., users]
        paid = _bought(balanced, buyer) * gross
        with np.errstate(all="ignore"):
            kept = np.minimum((paid / paid[:, [buyer]]) ** (1 / e) * gross, 1)
        melts = np.where((paid > 0) & (paid[:, [buyer]] > 0), 1 - kept, 0)
        change = 1 + melts * assumptions.ntb_share * rise[buyer][..., users]
        index[buyer] = (_by_use(weight * change**-e) / _by_use(weight)) ** (-1 / e)
    return index
