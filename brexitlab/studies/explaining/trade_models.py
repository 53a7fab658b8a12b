"""The way from `gvc` to `trade_dsge`: each is changed until little but the model differs."""

from collections.abc import Collection
from dataclasses import replace
from functools import reduce
from typing import cast

import xarray as xr

from brexitlab.gvc import GVC
from brexitlab.studies.coarsening import coarsened, mean_elasticity
from brexitlab.studies.explaining.runs import Laboratory, Run, Switch
from brexitlab.studies.explaining.shapley import Leg
from brexitlab.studies.explaining.switches import cost_switch, scenario_switches, table_switch
from brexitlab.trade_dsge import TradeDSGE

# `gvc` has no markups. This is as near to that as `trade_dsge` goes.
_NO_MARKUPS = {"variety_elasticity": 100.0}
_CAPITAL = ("capital_share", "depreciation", "investment_curvature")


def gvc_to_trade_dsge(lab: Laboratory, start: Run, end: Run) -> tuple[Leg, Leg]:
    """`gvc` is coarsened and given capital, and `trade_dsge` is stripped down to meet it."""
    sigma = mean_elasticity(lab.result(replace(start, model=cast(GVC, start.model).static())))
    return _in_gvc(lab, start, end, sigma), _in_trade_dsge(lab, end, sigma)


def _in_gvc(lab: Laboratory, start: Run, end: Run, sigma: float) -> Leg:
    dsge = cast(TradeDSGE, end.model)

    def coarse(run: Run) -> Run:
        model, scenario = coarsened(
            cast(GVC, run.model), run.scenario, sigma, sectors=dsge.sectors, apart=dsge.regions
        )
        return replace(run, model=model, scenario=scenario)

    question = {
        **scenario_switches(start.scenario, end.scenario),
        **table_switch(start, end),
        **cost_switch(start, end),
    }
    if end.variable != start.variable:
        question["transition"] = Switch(
            "welfare over the whole history, instead of in the long run",
            lambda run: replace(run, variable=end.variable),
        )
    detail = "trade_dsge's few regions and sectors with uniform barriers, instead of the table's"
    leg = lab.leg(start, question | {"sector_detail": Switch(detail, coarse)})
    if cast(GVC, start.model).variant == "capital":
        return leg

    def value(flipped: Collection[str]) -> xr.DataArray:
        static = leg.value([name for name in flipped if name != "capital"])
        if "capital" not in flipped:
            return static
        # Capital's effect is taken at the coarse detail, so that any table can be explained.
        asked = (switch for name, switch in question.items() if name in flipped)
        without = coarse(reduce(lambda run, switch: switch.flip(run), asked, start))
        settings = {name: getattr(dsge, name) for name in _CAPITAL}
        with_capital = without.with_parameters(variant="capital", **settings)
        return static + lab.measure(with_capital) - lab.measure(without)

    capital = "capital that is built from final goods, instead of none"
    return Leg({**leg.switches, "capital": capital}, value)


def _in_trade_dsge(lab: Laboratory, end: Run, sigma: float) -> Leg:
    dsge = cast(TradeDSGE, end.model)
    # The other switches are flipped at a given trade elasticity, so that they stay apart from it.
    own = lab.result(end).get("calibrated_trade_elasticity")
    theirs = "elasticities by sector" if own is None else f"a trade elasticity of {own.item():.2f}"
    meanings = {"trade_elasticity": f"{theirs} instead of {sigma - 1:.2f}"}
    if dsge.export_margin != "none":
        meanings["exporter_dynamics"] = "firms that pay to export, at the same trade elasticity"
    if dsge.sectors == 1:
        meanings["markups"] = "prices marked up over cost, instead of next to no markup"
    # Over a whole history, borrowing only moves consumption in time.
    if dsge.financial_markets == "bonds" and end.variable.endswith("_long_run"):
        meanings["borrowing"] = "saving abroad on the way, which pays interest in the long run"
    usual = TradeDSGE.variants()[dsge.variant]["armington_elasticity"]

    def value(flipped: Collection[str]) -> xr.DataArray:
        run = end
        if "trade_elasticity" not in flipped:
            run = run.with_parameters(armington_elasticity=usual, trade_elasticity=sigma - 1)
        elif own is not None and meanings.keys() - flipped:
            run = run.with_parameters(armington_elasticity=usual, trade_elasticity=own.item())
        if "exporter_dynamics" in meanings.keys() - flipped:
            run = run.with_parameters(export_margin="none")
        if "markups" in meanings.keys() - flipped:
            run = run.with_parameters(**_NO_MARKUPS)
        if "borrowing" in meanings.keys() - flipped:
            run = run.with_parameters(financial_markets="autarky")
        return lab.measure(run)

    return Leg(meanings, value)
