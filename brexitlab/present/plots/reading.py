"""What a picture takes from a dataset, and the errors for a dataset that lacks it."""

from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

import xarray as xr

from brexitlab.errors import InputError, unknown
from brexitlab.present.compared import Compared
from brexitlab.present.key import own_gdp
from brexitlab.present.names import in_prose, model_names, recipes_in, scenario_in, state_title
from brexitlab.present.names import labels as labels
from brexitlab.present.names import outcome_titles as outcome_titles
from brexitlab.present.plots.style import Look, model_looks, outcome_looks
from brexitlab.present.wording import listed, quoted, with_label
from brexitlab.results import scenario_of
from brexitlab.results.common import SOLUTION
from brexitlab.scenario import Scenario

Names = str | Sequence[str]

_MADE_BY = {
    "result": "a model's result (from `run` or `solve`)",
    "comparison": "a comparison (from `compare`)",
    "explanation": "an explanation (from `explain`)",
    "ladder": 'a ladder (from `explain("what_happened")`)',
    "sweep": "a sweep (from `sweep`)",
    "measures": "value-chain measures (from `measures`)",
    "evidence": "published estimates (from `beside_published`)",
    "steady state": "a steady state (from `Firms().steady_state()`)",
}
# An outcome that moves less than this share of the largest would be an empty panel.
_INVISIBLE = 0.005
_OWN_GDP = ("gdp", "gdp_long_run")


def require(dataset: Any, user: str, *kinds: str, variables: Iterable[str] = ()) -> None:
    """Refuse anything but a dataset of one of these kinds that still has these variables."""
    wanted = listed([_MADE_BY[kind] for kind in kinds], "or")
    if not isinstance(dataset, xr.Dataset):
        raise InputError(f"{user} needs {wanted}, but was given a {type(dataset).__name__}.")
    kind = dataset.attrs.get("kind")
    if kind not in kinds:
        given = _MADE_BY.get(str(kind), f"a dataset of kind {kind!r}")
        raise InputError(f"{user} needs {wanted}, but was given {given}.")
    if empty := [str(dim) for dim in ("model", "outcome", "region") if dataset.sizes.get(dim) == 0]:
        raise InputError(f"{user} has nothing to show: the selection leaves no {empty[0]}.")
    if missing := [name for name in variables if name not in dataset.variables]:
        source = dataset.attrs.get("model", "this dataset")
        raise InputError(f"{user} needs {listed(missing)}, which {source} does not report.")


def as_list(names: Names, what: str) -> list[str]:
    """One name or several, each once."""
    several = isinstance(names, Iterable) and not isinstance(names, str)
    if not (found := list(dict.fromkeys(map(str, names if several else [names])))):
        raise InputError(f"Give at least one {what}.")
    return found


def is_number(value: object) -> bool:
    """Whether an argument can be compared with a limit."""
    return isinstance(value, Real)


def along(values: xr.DataArray, *dims: str) -> xr.DataArray:
    """`values` with these dimensions first, even where a selection left only a label."""
    for dim in dims:
        if dim not in values.dims:
            values = values.drop_vars(dim, errors="ignore").expand_dims({dim: labels(values, dim)})
    return values.transpose(*dims, ...)


def variable_in(dataset: xr.Dataset, name: str, *shapes: set[str]) -> xr.DataArray:
    """A variable whose dimensions are those of one of `shapes`, less any that were selected."""
    selected = {dim for dim in dataset.coords if dim not in dataset.dims}
    fitting = [
        key
        for key, values in dataset.data_vars.items()
        if any(shape - selected == set(values.dims) - {"model"} for shape in shapes)
        and not str(key).startswith((SOLUTION, "baseline_", "calibrated_"))
    ]
    if name in fitting:
        return dataset[name]
    if isinstance(name, str) and name in dataset:
        others = f" It can draw {listed(list(map(str, fitting[:8])), 'or')}." if fitting else ""
        dims = listed(list(map(str, dataset[name].dims))) or "nothing"
        raise InputError(f"This picture cannot draw {name}, which varies by {dims}.{others}")
    raise unknown("variable", name, fitting)


def region_of(dataset: xr.Dataset, region: str | None) -> str:
    """The region asked for; else home; else the first."""
    regions = labels(dataset, "region")
    if region is None:
        home = home_of(dataset)
        return home if home in regions else regions[0]
    if region not in regions:
        raise unknown("region", region, regions)
    return region


def home_of(dataset: xr.Dataset) -> str:
    """Whose question a dataset answers. Without a scenario, the default scenario's home."""
    from_scenario = scenario_of(dataset).home if "scenario" in dataset.attrs else None
    return from_scenario or str(Scenario.model_fields["home"].default)


def in_region(values: xr.DataArray, region: str) -> xr.DataArray:
    """One region's values."""
    return values.sel(region=region) if "region" in values.dims else values


def by_model(values: xr.DataArray, dataset: xr.Dataset) -> xr.DataArray:
    """Values with `model` as their first dimension, also for one model's own result."""
    if "model" not in values.coords:
        values = values.assign_coords(model=str(dataset.attrs.get("model", "model")))
    return along(values, "model")


def row_dimension(values: xr.DataArray) -> str:
    """Whether a variable is given by `outcome` or by point of view, `as_of`."""
    expected = "as_of" in values.dims or "_expected" in str(values.name)
    return "as_of" if expected else "outcome"


def chosen_outcomes(dataset: xr.Dataset, outcomes: Names | None) -> list[str]:
    """The outcomes asked for, or all."""
    known = labels(dataset, "outcome")
    chosen = known if outcomes is None else as_list(outcomes, "outcome")
    for outcome in chosen:
        if outcome not in known:
            raise unknown("outcome", outcome, known)
    return chosen


def visible_outcomes(
    values: xr.DataArray, dataset: xr.Dataset | None = None, share: float = _INVISIBLE
) -> tuple[list[str], str]:
    """The outcomes that deserve a panel, and a sentence on those that do not."""
    values = along(values, "outcome")
    sizes = abs(values).fillna(0).max(values.dims[1:])
    moves = (sizes >= share * sizes.max()).values
    names = labels(values, "outcome")
    shown = [name for name, seen in zip(names, moves, strict=True) if seen]
    scenario = None if dataset is None else scenario_in(dataset)
    hidden = [state_title(scenario, name) for name in names if name not in shown]
    return shown, f" Too small to see, and left out: {listed(hidden)}." if hidden else ""


def looks_of_outcomes(dataset: xr.Dataset) -> dict[str, Look]:
    """Looks in the scenario's order, so that an outcome keeps its own in any selection."""
    return outcome_looks([*scenario_of(dataset).outcomes, *labels(dataset, "outcome")])


def legend_of_models(dataset: xr.Dataset, models: Iterable[str]) -> dict[str, Look]:
    """These models' looks under their names, each as it is among all the dataset's."""
    names = model_names(dataset)
    looks = model_looks(names)
    return {with_label(names[label].title, label): looks[label] for label in models}


def bridge_of(dataset: xr.Dataset) -> str:
    """A sentence for a picture in which one model was handed another's answer."""
    bridged = [label for label, recipe in recipes_in(dataset).items() if "bridge" in recipe]
    whom = in_prose(dataset, bridged)
    return f" The value-chain model’s change in income is handed to {whom}." * bool(bridged)


def gdp_of(dataset: xr.Dataset, drawn: Iterable[xr.DataArray]) -> str:
    """A sentence on what each model means by GDP, where several are drawn under that one name."""
    if dataset.sizes.get("model", 1) < 2 or not any(v.name in _OWN_GDP for v in drawn):
        return ""
    compared = Compared(dataset)
    meanings = own_gdp(compared, compared.reporting("gdp_long_run"))
    return f" Real GDP is {meanings}" if meanings else ""


def require_values(values: xr.DataArray, dataset: xr.Dataset, region: str | None = None) -> None:
    """Refuse to draw an empty picture."""
    if not values.notnull().any():
        source = dataset.attrs.get("model", "this comparison")
        place = f" for {region}" if region else ""
        raise InputError(
            f"There is nothing to draw: {source} has no {values.name}{place} in this scenario."
        )


def name_of(values: xr.DataArray) -> str:
    """What a variable is, in words."""
    name = str(values.attrs.get("long_name", values.name))
    # What each of several models means by GDP is too long for a title. `gdp_of` says it.
    several = values.name in _OWN_GDP and values.sizes.get("model", 1) > 1
    return name.partition(" (")[0] if several else name


def units_of(values: xr.DataArray) -> str:
    """A variable's units, to follow its name in a title where they are not the usual ones."""
    units = values.attrs.get("units", "percent")
    return "" if units in ("percent", "1") else f" ({units})"


def baseline_of(dataset: xr.Dataset) -> str:
    """What the numbers are measured against, as the start of a subtitle."""
    scenario = scenario_of(dataset)
    start = quoted(state_title(scenario, scenario.start))
    return f"{scenario.title or f'Scenario {scenario.name}'}. Percent change from {start}"
