"""What readers call the models, scenarios, states, sectors and causes that datasets label."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import xarray as xr

from brexitlab.errors import InputError
from brexitlab.present.wording import capitalised, listed, percent, quoted, with_label
from brexitlab.results.stored_table import table_labels
from brexitlab.scenario import Scenario, parse_scenario


class ModelName(NamedTuple):
    """A model's name over a column or in a legend, and in a sentence."""

    title: str
    in_prose: str


_MODELS = {
    "gvc": ModelName("Value chains", "the value-chain model"),
    "trade_dsge": ModelName("Dynamic trade", "the dynamic trade model"),
    "firms": ModelName("Firms", "the firm model"),
}
_WITH_CAPITAL = ModelName("Value chains with capital", "the value-chain model with capital")
_CAUSES = {
    "model": "rest of the model",
    "expected_bad_news": "bad news that is expected",
    "output_not_welfare": "output, not welfare",
    "scenario": "the shock and the beliefs",
}


def labels(data: xr.Dataset | xr.DataArray, dim: str) -> list[str]:
    """The labels of a dimension, or the one label that a selection left of it."""
    if dim not in data.coords:
        raise InputError(f"The dataset has lost its {dim!r} labels. Select without `drop=True`.")
    return [str(label) for label in data[dim].values.flat]


def recipes_in(dataset: xr.Dataset) -> dict[str, dict[str, Any]]:
    """What a dataset records of each of its models, by label. A user's own has no `model`."""
    recorded = json.loads(dataset.attrs.get("recipe", "{}"))
    if "model" in dataset.coords:
        return {label: recorded.get(label, {}) for label in labels(dataset, "model")}
    name = str(dataset.attrs.get("model", "model"))
    parameters = json.loads(dataset.attrs.get("parameters", "{}"))
    return {
        name: recorded or {"model": name if name in _MODELS else None, "parameters": parameters}
    }


def model_names(dataset: xr.Dataset) -> dict[str, ModelName]:
    """Each model's name by its label. A label that a user chose is its own name."""
    names: dict[str, ModelName] = {}
    for label, recipe in recipes_in(dataset).items():
        kind = re.sub(r" \(\d+\)$", "", label)  # a model that comes again is numbered
        if kind not in _MODELS or recipe.get("model", kind) != kind:
            names[label] = ModelName(label, f"the model {quoted(label)}")
            continue
        name = _WITH_CAPITAL if has_capital(recipe) else _MODELS[kind]
        repeat = label.removeprefix(kind) if name in names.values() else ""
        names[label] = ModelName(name.title + repeat, name.in_prose + repeat)
    return names


def has_capital(recipe: Mapping[str, Any]) -> bool:
    """Whether a recipe is that of `gvc` with capital."""
    variant = recipe.get("parameters", {}).get("variant")
    return (recipe.get("model"), variant) == ("gvc", "capital")


def in_prose(dataset: xr.Dataset, models: Iterable[str] | None = None) -> str:
    """Some of a dataset's models, or all, as a sentence names them."""
    names = model_names(dataset)
    return listed([names[label].in_prose for label in (names if models is None else models)])


_parsed = lru_cache(maxsize=8)(parse_scenario)


def scenario_in(dataset: xr.Dataset) -> Scenario | None:
    """The scenario that a dataset answers. In an explanation, that of its first run."""
    runs = json.loads(dataset.attrs.get("runs", "[{}]"))
    text = dataset.attrs.get("scenario") or runs[0].get("scenario")
    return None if text in (None, "None") else _parsed(str(text), "the result's scenario")


def scenario_title(scenario: Scenario) -> str:
    """A scenario in words, with the name by which commands know it."""
    return with_label(scenario.title or scenario.name, scenario.name)


def state_title(scenario: Scenario | None, state: str) -> str:
    """A state in words. Two that share a title are told apart by their labels."""
    states = scenario.all_states if scenario else {}
    title = states[state].title.strip() if state in states else ""
    shared = Counter(known.title.strip() for known in states.values())[title] > 1
    return with_label(title, state) if title and shared else title or state


def outcome_titles(dataset: xr.Dataset) -> dict[str, str]:
    """Each outcome in words, with its probability where there is any doubt."""
    scenario = scenario_in(dataset)
    titles = {name: state_title(scenario, name) for name in labels(dataset, "outcome")}
    if "probability" in dataset:
        chances = dataset["probability"]
        chances = chances.max([dim for dim in chances.dims if dim != "outcome"])
        for name, chance in zip(titles, chances.values.flat, strict=True):
            if chance < 1 - 1e-9:
                titles[name] += f" ({percent(chance)})"
    return titles


def vantage_titles(dataset: xr.Dataset) -> dict[str, str]:
    """Each point of view, `as_of`, in words."""
    scenario = scenario_in(dataset)
    return {s: f"seen from {quoted(state_title(scenario, s))}" for s in labels(dataset, "as_of")}


def sector_titles(dataset: xr.Dataset) -> dict[str, str]:
    """Each sector in words, where the table gave it any."""
    sectors, table = labels(dataset, "sector"), table_labels(dataset)
    if "sector_name" in dataset.coords:
        return dict(zip(sectors, labels(dataset, "sector_name"), strict=True))
    known = dict(zip(table.get("sectors", ()), table.get("sector_names") or (), strict=False))
    return {sector: known.get(sector, sector) for sector in sectors}


def cause_title(factor: object) -> str:
    """A factor of an explanation in words."""
    return _CAUSES.get(str(factor), str(factor).replace("_", " ").replace("+", " and "))


def step_title(step: str, position: int) -> str:
    """A step of a ladder, which keeps all those before it."""
    return f"+ {step}" if position else f"{capitalised(step)} alone"
