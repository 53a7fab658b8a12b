"""The built-in models by name, and the way back from a result to the model that made it."""

import json
from collections.abc import Iterator, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

import xarray as xr

from brexitlab.errors import InputError, unknown
from brexitlab.model import Model
from brexitlab.tables import Table, named, read_table

_CLASSES = {"gvc": "GVC", "trade_dsge": "TradeDSGE", "firms": "Firms"}
MODEL_NAMES = tuple(_CLASSES)

# A table with no more rows than this travels inside the results that it made.
_MOST_ROWS_CARRIED = 60


def model_class(name: str) -> Any:
    """The class of a built-in model."""
    if name not in _CLASSES:
        raise unknown("model", name, _CLASSES)
    return getattr(import_module(f"brexitlab.{name}"), _CLASSES[name])


def is_built_in(model: Model) -> bool:
    """Whether `model` is one of the three, rather than a user's own."""
    return model.name in _CLASSES and type(model) is model_class(model.name)


def make_model(name: str, table: Table | None = None, /, **parameters: Any) -> Model:
    """A built-in model. `firms` reads no table: only its bridge does."""
    kind = model_class(name)
    if table is not None and "table" in kind.model_fields:
        parameters["table"] = table
    model: Model = kind(**parameters)
    return model


def models_with(settings: Mapping[str, Any]) -> list[Model]:
    """The three models. `MODEL.KEY` sets a parameter of one, and `KEY` of all that have it."""
    given: dict[str, dict[str, Any]] = {name: {} for name in MODEL_NAMES}
    for setting in sorted(settings, key=lambda setting: "." in setting):
        (name, _, key), value = setting.rpartition("."), settings[setting]
        if name and name not in given:
            raise unknown("model", name, given, where=f"--set {setting}")
        for taker in [name] if name else _models_that_have(key, value):
            given[taker][key] = value
    models = []
    for name, parameters in given.items():
        try:
            models.append(make_model(name, **parameters))
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return models


def _models_that_have(key: str, value: Any) -> list[str]:
    kinds = {name: model_class(name) for name in MODEL_NAMES}
    kind, wanted = ("variant", str(value)) if key == "variant" else ("parameter", key)
    choices = {
        name: k.variants() if key == "variant" else k.model_fields for name, k in kinds.items()
    }
    if takers := [name for name in kinds if wanted in choices[name]]:
        return takers
    raise unknown(kind, wanted, dict.fromkeys(c for some in choices.values() for c in some))


def as_model(model: Model | str, table: Table | None = None) -> Model:
    """A model given by name or as an object, on `table` if it has none of its own."""
    if isinstance(model, str):
        return make_model(model, table)
    if isinstance(model, type) or not isinstance(model, Model):
        raise InputError(
            f"{model!r} is not a model. Give an object with a `name` and a `solve(scenario)` "
            f"method, such as GVC(), or one of the names {', '.join(MODEL_NAMES)}."
        )
    if table is not None and is_built_in(model) and getattr(model, "table", table) is None:
        return make_model(model.name, table, **getattr(model, "parameters"))  # noqa: B009
    return model


def recipe_of(model: Model) -> dict[str, Any]:
    """Plain values from which `rebuild` makes a built-in model again."""
    if not is_built_in(model):
        return {"model": None, "own": type(model).__qualname__}
    table: Table | None = getattr(model, "table", None)
    recipe = {"model": model.name, "parameters": getattr(model, "parameters")}  # noqa: B009
    if table is not None:
        small = len(table.output) <= _MOST_ROWS_CARRIED
        recipe["table"] = {
            "name": table.name,
            "checksum": table.checksum,
            "year": table.year,
            "source": table.source,
            "content": table.to_dict() if small else None,
        }
    return recipe


def recipe_in(result: xr.Dataset) -> dict[str, Any]:
    """The recipe of the one model behind a result."""
    if "recipe" in result.attrs:
        return dict(json.loads(result.attrs["recipe"]))
    name = result.attrs.get("model")
    recipe = {
        "model": name if name in _CLASSES else None,
        "parameters": json.loads(result.attrs.get("parameters", "{}")),
    }
    if checksum := result.attrs.get("table_checksum"):
        recipe["table"] = {"name": result.attrs.get("table"), "checksum": checksum}
    return recipe


def rebuild(recipe: Mapping[str, Any], tables: tuple[Table, ...] = ()) -> Model:
    """The model of a recipe. Its table is one of `tables`, or found again by its checksum."""
    table = find_table(recipe["table"], tables) if "table" in recipe else None
    return make_model(recipe["model"], table, **recipe["parameters"])


def find_table(record: Mapping[str, Any], tables: tuple[Table, ...]) -> Table:
    """The table that a recipe records: among `tables`, in the recipe, or where it was read."""
    for table in _candidates(record, tables):
        if table.checksum == record["checksum"]:
            return table.replace(year=record["year"]) if "year" in record else table
    source = record.get("source") or ""
    fetch = f" Or get it with `brexitlab data {source}`." if named.is_name(source) else ""
    raise InputError(
        f"This result was made from the table {record['name']!r}, which is not at hand or has "
        f"changed since. Pass that table with `table=` (on the command line, --table).{fetch}"
    )


def _candidates(record: Mapping[str, Any], tables: tuple[Table, ...]) -> Iterator[Table]:
    yield from tables
    if record.get("content"):
        yield Table.from_dict(record["content"])
    yield read_table()
    if (source := record.get("source")) and (Path(source).exists() or named.is_here(source)):
        yield read_table(source)
