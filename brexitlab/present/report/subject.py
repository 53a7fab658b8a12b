"""The comparison that a report is about, and the way back to the runs behind it."""

import json
from functools import cached_property
from typing import Any

import xarray as xr

from brexitlab.errors import BrexitlabError, InputError
from brexitlab.model import Model
from brexitlab.present.plots.reading import labels
from brexitlab.results import COMMON_VARIABLES, scenario_of
from brexitlab.studies.catalogue import make_model, rebuild
from brexitlab.studies.checking import check
from brexitlab.studies.comparison import Solver
from brexitlab.tables import Table


class Subject:
    """A comparison, read for its home region."""

    def __init__(self, comparison: xr.Dataset, table: Table | None) -> None:
        self.comparison = comparison
        self.scenario = scenario_of(comparison)
        dims = {"model", *(dim for common in COMMON_VARIABLES.values() for dim in common.dims)}
        whole = all(comparison.sizes.get(dim) for dim in dims)
        if not whole or self.scenario.home not in labels(comparison, "region"):
            raise InputError(
                "A report needs the comparison as it was returned, not a selection from it. For "
                "fewer outcomes or models, give `compare` a `scenario.only(...)` or fewer models."
            )
        self.table = table
        self.tables = () if table is None else (table,)
        self.home = comparison.sel(region=self.scenario.home)
        self.models = labels(comparison, "model")
        self.outcomes = labels(comparison, "outcome")
        recorded = json.loads(comparison.attrs.get("recipe", "{}"))
        self.recipes: dict[str, dict[str, Any]] = {m: recorded.get(m, {}) for m in self.models}
        self._solved: dict[str, xr.Dataset] = {}

    def kind(self, label: str) -> str | None:
        """Which built-in model a label stands for; None for a user's own."""
        return self.recipes[label].get("model")

    def reporting(self, variable: str) -> list[str]:
        """The models that give this variable for home."""
        return labels(self.home[variable].dropna("model", how="all"), "model")

    def model(self, label: str) -> Model:
        """A built-in model as it was compared."""
        return rebuild(self.recipes[label], self.tables)

    def bridge(self, label: str) -> Model | None:
        """The `gvc` that turned barriers into a firm model's wedges, if one did."""
        recipe = self.recipes[label].get("bridge")
        return None if recipe is None else rebuild(recipe, self.tables)

    def solved(self, label: str) -> xr.Dataset:
        """A built-in model's own result, of which the comparison kept only the common part."""
        if label not in self._solved:
            solver = Solver(self.scenario, self.bridge(label) or make_model("gvc"))
            self._solved[label] = solver.solve(self.model(label))
        return self._solved[label]

    @cached_property
    def verdict(self) -> xr.Dataset | BrexitlabError:
        """The comparison's checks, or what kept them from being run."""
        try:
            return check(self.comparison, table=self.table)
        except BrexitlabError as error:
            return error

    @property
    def alarm(self) -> str:
        """What the reader must know before the answer, if the numbers are not proved."""
        if isinstance(self.verdict, BrexitlabError):
            return "The numbers on this page could not be checked. The reason is under Checks."
        if not self.verdict["passed"].all():
            return "Do not rely on the numbers on this page: they fail some of their checks."
        return ""
