"""Trade-weighted barriers between home, partner and the rest of the world."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.scenario import Scenario
from brexitlab.tables import Table
from brexitlab.tables.regions import REST_OF_WORLD
from brexitlab.trade_costs import siameh
from brexitlab.trade_costs.costs import TradeCosts
from brexitlab.trade_costs.flows import Flows, add_tariffs, by_user, purchases_in
from brexitlab.trade_costs.places import runnable
from brexitlab.trade_costs.schedule import Schedule

# Added to every weight, so that where there is no trade at all the average is the plain mean.
_LEAST_WEIGHT = 1e-150


@dataclass(frozen=True, eq=False)
class AverageCosts:
    """Each state's changes from the table, as fractions.

    Arrays are `[importer, exporter]`, or `[importer, exporter, sector, use]` with the sectors goods
    and services and the uses intermediate and final. A region's sales to itself have zero.

    Attributes:
        regions: Home, partner and ROW. The last is left out if the table has no other region.
        iceberg: The rise of the iceberg cost factor.
        tariff: The rise of the gross tariff, which is the rate itself if the table contains none.
        notes: What was averaged or ignored.
    """

    regions: tuple[str, ...]
    iceberg: Mapping[str, Floats]
    tariff: Mapping[str, Floats]
    notes: tuple[str, ...]


def average_costs(scenario: Scenario, table: Table, *, by_sector: bool = False) -> AverageCosts:
    """The barriers of each state that `table` can show, weighted by its flows before tariffs."""
    scenario, left_out = runnable(scenario, table)
    schedule = Schedule(scenario, table)
    home = table.regions_in(scenario.home)
    partner = [region for region in table.regions_in(scenario.partner) if region not in home]
    groups = {scenario.home: home, scenario.partner: tuple(partner)}
    if rest := tuple(region for region in table.regions if region not in (*home, *partner)):
        groups["OTHER" if REST_OF_WORLD in groups else REST_OF_WORLD] = rest
    averager = _Averager(table, schedule.table_tariff, groups.values(), by_sector)
    averages = {costs: averager(costs) for costs in dict.fromkeys(schedule.costs.values())}
    return AverageCosts(
        regions=tuple(groups),
        iceberg={state: averages[costs][0] for state, costs in schedule.costs.items()},
        tariff={state: averages[costs][1] for state, costs in schedule.costs.items()},
        notes=tuple(dict.fromkeys((*left_out, *schedule.notes, *averager.notes))),
    )


def _membership(labels: tuple[str, ...], groups: Iterable[Iterable[str]]) -> Floats:
    return np.array([np.isin(labels, list(members)) for members in groups], dtype=float)


class _Averager:
    """Sums over blocks of flows, and notes on whatever the blocks hide."""

    def __init__(
        self, table: Table, tariff: Floats, groups: Iterable[Iterable[str]], by_sector: bool
    ) -> None:
        self.notes: list[str] = []
        self._by_sector = by_sector
        self._regions = _membership(table.regions, groups)
        kinds = ("goods", "services") if by_sector else ("*",)
        self._sectors = _membership(table.sectors, map(table.sectors_in, kinds))
        self._uses = by_user(np.eye(2), len(table.sectors))
        if not by_sector:
            self._uses = self._uses.sum(axis=0, keepdims=True)
        spending = purchases_in(table)
        np.maximum(spending, 0, out=spending)
        self._totals = self._blocks((spending + _LEAST_WEIGHT) @ self._uses.T)
        add_tariffs(spending, tariff)
        self._flows = Flows(
            table.regions,
            table.sectors,
            spending,
            tariff,
            siameh.default_elasticities(table),
            siameh.published()["ntb_share"],
        )
        if tariff.any():
            self.notes.append("Only changes from the table's tariffs are used, not their levels.")

    def __call__(self, costs: TradeCosts) -> Floats:
        """The mean rise of the iceberg cost and of the tariff."""
        flows, sectors = self._flows, len(self._flows.sectors)
        sums = np.zeros((2, *flows.tariff.shape[:3], len(self._uses)))
        squares = np.zeros_like(sums)
        for cells in costs.changed_flows(flows):
            old_tariff = by_user(flows.tariff[cells], sectors)
            tariff_rise = (by_user(costs.tariff[cells], sectors) - old_tariff) / (1 + old_tariff)
            rises = np.array([costs.iceberg_change(flows, cells) - 1, tariff_rise])
            weight = flows.spending[cells] / (1 + old_tariff) + _LEAST_WEIGHT
            for kind, rise in enumerate(rises):
                sums[kind][cells] = (weight * rise) @ self._uses.T
                squares[kind][cells] = (weight * rise**2) @ self._uses.T
        means, mean_squares = (ratio(self._blocks(part), self._totals) for part in (sums, squares))
        between = 1 - np.eye(len(self._regions))[..., None, None]
        self._describe(costs, (mean_squares - means**2) * between, mean_squares * (1 - between))
        means *= between
        return means if self._by_sector else means[..., 0, 0]

    def _blocks(self, values: Floats) -> Floats:
        """From `[..., importer, sector, exporter, use]` to groups in the order of the result."""
        groups = self._regions, self._sectors, self._regions
        return np.asarray(np.einsum("...jriu,aj,sr,bi->...absu", values, *groups, optimize=True))

    def _describe(self, costs: TradeCosts, variance: Floats, within: Floats) -> None:
        if costs.ntb_scale.any():
            self.notes.append(
                "Scaled non-tariff barriers start from the iceberg costs that the table implies at "
                "Siameh's elasticities."
            )
        if variance.max() > 1e-13:
            detail = "goods and services by use" if self._by_sector else "one rate"
            self.notes.append(
                f"Barriers that differ among flows are averaged into {detail} for each pair of "
                "regions, with the table's trade as weights."
            )
        if within.any():
            self.notes.append("Barriers inside the partner or the rest of the world are ignored.")
