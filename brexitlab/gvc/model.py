"""Siameh's (2022) model: an equilibrium of the world for each state, or each year with capital."""

from threading import Thread
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import xarray as xr

from brexitlab._files import PathLike
from brexitlab.gvc.economics.calibration import calibrate
from brexitlab.gvc.economics.capital import Savers
from brexitlab.gvc.economics.equations import Economy, policy_under, purchases
from brexitlab.gvc.parameters import GVCParameters
from brexitlab.gvc.reporting import paths, remarks, variables
from brexitlab.gvc.reporting.history import Household, aggregates, common_variables, partner_trade
from brexitlab.gvc.reporting.new_tables import as_table
from brexitlab.gvc.reporting.sources import Solved, sources_of_welfare
from brexitlab.gvc.solver.forest import Forest, plant
from brexitlab.gvc.solver.question import LARGE, Question
from brexitlab.results import build_result, variable
from brexitlab.scenario import Scenario, load_scenario
from brexitlab.scenario.tree import Cut
from brexitlab.tables import Table, read_table
from brexitlab.tables._common import listed
from brexitlab.trade_costs import runnable
from brexitlab.trade_costs.costs import TradeCosts
from brexitlab.trade_costs.flows import Cells
from brexitlab.trade_costs.schedule import Schedule


class GVC(GVCParameters):
    """The Armington world input-output model, for any regions and sectors.

    `GVC(table, armington_elasticity=5).solve(scenario)` gives the common dataset for each of the
    table's regions, with wages, prices, output, value added, trade and tariff revenue beside it.
    `variant="capital"` adds investment, and with it time. See `GVCParameters` for the keywords.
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
        # A request that is too large is refused before anything is done with the table.
        planted = None
        if self.variant == "capital":
            calendar = runnable(scenario, source)[0].calendar()
            planted = plant(calendar, self, len(source.regions), len(source.sectors))
        if source.output.size >= LARGE:  # hashing it can use a second core meanwhile
            Thread(target=lambda: source.checksum).start()
        # With the table as read in place of the balanced one, that copy of the flows is freed.
        return self._answer(self._pose(scenario)._replace(table=source), planted)

    def _answer(self, question: Question, planted: tuple[Forest, Cut] | None) -> xr.Dataset:
        scenario, source, economy = question.scenario, question.table, question.economy
        calendar = scenario.calendar()
        equilibria = question.equilibria()
        levels = variables.Levels.by_state(economy, list(equilibria.values()))
        money = variables.money_of(source)
        own = variables.findings(economy, levels, calendar, money=money)
        costs = list(question.costs.values())
        own |= variables.stored_solution(economy, levels, costs, question.deficit, money=money)
        household = Household(self.discount_factor, self.risk_aversion)
        alone, notes = np.eye(len(source.regions)), question.notes
        error = max(equilibrium.error for equilibrium in equilibria.values())
        if planted is None:
            common = common_variables(calendar, aggregates(own, alone), household)
        else:
            forest, cut = planted
            savers = Savers.of(economy, self)
            solved = question.paths(savers, forest, equilibria)
            own |= paths.findings(economy, savers, levels, solved, forest, calendar, money=money)
            common = paths.common_variables(own, forest, calendar, alone, household)
            notes = [*remarks.on_capital(self, scenario, source, cut, common), *notes]
            error = max(error, solved.error)
        states = {name: Solved(question.costs[name], at) for name, at in equilibria.items()}
        invested = own["baseline_investment"].to_numpy() if planted else 0
        own |= sources_of_welfare(
            economy,
            states[scenario.start],
            [states[outcome] for outcome in calendar.outcomes],
            levels.income[calendar.start] - invested,
            common["welfare_long_run"],
        )
        return build_result(
            self.name,
            scenario,
            common | partner_trade(own, scenario, source.regions),
            calendar=calendar,
            regions=source.regions,
            years=range(calendar.first, calendar.first + common["gdp"].shape[-1]),
            own={name: values for name, values in own.items() if name not in common},
            coords={
                "state": list(calendar.states),
                "sector_name": ("sector", list(source.sector_names)),
                **_flow_labels(source),
            },
            parameters=self.parameters,
            table=source,
            notes=notes,
            solver_error=error,
        )

    def tables(self, scenario: Scenario | PathLike) -> dict[str, Table]:
        """The world input-output table of each state's long run, before tariffs, at its prices."""
        question = self._pose(scenario)
        tables: dict[TradeCosts, Table] = {}
        for state, equilibrium in question.equilibria().items():
            costs = question.costs[state]
            if costs not in tables:
                policy = policy_under(question.economy, costs, question.deficit)
                flows = purchases(question.economy, policy, equilibrium.allocation)
                tables[costs] = as_table(flows, question.table).replace(notes=question.notes)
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

    def _pose(self, scenario: Scenario | PathLike) -> Question:
        scenario, source = load_scenario(scenario), read_table(self.table)
        ignored = ["Firms' sales wedges are ignored."] if scenario.has_wedges else []
        if self.idle:
            ignored.append(f'Only with variant="capital" is there a use for {listed(self.idle)}.')
        scenario, left_out = runnable(scenario, source)
        schedule = Schedule(scenario, source, self.assumptions)
        table = source.balance() if self.deficits == "ras" else source.repair()
        economy, assumed = calibrate(table, schedule.table_tariff, self)
        deficit = economy.deficit if self.deficits == "fixed" else np.zeros_like(economy.deficit)
        notes = [
            *left_out,
            *table.notes,
            *(
                remarks.on_balancing(source, table, scenario)
                if self.deficits == "ras"
                else [remarks.ON_DEFICITS[self.deficits]]
            ),
            *assumed,
            *schedule.notes,
            *ignored,
        ]
        return Question(
            scenario, table, economy, schedule.costs, deficit, list(dict.fromkeys(notes))
        )


def _flow_labels(world: Table | Economy) -> dict[str, list[str]]:
    regions = list(world.regions)
    return {"exporter": regions, "importer": regions, "sector": list(world.sectors)}
