"""Siameh's (2022) model: one static equilibrium of the world for each state of a scenario."""

import logging
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np
import xarray as xr

from brexitlab._files import PathLike
from brexitlab.gvc.economics.calibration import calibrate
from brexitlab.gvc.economics.equations import Economy, policy_under, purchases
from brexitlab.gvc.parameters import GVCParameters
from brexitlab.gvc.reporting import variables
from brexitlab.gvc.reporting.history import Household, aggregates, common_variables, partner_trade
from brexitlab.gvc.solver.static import Equilibrium, solve_equilibrium
from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.results import build_result, variable
from brexitlab.scenario import Scenario, load_scenario
from brexitlab.tables import Table, read_table
from brexitlab.trade_costs import runnable
from brexitlab.trade_costs.costs import TradeCosts
from brexitlab.trade_costs.flows import Cells
from brexitlab.trade_costs.schedule import Schedule

logger = logging.getLogger(__name__)

_WORTH_REPORTING = 2000  # lines of a table from which a solve takes long enough to show progress
_DEFICIT_NOTES = {
    "ras": [],
    "fixed": ["Trade deficits stay as in the table, as shares of the world's wage bill."],
    "zero": ["The baseline is the model's equilibrium without the table's trade deficits."],
}


class _Question(NamedTuple):
    """A scenario, put to a calibrated economy."""

    scenario: Scenario
    table: Table  # repaired, and balanced if that was asked for
    economy: Economy
    costs: dict[str, TradeCosts]
    deficit: Floats
    notes: list[str]

    def equilibria(self) -> dict[str, Equilibrium]:
        """Each state's equilibrium. States with the same barriers are solved once."""
        solved: dict[TradeCosts, Equilibrium] = {}
        for state, costs in self.costs.items():
            if costs not in solved:
                if self.economy.output.size >= _WORTH_REPORTING:
                    logger.info("Solving gvc: %s", state)
                solved[costs] = solve_equilibrium(self.economy, costs, self.deficit, state=state)
        return {state: solved[costs] for state, costs in self.costs.items()}


class GVC(GVCParameters):
    """The Armington world input-output model, for any regions and sectors.

    `GVC(table, armington_elasticity=5).solve(scenario)` gives the common dataset for each of the
    table's regions, with wages, prices, output, value added, trade and tariff revenue beside it.
    See `GVCParameters` for the keywords.
    """

    name: ClassVar[str] = "gvc"

    if TYPE_CHECKING:  # a type checker would otherwise allow keywords only

        def __init__(self, table: Any = None, **parameters: Any) -> None: ...

    def solve(self, scenario: Scenario | PathLike) -> xr.Dataset:
        """Percentage changes from the equilibrium of the scenario's start state."""
        scenario, source = load_scenario(scenario), read_table(self.table)
        if scenario.has_wedges and not scenario.has_barriers:
            return build_result(
                self.name,
                scenario,
                regions=source.regions,
                parameters=self.parameters,
                table=source,
                notes=["This scenario has firms' sales wedges only, which gvc cannot read."],
            )
        question = self._pose(scenario)
        economy, calendar = question.economy, question.scenario.calendar()
        equilibria = list(question.equilibria().values())
        levels = variables.Levels.by_state(economy, equilibria)
        money = variables.money_of(source)
        own = variables.findings(economy, levels, calendar, money=money)
        costs = list(question.costs.values())
        own |= variables.stored_solution(economy, levels, costs, question.deficit, money=money)
        household = Household(self.discount_factor, self.risk_aversion)
        common = common_variables(calendar, aggregates(own, np.eye(len(source.regions))), household)
        return build_result(
            self.name,
            question.scenario,
            common | partner_trade(own, question.scenario, source.regions),
            calendar=calendar,
            regions=source.regions,
            own=own,
            coords={
                "state": list(calendar.states),
                "sector_name": ("sector", list(source.sector_names)),
                **_flow_labels(source),
            },
            parameters=self.parameters,
            table=source,
            notes=question.notes,
            solver_error=max(equilibrium.error for equilibrium in equilibria),
        )

    def tables(self, scenario: Scenario | PathLike) -> dict[str, Table]:
        """The world input-output table in each state, before tariffs and at current prices."""
        question = self._pose(scenario)
        tables: dict[TradeCosts, Table] = {}
        for state, equilibrium in question.equilibria().items():
            costs = question.costs[state]
            if costs not in tables:
                policy = policy_under(question.economy, costs, question.deficit)
                flows = purchases(question.economy, policy, equilibrium.allocation)
                tables[costs] = _as_table(flows, question.table).replace(notes=question.notes)
        return {
            state: tables[costs].replace(name=f"{question.table.name}, {state}")
            for state, costs in question.costs.items()
        }

    def iceberg_costs(self, scenario: Scenario | PathLike) -> xr.DataArray:
        """The cost factor that each flow implies, given the tariffs of the scenario's start.

        The last `user` is final demand. A flow that is zero implies no finite cost, and is NaN.
        """
        economy = self._pose(scenario).economy
        costs = np.full(economy.spending.shape, np.nan)
        for importer, bought in enumerate(economy.spending > 0):
            cells = Cells(importer, *np.nonzero(bought.any(axis=2)))
            costs[cells] = np.where(bought[cells[1:]], economy.implied_iceberg(cells), np.nan)
        dims = ("importer", "sector", "exporter", "user")
        coords = _flow_labels(economy) | {"user": [*economy.sectors, "final demand"]}
        return xr.DataArray(variable(costs, dims, "Iceberg cost factor", "1"), coords)

    def _pose(self, scenario: Scenario | PathLike) -> _Question:
        scenario, source = load_scenario(scenario), read_table(self.table)
        ignored = ["Firms' sales wedges are ignored."] if scenario.has_wedges else []
        scenario, left_out = runnable(scenario, source)
        schedule = Schedule(scenario, source, self.assumptions)
        table = source.balance() if self.deficits == "ras" else source.repair()
        economy, assumed = calibrate(table, schedule.table_tariff, self)
        deficit = economy.deficit if self.deficits == "fixed" else np.zeros_like(economy.deficit)
        notes = [
            *left_out,
            *table.notes,
            *_DEFICIT_NOTES[self.deficits],
            *assumed,
            *schedule.notes,
            *ignored,
        ]
        return _Question(
            scenario, table, economy, schedule.costs, deficit, list(dict.fromkeys(notes))
        )


def _flow_labels(world: Table | Economy) -> dict[str, list[str]]:
    regions = list(world.regions)
    return {"exporter": regions, "importer": regions, "sector": list(world.sectors)}


def _as_table(flows: Floats, like: Table) -> Table:
    """Flows by user as a table, each final flow shared among the categories as in `like`."""
    lines = len(like.output)
    by_seller = flows.transpose(2, 1, 0, 3)
    shares = like.final.reshape(lines, len(like.regions), -1).copy()
    shares[..., 0] += like.final_by_region == 0
    shares = ratio(shares, shares.sum(axis=2, keepdims=True))
    final = by_seller[..., -1].reshape(lines, -1, 1) * shares
    return like.replace(
        intermediate=by_seller[..., :-1].reshape(lines, lines), final=final.reshape(lines, -1)
    )
