r"""The uniform barriers that stand for detailed ones in a model with few regions and sectors.

Take a block of flows with spending $w$, cost changes $k$ and trade elasticities $e$. At given
prices its new spending is $n = w k^{-e}$. The uniform change $K$ costs buyers as much, so it solves
$\sum w K^{-e}/e = \sum n/e$; with one elasticity $K$ is the CES price index. The uniform gross
tariff $\sum n / \sum (n / \text{gross tariff})$ raises the same revenue, and the iceberg cost is
the rest. A mean would let a prohibitive tariff on a few flows raise revenue on all.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from brexitlab.errors import ConvergenceError
from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Scenario
from brexitlab.tables import Table
from brexitlab.trade_costs.costs import TradeCosts
from brexitlab.trade_costs.flows import Flows, add_tariffs, by_user, purchases_in
from brexitlab.trade_costs.groups import region_groups
from brexitlab.trade_costs.parameters import Assumptions
from brexitlab.trade_costs.places import runnable
from brexitlab.trade_costs.schedule import Schedule

# Added to every flow, so that where there is no trade at all the flows count alike.
_LEAST_WEIGHT = 1e-150
_MOST_STEPS = 100


@dataclass(frozen=True, eq=False)
class AverageCosts:
    """Each state's changes from the table, as fractions.

    Arrays are `[importer, exporter]`, or `[importer, exporter, sector, use]` with the sectors goods
    and services and the uses intermediate and final. A region's sales to itself have zero.

    Attributes:
        members: The table's regions in each of these, as `region_groups` gives them.
        iceberg: The rise of the iceberg cost factor.
        tariff: The rise of the gross tariff, which is the rate itself if the table contains none.
        table_tariff: The rate that the table contains: its revenue over the flows before tariffs.
        exact: Whether every barrier was uniform already, and none fell inside a region.
        notes: What was averaged or ignored.
    """

    members: Mapping[str, tuple[str, ...]]
    iceberg: Mapping[str, Floats]
    tariff: Mapping[str, Floats]
    table_tariff: Floats
    exact: bool
    notes: tuple[str, ...]

    @property
    def regions(self) -> tuple[str, ...]:
        """Home, the partner, the rest of the world and those solved apart."""
        return tuple(self.members)


def average_costs(
    scenario: Scenario,
    table: Table,
    assumptions: Assumptions | None = None,
    *,
    by_sector: bool = False,
    apart: Sequence[str] = (),
) -> AverageCosts:
    """The uniform barriers of each state that `table` can show."""
    assumptions = assumptions or Assumptions()
    scenario, left_out = runnable(scenario, table)
    schedule = Schedule(scenario, table, assumptions)
    for side in (scenario.home, scenario.partner):
        table.regions_in(side)  # refuses one that is absent
    members = region_groups(scenario, table.regions, apart)
    blocks = _Blocks(table, schedule, assumptions.ntb_share, members, by_sector)
    uniform = {costs: blocks.uniform(costs) for costs in dict.fromkeys(schedule.costs.values())}
    return AverageCosts(
        members=members,
        iceberg={state: uniform[costs][0] for state, costs in schedule.costs.items()},
        tariff={state: uniform[costs][1] for state, costs in schedule.costs.items()},
        table_tariff=uniform[schedule.costs[scenario.start]][2],
        exact=not blocks.notes,
        notes=tuple(dict.fromkeys((*left_out, *schedule.notes, *blocks.notes))),
    )


def equivalent_barrier(
    spending: Floats, elasticity: Floats, iceberg: Floats, old_tariff: Floats, tariff: Floats
) -> tuple[float, float, float]:
    """A block's rise of the iceberg cost and of the gross tariff, and its rate in the table."""
    log_spending = np.log(spending)
    log_demand = log_spending - elasticity * np.log((1 + iceberg) * (1 + tariff) / (1 + old_tariff))
    before, after = (
        _log_sum(logs) - _log_sum(logs - np.log1p(rate))
        for logs, rate in [(log_spending, old_tariff), (log_demand, tariff)]
    )
    # Newton's method on a convex function, which is a straight line if the elasticities are alike.
    wanted, log_cost = _log_sum(log_demand - np.log(elasticity)), 0.0
    for _ in range(_MOST_STEPS):
        terms = log_spending - np.log(elasticity) - elasticity * log_cost
        gap = _log_sum(terms) - wanted
        log_cost += gap / np.average(elasticity, weights=np.exp(terms - terms.max()))
        if abs(gap) < 1e-10:
            rises = np.expm1([log_cost - (after - before), after - before, before])
            return rises[0], rises[1], rises[2]
    raise ConvergenceError("No uniform barrier was found that stands for the detailed ones.")


def _log_sum(logs: Floats) -> float:
    return float(logs.max() + np.log(np.exp(logs - logs.max()).sum()))


class _Blocks:
    """A table's flows in the blocks of a coarse model, and notes on whatever the blocks hide."""

    def __init__(
        self,
        table: Table,
        schedule: Schedule,
        ntb_share: float,
        members: Mapping[str, tuple[str, ...]],
        by_sector: bool,
    ) -> None:
        self.notes: list[str] = []
        self._table, self._schedule, self._ntb_share = table, schedule, ntb_share
        self._regions = [list(map(table.regions.index, some)) for some in members.values()]
        kinds = ("goods", "services") if by_sector else ("*",)
        self._sectors = [list(map(table.sectors.index, table.sectors_in(kind))) for kind in kinds]
        self._uses = [[0], [1]] if by_sector else [[0, 1]]
        self._by_user = np.maximum(purchases_in(table), 0) + _LEAST_WEIGHT
        by_use = self._by_user @ by_user(np.eye(2), len(table.sectors)).T
        self._spending = by_use * (1 + schedule.table_tariff)

    def uniform(self, costs: TradeCosts) -> Floats:
        """What `equivalent_barrier` gives, for each block."""
        old_tariff, iceberg = self._schedule.table_tariff, self._iceberg(costs)
        elasticity = np.broadcast_to(self._schedule.elasticity[:, None, None] - 1, iceberg.shape)
        axes = self._regions, self._regions, self._sectors, self._uses
        found = np.zeros((3, *map(len, axes)))
        for place in product(*(range(len(axis)) for axis in axes)):
            importers, exporters, sectors, uses = map(list.__getitem__, axes, place)
            cell = found[:, place[0], place[1], place[2], place[3]]
            flows = np.ix_(importers, sectors, exporters, uses)
            ξ, τ0, τ = block = [rates[flows] for rates in (iceberg, old_tariff, costs.tariff)]
            if importers is exporters or not sectors:
                if ξ.any() or (τ != τ0).any():
                    self.notes.append(
                        "Barriers inside the partner or the rest of the world are ignored."
                    )
            elif not any(map(np.ptp, block)):
                cell[:] = ξ.max(), (τ.max() - τ0.max()) / (1 + τ0.max()), τ0.max()
            else:
                cell[:] = equivalent_barrier(self._spending[flows], elasticity[flows], *block)
                self.notes.append(
                    "Barriers that differ among flows are replaced by uniform ones with the same "
                    "effect on buyers' prices and on tariff revenue."
                )
        # Where nothing changes, rounding must not pass for a shock.
        found[:2][abs(found[:2]) < 1e-13] = 0
        return found if len(self._sectors) > 1 else found[..., 0, 0]

    def _iceberg(self, costs: TradeCosts) -> Floats:
        """The rise of the iceberg cost by use. A scaled barrier differs among a use's buyers."""
        if not costs.ntb_scale.any():
            return costs.ntb
        table, schedule = self._table, self._schedule
        spending = purchases_in(table.balance())  # which is where `gvc` reads barriers off
        add_tariffs(spending, schedule.table_tariff)
        flows = Flows(
            table.regions,
            table.sectors,
            spending,
            schedule.table_tariff,
            schedule.elasticity,
            self._ntb_share,
        )
        iceberg, uses = costs.ntb.copy(), by_user(np.eye(2), len(table.sectors)).T
        scaled_only = TradeCosts(np.zeros_like(iceberg), costs.ntb_scale, schedule.table_tariff)
        for cells in scaled_only.changed_flows(flows):
            power, weight = 1 - flows.elasticity[cells.sector, None], self._by_user[cells]
            demand = weight * scaled_only.iceberg_change(flows, cells) ** power
            index = (demand @ uses / (weight @ uses)) ** (1 / power)
            iceberg[cells] = (1 + iceberg[cells]) * index - 1
        return iceberg
