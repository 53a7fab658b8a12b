"""Runs, and the laboratory that solves each of them once."""

import json
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, cast

import xarray as xr

from brexitlab.errors import InputError
from brexitlab.firms import Firms
from brexitlab.gvc import GVC
from brexitlab.model import Model, Parameters
from brexitlab.results import COMMON_VARIABLES, scenario_of
from brexitlab.results.common import SOLUTION
from brexitlab.scenario import Scenario, parse_scenario
from brexitlab.studies.catalogue import rebuild, recipe_in
from brexitlab.studies.explaining.shapley import Leg
from brexitlab.studies.one_shock import resolver_among
from brexitlab.studies.side_by_side import attributed_notes, for_region
from brexitlab.studies.solving import Solver, identity_of
from brexitlab.tables import Table


@dataclass(frozen=True)
class Run:
    """All that it takes to make a number. `bridge` is the `gvc` that `firms` may need."""

    model: Model
    scenario: Scenario
    bridge: Model
    variable: str = field(default="gdp_long_run", compare=False)

    @classmethod
    def behind(cls, result: xr.Dataset, tables: tuple[Table, ...]) -> "Run":
        """The run that made a built-in model's result."""
        recipe = recipe_in(result) if result.attrs.get("kind") == "result" else {}
        if not recipe.get("model"):
            raise InputError(
                "Only a built-in model's own result can be made again. For any other, give the "
                "pair (model, scenario) instead."
            )
        model = rebuild(recipe, tables)
        if bridge := recipe.get("bridge"):
            return cls(model, parse_scenario(bridge["scenario"]), rebuild(bridge, tables))
        return cls(model, scenario_of(result), resolver_among([model]))

    @property
    def label(self) -> str:
        """The run in a few words."""
        return f"{self.scenario.name} in {self.model.name}"

    def with_parameters(self, **changes: Any) -> "Run":
        """The run with some of its model's parameters changed."""
        return replace(self, model=cast(Model, cast(Parameters, self.model).replace(**changes)))


@dataclass(frozen=True)
class Switch:
    """One difference between two runs: its meaning in words, and how to flip it."""

    meaning: str
    flip: Callable[[Run], Run]


class Laboratory:
    """Solves each run once, reads it for `region` (by default home), and keeps all the notes."""

    def __init__(self, region: str | None = None) -> None:
        self.region = region
        self._results: list[tuple[Run, bool, xr.Dataset]] = []

    def result(self, run: Run, *, long_run: bool = False) -> xr.Dataset:
        """A run's own result, or with `long_run` any that has the common long-run variables."""
        for known, is_whole, result in self._results:
            same = known == run and identity_of(known.model) == identity_of(run.model)
            if same and (is_whole or long_run):
                return result
        solver = Solver(run.scenario, run.bridge)
        result = solver.long_run(run.model) if long_run else solver.solve(run.model, probe=False)
        stored = [name for name in result.data_vars if str(name).startswith(SOLUTION)]
        self._results.append((run, not long_run, result.drop_vars(stored)))
        return result

    def measure(self, run: Run) -> xr.DataArray:
        """The run's variable by `outcome`."""
        variable = run.variable
        long_run = variable.endswith("_long_run")
        result = self.result(
            _steady_states_only(run) if long_run else run,
            long_run=long_run and variable in COMMON_VARIABLES,
        )
        region = self.region or run.scenario.home
        values = for_region(result, variable, region, "outcome", "as_of")
        if "as_of" in values.dims:  # as seen at the announcement
            values = (
                values.isel(as_of=[0]).rename(as_of="outcome").assign_coords(outcome=["expected"])
            )
        if values.isnull().all():
            raise InputError(
                f"{run.label} has no {variable} for {region}: there is nothing to explain."
            )
        return values

    def leg(self, run: Run, switches: Mapping[str, Switch]) -> Leg:
        """The stretch from `run` to the run with all `switches` flipped."""

        def flipped_value(flipped: Collection[str]) -> xr.DataArray:
            chosen = [switch for name, switch in switches.items() if name in flipped]
            try:
                return self.measure(reduce(lambda so_far, switch: switch.flip(so_far), chosen, run))
            except InputError as error:
                if not 0 < len(chosen) < len(switches):
                    raise
                raise InputError(
                    f"Switching {' and '.join(flipped)} alone gives a run that cannot be solved, "
                    f"so the gap cannot be split that way. {error}"
                ) from None

        return Leg({name: switch.meaning for name, switch in switches.items()}, flipped_value)

    @property
    def notes(self) -> list[str]:
        """What was approximated in any run."""
        return attributed_notes((run.model.name, found) for run, _, found in self._results)

    @property
    def runs(self) -> str:
        """Every run that was solved, as JSON: its model, parameters, table and scenario."""
        keys = ("model", "parameters", "table", "table_checksum", "scenario")
        return json.dumps([{key: str(r.attrs.get(key)) for key in keys} for *_, r in self._results])

    @property
    def solver_error(self) -> float:
        """The largest residual of any run."""
        return max(float(found.attrs.get("solver_error", 0)) for *_, found in self._results)


def _steady_states_only(run: Run) -> Run:
    """With no borrowing the long run does not depend on the way there, which takes the time."""
    scenario = run.scenario
    has_capital = isinstance(run.model, GVC) and run.model.variant == "capital"
    if not (has_capital or isinstance(run.model, Firms)) or scenario.start in scenario.outcomes:
        return run
    ends = {scenario.start, *scenario.outcomes}
    return replace(run, scenario=scenario.among(ends, events=(), resolved=None))
