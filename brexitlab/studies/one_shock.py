"""One shock for all: the models of a comparison turn barriers into the same costs."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeGuard

import numpy as np

from brexitlab._notes import Caveat
from brexitlab.gvc import GVC
from brexitlab.model import Model
from brexitlab.scenario import Scenario
from brexitlab.tables import Table, read_table
from brexitlab.trade_costs.elasticities import elasticities_on
from brexitlab.trade_costs.parameters import Assumptions
from brexitlab.trade_dsge import TradeDSGE


def reads_barriers(model: Model) -> TypeGuard[GVC | TradeDSGE]:
    """Whether `model` is one of the two built-in trade models."""
    return type(model) in (GVC, TradeDSGE)


def resolver_among(models: Iterable[Model], table: Table | None = None) -> GVC:
    """The static `gvc` that resolves the scenario, and is the bridge to `firms`.

    It is the first among `models`, or else one with the first trade model's table and assumptions.
    """
    traders = [model for model in models if reads_barriers(model)]
    for model in traders:
        if isinstance(model, GVC):
            return model.static()
    if not traders:
        return GVC(table)
    return GVC(traders[0].table, **keywords_for(GVC, traders[0].assumptions))


def keywords_for(kind: type, assumptions: Assumptions) -> dict[str, Any]:
    """The keywords that give a trade model those of `assumptions` that are not the defaults."""
    tariffs, share, sigma, key = assumptions
    shift = float(key == "trade_elasticity")
    if isinstance(sigma, dict):
        sigma = {sector: value + shift for sector, value in sigma.items()}
    elif sigma is not None:
        sigma = tuple(np.add(sigma, shift).tolist()) if isinstance(sigma, tuple) else sigma + shift
    name = "armington_elasticity" if kind is GVC else "product_elasticity"
    values = {"tariffs": tariffs, "ntb_share": share, name: sigma}
    usual = Assumptions()[:3]
    return {
        key: value for (key, value), old in zip(values.items(), usual, strict=True) if value != old
    }


def sharing_costs(models: Mapping[str, Model]) -> dict[str, Model]:
    """The models, once the first `gvc` and each `trade_dsge` have pooled what was set in either.

    What a model was given itself is never overridden, so that assumptions can still be compared.
    """
    shared = dict(models)
    statics = [label for label, model in models.items() if type(model) is GVC]
    dynamics = [label for label, model in models.items() if type(model) is TradeDSGE]
    for first in statics[:1]:
        if len(dynamics) == 1:
            shared[first] = _filled(shared[first], shared[dynamics[0]])
        shared |= {label: _filled(shared[label], shared[first]) for label in dynamics}
    return shared


def _filled(model: Model, source: Model) -> Model:
    assert reads_barriers(model) and reads_barriers(source)
    offered, own = (keywords_for(type(model), given.assumptions) for given in (source, model))
    if read_table(model.table).sectors != read_table(source.table).sectors:
        offered = {key: value for key, value in offered.items() if isinstance(value, float)}
    missing = {key: value for key, value in offered.items() if key not in own}
    return model.replace(**missing) if missing else model


def same_costs(one: GVC | TradeDSGE, other: GVC | TradeDSGE) -> bool:
    """Whether two trade models have the same table and assumptions, whatever the scenario."""
    first, second = (
        ((table := read_table(model.table)), table.year, keywords_for(GVC, model.assumptions))
        for model in (one, other)
    )
    return first == second


def differing_assumptions(one: Model, other: Model, scenario: Scenario) -> list[str]:
    """Which assumptions give two trade models different costs for this scenario."""
    if not (reads_barriers(one) and reads_barriers(other)):
        return []
    barriers = [entry for state in scenario.all_states.values() for entry in state.barriers]
    scaled = any(entry.ntb_scale_pct for entry in barriers)
    derived = scaled or any(entry.trade_effect_pct for entry in barriers)
    first, second = (elasticities_on(read_table(m.table), m.assumptions)[0] for m in (one, other))
    differences = {
        "tariffs": bool(barriers) and one.tariffs != other.tariffs,
        "ntb_share": scaled and one.ntb_share != other.ntb_share,
        "elasticities": derived
        and not (first.shape == second.shape and np.allclose(first, second)),
    }
    return [name for name, differs in differences.items() if differs]


def caveats_on_shocks(models: Mapping[str, Model], scenario: Scenario) -> list[str]:
    """A warning for each trade model whose own settings give it another shock than the first's."""
    traders = [label for label, model in models.items() if reads_barriers(model)]
    return [
        Caveat(
            f"{label} and {traders[0]} were given different {' and '.join(names)}, so they turn "
            "these barriers into different costs."
        )
        for label in traders[1:]
        if (names := differing_assumptions(models[traders[0]], models[label], scenario))
    ]
