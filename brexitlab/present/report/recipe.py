"""How to make the report again: a command where one will do, or else a few lines of Python."""

import json
import re
import shlex
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

from brexitlab.errors import InputError
from brexitlab.present.compared import TRADE_MODELS
from brexitlab.present.report.blocks import Block, Code, Folded, Points
from brexitlab.present.report.subject import Subject
from brexitlab.present.wording import listed
from brexitlab.results.common import reported_regions
from brexitlab.scenario import Scenario, built_in_scenarios, load_scenario
from brexitlab.studies.catalogue import MODEL_NAMES, model_class
from brexitlab.tables import read_table
from brexitlab.tables.named import is_name

_SCENARIO_FILE = "scenario.toml"
_REPORT_FILE = "report.html"


def how_to_make_it_again(subject: Subject) -> Iterator[Block]:
    """What to type, and the files that it needs."""
    scenario = subject.scenario
    name = scenario.name if is_built_in(scenario) else _SCENARIO_FILE
    files = _table_files(subject)
    save = f", save the scenario below as {name}" * (name == _SCENARIO_FILE)
    version = subject.dataset.attrs.get("brexitlab_version")
    yield f"Install brexitlab {version}{save}, and run:"
    yield Code(_command(subject, name, files) or _script(subject, name, files))
    needs = [
        f"{file} is the input-output table with the checksum {checksum}."
        + " brexitlab downloads it." * is_name(file)
        for checksum, file in files.items()
    ]
    if own := [label for label in subject.models if not subject.kind(label)]:
        needs.append(f"In place of the dots, give the model behind {listed(own)}.")
    if needs:
        yield Points(needs)
    yield Folded("The scenario’s file", [Code(scenario.to_toml())])


def is_built_in(scenario: Scenario) -> bool:
    """Whether a scenario is one of ours, unchanged."""
    known = scenario.name in built_in_scenarios()
    return known and load_scenario(scenario.name).to_toml() == scenario.to_toml()


def _table_files(subject: Subject) -> dict[str, str]:
    """A file name for each table but the built-in one, by checksum. Folders stay private."""
    records = [recipe["table"] for recipe in subject.readers_of_tables() if "table" in recipe]
    files: dict[str, str] = {}
    for record in records:
        if record["checksum"] not in (read_table().checksum, *files):
            name = PurePath(record.get("source") or "table.csv").name
            files[record["checksum"]] = f"{len(files) + 1}-" * (name in files.values()) + name
    return files


def _file_of(recipe: Mapping[str, Any], files: Mapping[str, str]) -> str | None:
    """The table that a model read, itself or through its bridge."""
    return files.get(recipe.get("bridge", recipe).get("table", {}).get("checksum"))


def changed_parameters(recipe: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters that differ from their variant's, or all if those alone would not do."""
    kind, given = model_class(recipe["model"]), recipe["parameters"]
    variant = {key: given[key] for key in ("variant",) if key in given}
    usual, default = kind(**variant).parameters, kind().parameters
    changed = {key: value for key, value in variant.items() if value != default[key]}
    changed |= {key: value for key, value in given.items() if value != usual.get(key)}
    try:
        return changed if kind(**changed).parameters == given else dict(given)
    except InputError:
        return dict(given)


def _regions(subject: Subject) -> list[str]:
    """The countries that were asked for beside home, the partner and the rest of the world."""
    return [name for name in subject.regions if name not in reported_regions(subject.scenario)]


def _settings(subject: Subject, recipe: Mapping[str, Any]) -> dict[str, Any]:
    """A model's changed parameters, less the regions that `compare` gives it."""
    changed = changed_parameters(recipe)
    if changed.get("regions") == _regions(subject):
        del changed["regions"]
    return changed


def _can_be_typed(value: Any) -> bool:
    if isinstance(value, list):
        return all(map(_can_be_typed, value))
    return isinstance(value, int | float) or (
        isinstance(value, str) and bool(re.fullmatch(r"[\w.]+", value))
    )


def _command(subject: Subject, scenario: str, files: Mapping[str, str]) -> str | None:
    """The command line compares the three models, on one table."""
    recipes = subject.recipes
    if not list(recipes) == list(map(subject.kind, recipes)) == list(MODEL_NAMES):
        return None
    tables = {_file_of(recipes[name], files) for name in TRADE_MODELS}
    settings = [
        (f"{name}.{key}", value)
        for name, recipe in recipes.items()
        for key, value in _settings(subject, recipe).items()
    ]
    if len(tables) > 1 or not all(_can_be_typed(value) for _, value in settings):
        return None
    options = [word for table in tables if table for word in ("--table", table)]
    if regions := _regions(subject):
        options += ["--regions", ",".join(regions)]
    for key, value in settings:
        options += ["--set", f"{key}={value if isinstance(value, str) else json.dumps(value)}"]
    return shlex.join(["brexitlab", "compare", scenario, *options, "--report", _REPORT_FILE])


def _script(subject: Subject, scenario: str, files: Mapping[str, str]) -> str:
    recipes = subject.recipes
    kinds = sorted({kind for kind in map(subject.kind, recipes) if kind})
    # Without a gvc among the models, the firms' bridge takes its table from `compare`.
    bridged = [_file_of(recipe, files) for recipe in recipes.values() if "bridge" in recipe]
    alone = bridged and bridged[0] and kinds == ["firms"]
    table = f", table={bridged[0]!r}" if alone else ""
    regions = f", regions={_regions(subject)!r}" if _regions(subject) else ""
    return "\n".join(
        [
            "import brexitlab as bl",
            *(f"from brexitlab.{kind} import {model_class(kind).__name__}" for kind in kinds),
            "",
            "models = {",
            *(
                f"    {label!r}: {_constructor(recipe, files)},"
                for label, recipe in recipes.items()
            ),
            "}",
            f"comparison = bl.compare({scenario!r}, models{table}{regions})",
            f"bl.report(comparison, {_REPORT_FILE!r})",
        ]
    )


def _constructor(recipe: Mapping[str, Any], files: Mapping[str, str]) -> str:
    if not recipe.get("model"):
        return "..."
    arguments = [f"{key}={value!r}" for key, value in changed_parameters(recipe).items()]
    if "table" in recipe and (file := _file_of(recipe, files)):
        arguments.insert(0, f"bl.read_table({file!r})")
    return f"{model_class(recipe['model']).__name__}({', '.join(arguments)})"
