"""A comparison, or one model's result, read for its home region."""

from functools import cached_property

import xarray as xr

from brexitlab.present import names
from brexitlab.present.wording import quoted
from brexitlab.results import COMMON_VARIABLES, scenario_of

TRADE_MODELS = ("gvc", "trade_dsge")


class Compared:
    """Models side by side. A selection without home is read for its first region."""

    def __init__(self, dataset: xr.Dataset) -> None:
        self.scenario = scenario_of(dataset)
        self.recipes = names.recipes_in(dataset)
        self.names = names.model_names(dataset)
        self.dataset = dataset
        self.models = list(self.recipes)
        self.outcomes = names.labels(dataset, "outcome") if "outcome" in dataset.coords else []
        self.regions = names.labels(dataset, "region") if "region" in dataset.coords else []
        at_home = self.scenario.home in self.regions or not self.regions
        self.region = self.scenario.home if at_home else self.regions[0]
        home = dataset.sel(region=self.region) if "region" in dataset.dims else dataset
        if "model" not in home.dims:
            home = home[[name for name in COMMON_VARIABLES if name in home]]
            home = home.expand_dims(model=self.models)
        self.home = home

    @property
    def is_whole(self) -> bool:
        """Whether this is a comparison as it was returned, and not a slice of one."""
        dims = {"model", *(dim for common in COMMON_VARIABLES.values() for dim in common.dims)}
        return all(map(self.dataset.sizes.get, dims)) and self.scenario.home in self.regions

    def kind(self, label: str) -> str | None:
        """Which built-in model a label stands for; None for a user's own."""
        return self.recipes[label].get("model")

    def is_bridged(self, label: str) -> bool:
        """Whether a model was handed another's answer, and so is no witness of its own."""
        return "bridge" in self.recipes[label]

    def has_fixed_wage(self, label: str) -> bool:
        """Whether a model's hours of work move, because its wage does not."""
        return bool(self.recipes[label].get("parameters", {}).get("labour_market") == "fixed_wage")

    def reporting(self, variable: str) -> list[str]:
        """The models that give this variable for home."""
        if variable not in self.home:
            return []
        return names.labels(self.home[variable].dropna("model", how="all"), "model")

    def witnesses(self, variable: str) -> list[str]:
        """Those of them that answer for themselves; or, if there are none, all."""
        models = self.reporting(variable)
        return [label for label in models if not self.is_bridged(label)] or models

    def evidence(self, variable: str) -> xr.DataArray:
        """The witnesses' values for home."""
        return self.home[variable].sel(model=self.witnesses(variable))

    def named(self, models: list[str]) -> str:
        """Models as a sentence names them."""
        return names.in_prose(self.dataset, models)

    def state(self, label: str) -> str:
        """A state as a sentence names it."""
        return quoted(names.state_title(self.scenario, label))

    @cached_property
    def moving(self) -> list[str]:
        """The outcomes that bring a shock; or, if none does, all."""
        return list(filter(self.is_shocked, self.outcomes)) or self.outcomes

    def is_shocked(self, state: str) -> bool:
        """Whether a state's barriers or wedge are other than those at the start."""
        scenario, start = self.scenario, self.scenario.start
        return state in scenario.states and (
            scenario.barriers_in(state) != scenario.barriers_in(start)
            or scenario.states[state].wedge != scenario.states[start].wedge
        )

    @cached_property
    def is_uncertain(self) -> bool:
        """Whether anything is in doubt at the announcement."""
        calendar = self.scenario.calendar(4)
        if calendar.separate:
            return False
        roots = calendar.initial.nonzero()[0]
        return len(roots) > 1 or calendar.is_open(int(roots[0]), 0)
