"""One scenario put to one model (`run`) or to several (`compare`)."""

import json
import logging
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property

import xarray as xr

from brexitlab._files import PathLike
from brexitlab.errors import InputError, unknown
from brexitlab.firms import Firms
from brexitlab.gvc import aggregate_regions
from brexitlab.model import Model
from brexitlab.results import COMMON_VARIABLES, notes_of, scenario_of
from brexitlab.results.common import reported_regions, stamp
from brexitlab.scenario import Scenario, State, load_scenario
from brexitlab.studies.bridging import bridged_by, needs_bridge
from brexitlab.studies.catalogue import MODEL_NAMES, as_model, is_built_in, make_model, recipe_of
from brexitlab.tables import Table, read_table

Models = Iterable[Model | str] | Mapping[str, Model | str]

log = logging.getLogger(__name__)


def run(
    model: Model | str,
    scenario: Scenario | PathLike | None = None,
    *,
    table: Table | PathLike | None = None,
) -> xr.Dataset:
    """Solve one model. Unlike `model.solve`, it bridges trade barriers to wedges for `firms`.

    Args:
        model: A model, or the name of a built-in one.
        scenario: A scenario, its name or its file. By default `steinberg2017`.
        table: The table for a model that has none of its own, and for the bridge.
    """
    data = None if table is None else read_table(table)
    solver = Solver(load_scenario(scenario), make_model("gvc", data))
    return solver.solve(as_model(model, data))


def compare(
    scenario: Scenario | PathLike | None = None,
    models: Models | None = None,
    *,
    table: Table | PathLike | None = None,
) -> xr.Dataset:
    """The common variables of several models, along a `model` dimension.

    Args:
        scenario: A scenario, its name or its file. By default `steinberg2017`.
        models: Models or their names, in a list or by label. By default the three built in.
            The first `gvc` among them is also the bridge to `firms`.
        table: The table for every model that has none of its own.
    """
    question = load_scenario(scenario)
    data = None if table is None else read_table(table)
    labelled = _labelled(MODEL_NAMES if models is None else models, data)
    solver = Solver(question, _bridge_among(labelled.values(), data))
    return side_by_side({label: solver.solve(model) for label, model in labelled.items()}, question)


class Solver:
    """Solves models on one scenario, and the bridge's `gvc` only once."""

    def __init__(self, scenario: Scenario, bridge: Model) -> None:
        self.scenario = scenario
        self.bridge = bridge

    def solve(self, model: Model) -> xr.Dataset:
        """The model's own result, with the recipe that makes it again."""
        recipe = recipe_of(model)
        if model is self.bridge:
            result = self.trade
        elif isinstance(model, Firms) and needs_bridge(self.scenario):
            result = self._across_the_bridge(model)
            recipe["bridge"] = recipe_of(self.bridge) | {"scenario": self.scenario.to_toml()}
        else:
            result = _solve(model, self.scenario)
        return result.assign_attrs(recipe=json.dumps(recipe))

    @cached_property
    def trade(self) -> xr.Dataset:
        """The result of the bridge's `gvc`."""
        return _solve(self.bridge, self.scenario)

    def _across_the_bridge(self, firms: Firms) -> xr.Dataset:
        trade = self.trade
        scenario = bridged_by(trade, firms)
        # The barriers now reach firms as wedges, so they are not handed over to be ignored.
        wedges = {name: State(wedge=state.wedge) for name, state in scenario.states.items()}
        result = _solve(
            firms, scenario if self.scenario.has_wedges else scenario.replace(states=wedges)
        )
        return result.assign_attrs(
            scenario=scenario.to_toml(),
            table=trade.attrs["table"],
            table_checksum=trade.attrs["table_checksum"],
            # What gvc assumed and repaired is in these numbers too.
            notes="\n".join(dict.fromkeys(notes_of(result) + notes_of(trade))),
        )


def _solve(model: Model, scenario: Scenario) -> xr.Dataset:
    log.info("Solving %s", model.name)
    result = model.solve(scenario)
    if not isinstance(result, xr.Dataset):
        raise InputError(
            f"{model.name}.solve returned a {type(result).__name__}, not an xarray.Dataset. "
            "Build one with brexitlab.build_result."
        )
    return result


def _labelled(models: Models, table: Table | None) -> dict[str, Model]:
    if isinstance(models, Mapping):
        labelled = {str(label): as_model(model, table) for label, model in models.items()}
    else:
        labelled, seen = {}, Counter[str]()
        for given in [models] if isinstance(models, str | Model) else models:
            model = as_model(given, table)
            seen[model.name] += 1
            repeat = f" ({seen[model.name]})" if seen[model.name] > 1 else ""
            labelled[model.name + repeat] = model
    if not labelled:
        raise InputError("There are no models to compare. Give at least one.")
    return labelled


def _bridge_among(models: Iterable[Model], table: Table | None) -> Model:
    for model in filter(is_built_in, models):
        if model.name == "gvc":
            return model
        table = table or getattr(model, "table", None)
    return make_model("gvc", table)


def side_by_side(results: Mapping[str, xr.Dataset], scenario: Scenario) -> xr.Dataset:
    """Models' own results as one comparison."""
    parts = [common_part(result, scenario, label) for label, result in results.items()]
    # Labels keep the order in which they first appear. Years are those that every model reports.
    labels = {
        dim: list(dict.fromkeys(label for part in parts for label in part[dim].values.tolist()))
        for dim in ("outcome", "as_of")
    }
    spans = [set(part["year"].values.tolist()) for part in parts]
    labels["year"] = sorted(set.intersection(*spans) or set.union(*spans))
    comparison = xr.concat(
        [part.reindex(labels) for part in parts],
        xr.DataArray(list(results), dims="model", name="model"),
        join="exact",
    )
    tables = {
        result.attrs["table_checksum"]: result.attrs["table"]
        for result in results.values()
        if result.attrs.get("table_checksum")
    }
    comparison.attrs = {
        **stamp("comparison", attributed_notes(results.items())),
        "scenario": scenario.to_toml(),
        "scenario_name": scenario.name,
        "parameters": _by_model(results, "parameters"),
        "recipe": _by_model(results, "recipe"),
        "table": "; ".join(tables.values()),
        "table_checksum": "; ".join(tables),
        "solver_error": max(float(r.attrs.get("solver_error", 0)) for r in results.values()),
    }
    return comparison


def common_part(result: xr.Dataset, scenario: Scenario, label: str) -> xr.Dataset:
    """A result's common variables for home, partner and the rest of the world; NaN where absent."""
    if result.attrs.get("model") == "gvc":
        result = aggregate_regions(result)
    present = [name for name in COMMON_VARIABLES if name in result]
    if not present:
        raise InputError(
            f"{label} reports none of the common variables, such as welfare_long_run. "
            "Build its result with brexitlab.build_result."
        )
    calendar = scenario.calendar()
    usual = {
        "outcome": list(calendar.outcomes),
        "as_of": [vantage.label for vantage in calendar.vantages],
        "year": list(calendar.years),
    }
    part = result[present].reset_coords(drop=True)
    if "probability" not in present:
        part = part.reindex(outcome=usual["outcome"]) if "outcome" in part.dims else part
        part["probability"] = xr.DataArray(calendar.probability, {"outcome": usual["outcome"]})
    part = part.assign_coords({dim: usual[dim] for dim in usual if dim not in part.coords})
    part = part.reindex(region=reported_regions(scenario))
    for name, (dims, long_name, units) in COMMON_VARIABLES.items():
        if name not in part:
            part[name] = xr.DataArray(coords={dim: part[dim] for dim in dims}, dims=dims)
        elif set(part[name].dims) != set(dims):
            raise InputError(f"{label}: {name} has dimensions {part[name].dims}, but needs {dims}.")
        part[name] = part[name].transpose(*dims).assign_attrs(long_name=long_name, units=units)
    return part[list(COMMON_VARIABLES)]


def _by_model(results: Mapping[str, xr.Dataset], attribute: str) -> str:
    stored = {label: result.attrs.get(attribute, "{}") for label, result in results.items()}
    return json.dumps(
        {
            label: json.loads(text) if isinstance(text, str) else text
            for label, text in stored.items()
        },
        default=str,
    )


def attributed_notes(results: Iterable[tuple[str, xr.Dataset]]) -> list[str]:
    """Each note once, headed by the labels that it concerns unless it concerns them all."""
    everyone: set[str] = set()
    sources: dict[str, dict[str, None]] = {}
    for label, result in results:
        everyone.add(label)
        for note in notes_of(result):
            sources.setdefault(note, {})[label] = None
    return [
        note if len(labels) == len(everyone) else f"{', '.join(labels)}: {note}"
        for note, labels in sorted(sources.items(), key=lambda item: len(item[1]) < len(everyone))
    ]


def for_region(result: xr.Dataset, variable: str, region: str, *by: str) -> xr.DataArray:
    """A variable by region and one of the dimensions `by`, for a region or for home's groups."""
    model = str(result.attrs.get("model"))
    if variable in COMMON_VARIABLES and region not in result["region"]:
        result = common_part(result, scenario_of(result), model)
    choices = [name for name in result if any(set(result[name].dims) == {"region", d} for d in by)]
    if variable not in choices:
        raise unknown("variable", variable, choices, where=model)
    if region not in result["region"]:
        raise unknown("region", region, result["region"].values, where=model)
    return result[variable].sel(region=region, drop=True)
