"""The comparison that a report is about, and the way back to the runs behind it."""

import json
from contextlib import suppress
from functools import cached_property
from typing import Any

import xarray as xr

from brexitlab.errors import BrexitlabError, InputError
from brexitlab.present.compared import TRADE_MODELS, Compared
from brexitlab.present.study_tables import sorted_conditions
from brexitlab.results.common import stamp
from brexitlab.scenario import Scenario
from brexitlab.studies.catalogue import rebuild
from brexitlab.studies.checking import check
from brexitlab.tables import Table


class Subject(Compared):
    """A whole comparison, with the tables behind it and its checks."""

    def __init__(self, comparison: xr.Dataset, table: Table | None) -> None:
        super().__init__(comparison)
        if not self.is_whole:
            raise InputError(
                "A report needs the comparison as it was returned, not a selection from it. For "
                "fewer outcomes or models, give `compare` a `scenario.only(...)` or fewer models."
            )
        self._given = table

    @cached_property
    def tables(self) -> tuple[Table, ...]:
        """The tables behind the models, each found once: a large one takes a while to read."""
        found = [] if self._given is None else [self._given]
        for recipe in self.readers_of_tables():
            # A table that is gone is reported by each part of the page that needs it.
            with suppress(InputError):
                table = getattr(rebuild(recipe, tuple(found)), "table", None)
                if table is not None and table not in found:
                    found.append(table)
        return tuple(found)

    def readers_of_tables(self) -> list[dict[str, Any]]:
        """The recipes of the trade models, and of those that bridged barriers to firms."""
        recipes = (recipe.get("bridge", recipe) for recipe in self.recipes.values())
        return [recipe for recipe in recipes if recipe.get("model") in TRADE_MODELS]

    def run(self, label: str, scenario: Scenario) -> xr.Dataset:
        """A built-in model's run as `explain` takes it: a result that holds only its recipe."""
        recipe, question = dict(self.recipes[label]), {"scenario": scenario.to_toml()}
        if "bridge" in recipe:
            recipe["bridge"] = recipe["bridge"] | question
        return xr.Dataset(attrs={**stamp("result"), **question, "recipe": json.dumps(recipe)})

    @cached_property
    def verdict(self) -> xr.Dataset | BrexitlabError:
        """The comparison's checks, or what kept them from being run."""
        try:
            return check(self.dataset, table=next(iter(self.tables), None))
        except BrexitlabError as error:
            return error

    @property
    def alarm(self) -> str:
        """What the reader must know before the answer, if the numbers are not proved."""
        if isinstance(self.verdict, BrexitlabError):
            return "The numbers on this page could not be checked. The reason is under Checks."
        failed, unchecked = sorted_conditions(self.verdict)
        if failed:
            return "Do not rely on the numbers on this page: they fail some of their checks."
        return "Some numbers on this page could not be checked: see Checks." if unchecked else ""
