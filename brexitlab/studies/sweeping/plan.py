"""Which points a sweep visits, and the question that each one asks."""

import dataclasses
import hashlib
import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, Protocol, runtime_checkable

import numpy as np

from brexitlab._version import __version__
from brexitlab.errors import InputError, unknown
from brexitlab.model import Model
from brexitlab.scenario import Scenario
from brexitlab.studies.catalogue import is_built_in, recipe_of
from brexitlab.tables import Table

SHOCK_SCALE = "shock_scale"
BELIEF = "belief_"
DRAW = "draw"
MOST_POINTS = 100_000


@runtime_checkable
class Distribution(Protocol):
    """Anything with a quantile function, such as `Uniform` or a frozen SciPy distribution."""

    def ppf(self, q: Any) -> Any:
        """The values below which the shares `q` of the distribution lie."""


@dataclass(frozen=True)
class Uniform:
    """Random draws, equally likely anywhere from `low` to `high`."""

    low: float
    high: float

    def __post_init__(self) -> None:
        if not -math.inf < self.low < self.high < math.inf:
            raise InputError(f"Draws need finite bounds, low first, not {self.low} to {self.high}.")

    def ppf(self, q: Any) -> Any:
        """The values below which the shares `q` of the draws lie."""
        return self.low + (self.high - self.low) * np.asarray(q)


@dataclass(frozen=True)
class Point:
    """One model and one scenario. The table is for the bridge to `firms`."""

    model: Model
    scenario: Scenario
    table: Table | None

    @property
    def key(self) -> str:
        """The same text whenever the same question is asked."""
        model = recipe_of(self.model) if is_built_in(self.model) else repr(self.model)
        question = [__version__, model, self.scenario.to_toml(), self.table and self.table.checksum]
        return hashlib.sha256(json.dumps(question).encode()).hexdigest()

    def changed(self, settings: Mapping[str, Any]) -> "Point":
        """The point with some parameters, beliefs and the shock's size set."""
        scenario, parameters, beliefs = self.scenario, {}, {}
        for key, value in settings.items():
            if key == SHOCK_SCALE:
                scenario = scenario.scaled(_number(key, value))
            elif key.startswith(BELIEF):
                beliefs[key.removeprefix(BELIEF)] = _number(key, value)
            else:
                parameters[key] = value
        scenario = scenario.with_beliefs(beliefs) if beliefs else scenario
        return Point(_with_parameters(self.model, parameters), scenario, self.table)


@dataclass(frozen=True)
class Plan:
    """The full product of the grids and, if there are any, the draws."""

    grids: dict[str, list[Any]]
    draws: dict[str, list[float]]

    @classmethod
    def of(cls, over: Mapping[str, Any], draws: int, seed: int) -> "Plan":
        """Sort a sweep's inputs into grids and distributions, and draw from the latter."""
        if not isinstance(over, Mapping) or not over:
            raise InputError(
                "Nothing to sweep. Give values by name, as in {'shock_scale': [1, 2]}."
            )
        random = {key: given for key, given in over.items() if isinstance(given, Distribution)}
        grids = {key: _grid(key, given) for key, given in over.items() if key not in random}
        if random and (draws < 2 or seed < 0):
            raise InputError(f"Give 2 draws or more and a seed of 0 or more, not {draws}, {seed}.")
        size = math.prod(map(len, grids.values())) * (draws if random else 1)
        if size > MOST_POINTS:
            raise InputError(f"The sweep has {size:,} points, and the limit is {MOST_POINTS:,}.")
        if not random:
            return cls(grids, {})
        from scipy.stats import qmc

        # A Latin hypercube covers each input's range evenly, even with few draws.
        shares = qmc.LatinHypercube(len(random), rng=seed).random(draws).T
        drawn = zip(random.items(), shares, strict=True)
        return cls(grids, {key: law.ppf(column).tolist() for (key, law), column in drawn})

    @property
    def sizes(self) -> dict[str, int]:
        """The sweep's new dimensions."""
        sizes = {key: len(values) for key, values in self.grids.items()}
        return sizes | ({DRAW: len(next(iter(self.draws.values())))} if self.draws else {})

    def settings(self) -> list[dict[str, Any]]:
        """Each point's inputs, the last dimension changing fastest."""
        drawn = list(zip(*self.draws.values(), strict=True)) or [()]
        keys = [*self.grids, *self.draws]
        return [
            dict(zip(keys, (*fixed, *random), strict=True))
            for *fixed, random in product(*self.grids.values(), drawn)
        ]


def _grid(key: str, given: Any) -> list[Any]:
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{key}: give a list of values or a distribution, not {given!r}.")
    values = [value.item() if isinstance(value, np.generic) else value for value in given]
    if not values or len({repr(value) for value in values}) < len(values):
        raise InputError(f"{key}: give at least one value, and each value once.")
    return values


def _number(key: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise InputError(f"{key}: should be a finite number, not {value!r}.")
    return float(value)


def _with_parameters(model: Any, parameters: Mapping[str, Any]) -> Model:
    if not parameters:
        changed = model
    elif hasattr(model, "replace"):
        changed = model.replace(**parameters)
    elif dataclasses.is_dataclass(model) and not isinstance(model, type):
        fields = [field.name for field in dataclasses.fields(model)]
        if strangers := [key for key in parameters if key not in fields]:
            raise unknown("parameter", strangers[0], fields)
        changed = dataclasses.replace(model, **parameters)
    else:
        raise InputError(
            f"The parameters of {model.name} cannot be swept: make it a dataclass, or give it a "
            "`replace(**changes)` method."
        )
    result: Model = changed
    return result
