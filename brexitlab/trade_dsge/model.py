"""Steinberg's model as a user meets it."""

from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np
import xarray as xr

from brexitlab._files import PathLike, whole_file
from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.results import COMMON_VARIABLES, build_result
from brexitlab.scenario import Scenario, load_scenario
from brexitlab.scenario.tree import Cut, Tree, build_tree, find_cut
from brexitlab.tables import Table, read_table
from brexitlab.trade_costs import average_costs, runnable
from brexitlab.trade_dsge.economics.calibration import Calibration, calibrate
from brexitlab.trade_dsge.economics.coarse_table import read_accounts
from brexitlab.trade_dsge.economics.structure import SECTORS, USES
from brexitlab.trade_dsge.parameters import Geography, TradeDSGEParameters
from brexitlab.trade_dsge.reporting import stored, variables
from brexitlab.trade_dsge.reporting.regions import group_variables
from brexitlab.trade_dsge.reporting.welfare import welfare_measures
from brexitlab.trade_dsge.solver.experiments import Solution, run_experiments
from brexitlab.trade_dsge.solver.limits import require_few_regions

_PAPERS_HOME = "GBR"
_MONEY = ("annual_consumption", "population")
_UNSETTLED = 5e-4  # the gap in consumption between the horizon and the long run that earns a note


class Problem(NamedTuple):
    """A scenario at the model's own detail, ready to be solved."""

    table: Table
    scenario: Scenario
    calibration: Calibration
    costs: dict[str, Floats]
    tree: Tree
    notes: list[str]


class TradeDSGE(TradeDSGEParameters):
    """Steinberg (2017): a few regions, capital, bonds, and firms that pay to start exporting.

    The equilibrium is solved exactly on the scenario's tree of histories. The parameters are listed
    in `TradeDSGEParameters`.
    """

    name: ClassVar[str] = "trade_dsge"

    if TYPE_CHECKING:  # a type checker would otherwise allow keywords only

        def __init__(self, table: Table | None = None, **parameters: Any) -> None: ...

    def solve(self, scenario: Scenario) -> xr.Dataset:
        """The common dataset, with trade, exporters, foresight paths and the calibration."""
        return self._answer(load_scenario(scenario), in_full=True)

    def _long_run(self, scenario: Scenario) -> xr.Dataset:
        """The common long-run variables alone, which need no foresight paths."""
        return self._answer(load_scenario(scenario), in_full=False)

    def _answer(self, scenario: Scenario, *, in_full: bool) -> xr.Dataset:
        if scenario.has_wedges and not scenario.has_barriers:
            note = "The scenario has firms' sales wedges only, which a trade model cannot read."
            named = self.regions and _geography(self, scenario, read_table(self.table)).whole
            return build_result(
                self.name, scenario, regions=list(named), parameters=self.parameters, notes=[note]
            )
        table, scenario, calibration, costs, tree, notes = prepare(self, scenario)
        calendar = scenario.calendar()
        solution = run_experiments(self, calibration, calendar, tree, costs, foresight=in_full)
        years = max(self.horizon + 1, len(calendar.years))
        own = variables.paths(solution, calibration, years)
        common = {name: own.pop(name).values for name in COMMON_VARIABLES if name in own}
        regions, whole = list(calibration.accounts.regions), calibration.accounts.geography.whole
        coords = dict.fromkeys(("exporter", "importer", "counterpart"), regions)
        coords |= {"use": list(USES)} | ({"sector": list(SECTORS)} if self.sectors == 2 else {})
        if in_full:
            welfare = welfare_measures(solution, calibration, np.eye(len(regions)))
            common |= welfare
            if scenario.home == _PAPERS_HOME or all(map(self.is_changed, _MONEY)):
                own |= variables.in_pounds(welfare, self)
            own |= stored.calibrated(calibration) | stored.stored_solution(
                solution, calibration, costs
            )
        else:
            common = {name: values for name, values in common.items() if name.endswith("_long_run")}
            common["welfare_long_run"] = common["consumption_long_run"]
            own = stored.calibrated(calibration)
        if len(whole) > 3:
            own |= group_variables(solution, calibration, years, among=common)
            coords["group"] = list(whole)
        return build_result(
            self.name,
            scenario,
            common,
            calendar=calendar,
            regions=regions,
            years=range(calendar.first, calendar.first + years),
            own=own,
            coords=coords,
            parameters=self.parameters,
            table=table,
            notes=[*notes, *_path_notes(solution)],
            solver_error=solution.error,
        )

    def to_dynare(self, scenario: Scenario | PathLike, path: PathLike | None = None) -> str:
        """A Dynare file that solves a scenario with one history, written to `path` if one is given.

        `scenario.foreseen(outcome)` makes such a scenario from any other.
        """
        from brexitlab.trade_dsge.symbolic.dynare import check_file_name, mod_file

        scenario = load_scenario(scenario)
        if path is not None:
            check_file_name(path)
        if scenario.has_wedges and not scenario.has_barriers:
            raise InputError(f"{scenario.name} has no trade barriers for trade_dsge to read.")
        problem = prepare(self, scenario)
        text = mod_file(self, problem.scenario, problem.calibration, problem.tree, problem.costs)
        if path is not None:
            with whole_file(path) as scratch:
                scratch.write_text(text, encoding="ascii")
        return text


def prepare(p: TradeDSGEParameters, scenario: Scenario) -> Problem:
    """Calibrate to the table, average the barriers and build the tree."""
    table = read_table(p.table)
    scenario, dropped = runnable(scenario, table)
    calendar, geography = scenario.calendar(), _geography(p, scenario, table)
    require_few_regions(p, geography)
    cut = find_cut(calendar, p.horizon, p.discount_factor)
    settling = p.horizon // 2
    # A baseline that is itself a path compares fairly only with histories that end when it does.
    horizon = max(p.horizon, cut.period + settling) if p.has_run_in else p.horizon
    tree = build_tree(calendar, horizon, cut.period, settling)
    averages = average_costs(
        scenario, table, p.assumptions, by_sector=p.sectors == 2, apart=p.regions
    )
    accounts = read_accounts(
        table, geography, averages.table_tariff, sectors=p.sectors, balanced=not p.has_run_in
    )
    calibration = calibrate(p, accounts)
    costs = {
        name: np.array([by_state[state] for state in calendar.states])
        for name, by_state in [("iceberg", averages.iceberg), ("tariff", averages.tariff)]
    }
    if p.sectors == 2 and (costs["tariff"] + costs["iceberg"] / (1 + accounts.tariff)).min() <= -1:
        raise InputError(
            f"{scenario.name}: the two-sector model adds tariffs to iceberg costs, and together "
            "they reach -100%, which leaves no price. Make the cuts smaller."
        )
    notes = [*dropped, *accounts.notes, *averages.notes, *calibration.notes]
    return Problem(table, scenario, calibration, costs, tree, notes + _notes(p, scenario, cut))


def _geography(p: TradeDSGEParameters, scenario: Scenario, table: Table) -> Geography:
    at_home = table.regions_in(scenario.home)
    if set(table.regions_in(scenario.partner)) <= set(at_home):
        raise InputError(
            f"the partner {scenario.partner!r} has no region in the table apart from "
            f"{scenario.home!r}."
        )
    return Geography.of(scenario, table.regions, p.regions)


def _notes(p: TradeDSGEParameters, scenario: Scenario, cut: Cut) -> list[str]:
    notes = []
    if cut.probability:
        notes.append(
            f"The tree stops branching in {scenario.calendar().label(cut.period)}, when the "
            f"probability that policy could still change is {cut.probability:.1e}."
        )
    if p.has_run_in:
        notes.append(
            f"As in the published tables, capital bears a wedge and the baseline is a path that "
            f"starts {p.run_in_years} years before the announcement, with unbalanced trade."
        )
    elif p.accounting == "published":
        notes.append("As in the published tables, the balance of payments counts icebergs twice.")
    if p.sectors == 2 and scenario.events:
        notes.append(
            "As in the author's two-sector runs, the expected effect of uncertainty takes "
            "histories whose barriers never change as they are, not as if foreseen."
        )
    if scenario.has_wedges:
        notes.append("The scenario's sales wedges are ignored: a trade model reads its barriers.")
    if scenario.home != _PAPERS_HOME:
        extra = ", foreign assets and investment shares" if p.has_run_in else ""
        notes.append(
            f"Shares come from the table, but preferences, elasticities, exporter targets{extra} "
            "are those chosen for the UK unless you set them."
        )
    if p.regions:
        notes.append(
            "Regions that are solved apart have their own shares from the table, but the "
            "preferences, elasticities and exporter targets of their group unless you set them."
        )
    if p.idle:
        notes.append(f"In this variant these parameters play no part: {', '.join(p.idle)}.")
    return notes


def _path_notes(solution: Solution) -> list[str]:
    C, notes = solution.variables["consumption"], []
    last = C[solution.realised[:, -1]] / C[solution.baseline[-1]]
    gap = np.abs(last / (C[solution.long_run] / C[solution.baseline_long_run]) - 1).max()
    if gap >= _UNSETTLED:
        notes.append(
            f"At the horizon consumption is still {gap:.2%} from its long run: raise `horizon`."
        )
    if solution.variables["capital_formation"].min() < 0:
        notes.append("With no cost of adjusting capital, investment is negative in some years.")
    return notes
