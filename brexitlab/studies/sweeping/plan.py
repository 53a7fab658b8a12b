"""Which points a sweep visits, and the question that each one asks."""

import dataclasses
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, product
from typing import Any, Protocol, runtime_checkable

import numpy as np

from brexitlab._version import __version__
from brexitlab.errors import InputError, unknown
from brexitlab.model import Model
from brexitlab.scenario import Scenario
from brexitlab.studies.sweeping.identity import digest
from brexitlab.tables import Table

SHOCK_SCALE = "shock_scale"
BELIEF = "belief_"
DRAW = "draw"
MOST_POINTS = 100_000
_MOST_TRIED = 1000
# The result's own labels, which no input can share.
_TAKEN = {DRAW, "input", "quantile", "solved", "reason", "outcome", "as_of", "region", "year"}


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
        for key in over:
            if not isinstance(key, str) or key in _TAKEN:
                raise InputError(
                    f"{key!r} cannot be swept: an input needs a name that is none of "
                    f"{', '.join(sorted(_TAKEN))}. Rename the parameter."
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

    def __len__(self) -> int:
        return math.prod(self.sizes.values())

    def settings(self, position: int) -> dict[str, Any]:
        """One point's inputs. The last dimension changes fastest."""
        index = dict(
            zip(self.sizes, np.unravel_index(position, [*self.sizes.values()]), strict=True)
        )
        fixed = {key: values[index[key]] for key, values in self.grids.items()}
        return fixed | {key: values[index[DRAW]] for key, values in self.draws.items()}

    def keys(self, base: Point, keep: object) -> Iterator[str]:
        """For each point, a text that is the same whenever the same question is asked."""
        question = digest([__version__, base.model, base.scenario, base.table, keep])
        axes = [[_setting(base, key, v) for v in values] for key, values in self.grids.items()]
        if self.draws:
            rows = zip(*self.draws.values(), strict=True)
            axes.append([repr(sorted(zip(self.draws, row, strict=True))) for row in rows])
        return (digest(" ".join([question, *sorted(parts)])) for parts in product(*axes))

    def validate(self, base: Point) -> None:
        """Make every point or, if they are many, a thousand and those at the inputs' extremes."""
        shape = [*self.sizes.values()]
        tried = {*np.random.default_rng(0).permutation(len(self))[:_MOST_TRIED].tolist()}
        for axis, values in enumerate(self.grids.values()):
            step = math.prod(shape[axis + 1 :])
            numbers = all(isinstance(value, int | float) for value in values)
            ends = (np.argmin(values), np.argmax(values)) if numbers else range(len(values))
            tried |= {int(end) * step for end in ends}
        for values in self.draws.values():
            tried |= {int(np.argmin(values)), int(np.argmax(values))}
        for position in sorted(tried):
            base.changed(self.settings(position))

    def coordinates(self) -> dict[str, Any]:
        """The labels that say what each point was given."""
        inputs: dict[str, Any] = {key: _labels(values) for key, values in self.grids.items()}
        for key, drawn in self.draws.items():
            inputs |= {DRAW: np.arange(len(drawn)), key: (DRAW, drawn)}
        return inputs | {"input": [*self.grids, *self.draws]}


def _grid(key: str, given: Any) -> list[Any]:
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{key}: give a list of values or a distribution, not {given!r}.")
    values = [
        value.item() if isinstance(value, np.generic) else value
        for value in islice(given, MOST_POINTS + 1)
    ]
    if len(values) > MOST_POINTS:
        raise InputError(f"{key}: has more values than a sweep's limit of {MOST_POINTS:,} points.")
    distinct = {v if isinstance(v, int | float) else (str(v), digest(v)) for v in values}
    if not values or len(distinct) < len(values):
        raise InputError(f"{key}: give at least one value, and each value once.")
    return values


def _setting(base: Point, key: str, value: Any) -> str:
    if isinstance(value, int | float):
        return repr((key, value))
    # The value may name a file, and then what counts is what the model has read from it.
    with suppress(InputError):
        return digest([key, value, base.changed({key: value}).model])
    return digest([key, value])


def _labels(values: list[Any]) -> list[Any]:
    """Numbers as they are, and anything else as text, numbered where it would repeat."""
    if np.array([v if isinstance(v, int | float) else None for v in values]).dtype != object:
        return values
    labels, seen = [], Counter[str]()
    for text in map(str, values):
        seen[text] += 1
        labels.append(text if seen[text] == 1 else f"{text} ({seen[text]})")
    return labels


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
