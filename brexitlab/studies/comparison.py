"""One scenario put to one model (`run`) or to several (`compare`)."""

from collections import Counter
from collections.abc import Iterable, Mapping

import xarray as xr

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.model import Model
from brexitlab.results.common import reported_regions
from brexitlab.scenario import Scenario, load_scenario
from brexitlab.studies.catalogue import MODEL_NAMES, as_model
from brexitlab.studies.one_shock import caveats_on_shocks, resolver_among, sharing_costs
from brexitlab.studies.side_by_side import side_by_side
from brexitlab.studies.solving import Solver, remembering
from brexitlab.tables import Table, read_table
from brexitlab.trade_costs.groups import label_of
from brexitlab.trade_dsge import TradeDSGE

__all__ = ["Solver", "compare", "remembering", "run"]

Models = Iterable[Model | str] | Mapping[str, Model | str]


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
    chosen = as_model(model, data)
    return Solver(load_scenario(scenario), resolver_among([chosen], data)).solve(chosen)


def compare(
    scenario: Scenario | PathLike | None = None,
    models: Models | None = None,
    *,
    table: Table | PathLike | None = None,
    regions: Iterable[str] | None = None,
) -> xr.Dataset:
    """The common variables of several models, along a `model` dimension.

    Args:
        scenario: A scenario, its name or its file. By default `steinberg2017`.
        models: Models or their names, in a list or by label. By default the three built in.
            The first `gvc` among them resolves the scenario: its tariffs, elasticities and
            `ntb_share` give `trade_dsge` its costs too, and it is the bridge to `firms`.
        table: The table for every model that has none of its own.
        regions: Countries to report too, which `trade_dsge` then solves apart. The partner and
            ROW still stand for the whole groups.
    """
    question = load_scenario(scenario)
    data = None if table is None else read_table(table)
    labelled = sharing_costs(_labelled(MODEL_NAMES if models is None else models, data))
    resolver = resolver_among(labelled.values(), data)
    names = regions.split(",") if isinstance(regions, str) else list(regions or ())
    known = read_table(resolver.table).regions
    apart = list(dict.fromkeys(label_of(name.strip(), known) for name in names if name.strip()))
    for label, model in labelled.items():
        if isinstance(model, TradeDSGE) and apart:
            own = [label_of(name, read_table(model.table).regions) for name in model.regions]
            new = [name for name in apart if name not in (*own, *reported_regions(question))]
            labelled[label] = model.replace(regions=[*own, *new])
    solver = Solver(question, resolver)
    results = {label: solver.solve(model) for label, model in labelled.items()}
    return side_by_side(results, question, apart, caveats_on_shocks(labelled, question))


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
