"""One model on one scenario: over the bridge if need be, with the recipe that makes it again."""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from typing import Any

import xarray as xr

from brexitlab._notes import Caveat
from brexitlab.errors import BrexitlabError, InputError
from brexitlab.firms import Firms
from brexitlab.gvc import GVC
from brexitlab.model import Model
from brexitlab.results import notes_of
from brexitlab.results.common import note_attributes
from brexitlab.results.stored_table import with_table
from brexitlab.scenario import Scenario
from brexitlab.studies import coarsening
from brexitlab.studies.bridging import bridged_by, needs_bridge
from brexitlab.studies.catalogue import is_built_in, recipe_of
from brexitlab.studies.one_shock import resolver_among, same_costs
from brexitlab.tables import read_table
from brexitlab.trade_dsge import TradeDSGE

log = logging.getLogger(__name__)

_MOST_REMEMBERED_BYTES = 2**30
_memory: ContextVar[list[tuple[Any, xr.Dataset]] | None] = ContextVar("solved", default=None)


@contextmanager
def remembering() -> Iterator[None]:
    """Inside this block a built-in model is solved only once on the same scenario."""
    known = _memory.get()
    token = _memory.set([] if known is None else known)
    try:
        yield
    finally:
        _memory.reset(token)


class Solver:
    """Solves models on one scenario, and the bridge's `gvc` only once."""

    def __init__(self, scenario: Scenario, bridge: Model) -> None:
        self.scenario = scenario
        self.bridge = bridge

    def solve(self, model: Model, *, probe: bool = True) -> xr.Dataset:
        """The model's own result. With `probe`, `trade_dsge` is warned of detail that it lacks."""
        recipe = recipe_of(model)
        if _same(model, self.bridge):
            result = self.trade
        elif isinstance(model, Firms) and needs_bridge(self.scenario):
            result = self._across_the_bridge(model, "solve_bridged")
            recipe["bridge"] = recipe_of(self.bridge) | {"scenario": self.scenario.to_toml()}
        else:
            result = _solve(model, self.scenario)
        if probe and type(model) is TradeDSGE and self.scenario.has_barriers:
            result = result.assign_attrs(note_attributes([*self._probe(model), *notes_of(result)]))
        return result.assign_attrs(recipe=json.dumps(recipe))

    def long_run(self, model: Model) -> xr.Dataset:
        """A result with at least the common long-run variables, by the shortest way."""
        if type(model) is Firms and needs_bridge(self.scenario):
            return self._across_the_bridge(model, "_long_run", bridged=True)
        if type(model) in (Firms, TradeDSGE):
            return _solve(model, self.scenario, "_long_run")
        return self.solve(model)

    @cached_property
    def trade(self) -> xr.Dataset:
        """The result of the bridge's `gvc`."""
        return _solve(self.bridge, self.scenario)

    def _probe(self, model: TradeDSGE) -> list[str]:
        """Solve `gvc` in full and at the model's detail, with the costs that the model gets."""
        gvc, home = resolver_among([model]), self.scenario.home
        if type(self.bridge) is GVC and same_costs(self.bridge, model):
            gvc = self.bridge
        try:
            detailed = (
                self.trade if _same(gvc, self.bridge) else _solve(gvc, self.scenario, quietly=True)
            )
            coarse = _solve(
                *coarsening.coarsened(
                    gvc,
                    self.scenario,
                    coarsening.mean_elasticity(detailed),
                    sectors=model.sectors,
                    apart=model.regions,
                ),
                quietly=True,
            )
        except BrexitlabError as error:
            return [Caveat(f"gvc could not test how much the table's detail matters here: {error}")]
        return coarsening.caveats_on_detail(
            *(coarsening.home_welfare(result, home) for result in (detailed, coarse))
        )

    def _across_the_bridge(self, firms: Firms, method: str, **options: bool) -> xr.Dataset:
        trade = self.trade
        result = _solve(firms, bridged_by(trade, firms), method, **options)
        # What gvc assumed and repaired is in these numbers too.
        notes = note_attributes(notes_of(result) + notes_of(trade))
        return with_table(result, read_table(getattr(self.bridge, "table", None))).assign_attrs(
            notes
        )


def identity_of(model: Model) -> tuple[Model, int | None]:
    """What makes two models the same. Equal tables may still differ in their year."""
    return model, getattr(getattr(model, "table", None), "year", None)


def _same(one: Model, other: Model) -> bool:
    return one is other or (is_built_in(one) and identity_of(one) == identity_of(other))


def _solve(
    model: Model,
    scenario: Scenario,
    method: str = "solve",
    *,
    quietly: bool = False,
    **options: bool,
) -> xr.Dataset:
    memory = _memory.get() if is_built_in(model) else None
    question = (method, options, scenario, identity_of(model))
    for known, result in memory or ():
        if known == question:
            return result
    if not quietly:
        log.info("Solving %s", model.name)
    result = getattr(model, method)(scenario, **options)
    if not isinstance(result, xr.Dataset):
        raise InputError(
            f"{model.name}.solve returned a {type(result).__name__}, not an xarray.Dataset. "
            "Build one with brexitlab.build_result."
        )
    if memory is not None and sum(kept.nbytes for _, kept in memory) < _MOST_REMEMBERED_BYTES:
        memory.append((question, result))
    return result
