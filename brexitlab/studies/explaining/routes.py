"""Routes from one result to another: the switches on the way, and the model that flips each."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import xarray as xr

from brexitlab.firms import Firms
from brexitlab.gvc import GVC
from brexitlab.scenario import load_scenario
from brexitlab.studies.explaining.runs import Laboratory, Run, Switch
from brexitlab.studies.explaining.shapley import Leg
from brexitlab.studies.explaining.switches import (
    parameter_switches,
    scenario_switches,
    table_switch,
)
from brexitlab.studies.explaining.trade_models import gvc_to_trade_dsge
from brexitlab.trade_dsge import TradeDSGE


@dataclass(frozen=True)
class Route:
    """Switches in the first model, then switches in the second. The step between is `model`."""

    title: str
    start: str
    end: str
    first: Leg
    second: Leg

    def reversed(self) -> "Route":
        """The same route, travelled the other way."""
        return Route(
            self.title, self.end, self.start, self.second.reversed(), self.first.reversed()
        )


def between(lab: Laboratory, start: Run, end: Run) -> Route:
    """The route between any two runs."""
    names = (start.model.name, end.model.name)
    if names in {("firms", "gvc"), ("firms", "trade_dsge"), ("trade_dsge", "gvc")}:
        return between(lab, end, start).reversed()
    if type(start.model) is type(end.model):
        switches = {
            **scenario_switches(start.scenario, end.scenario),
            **table_switch(start, end),
            **parameter_switches(start, end),
        }
        legs = lab.leg(start, switches), lab.leg(end, {})
    elif isinstance(start.model, GVC) and isinstance(end.model, TradeDSGE):
        legs = gvc_to_trade_dsge(lab, start, end)
    else:
        legs = lab.leg(start, {}), _from_common_ground(lab, start, end)
    return Route(f"Why {start.variable} differs", start.label, end.label, *legs)


def _from_common_ground(lab: Laboratory, start: Run, end: Run) -> Leg:
    """In the second model, from the first one's question and closure to its own."""
    ground = replace(end, scenario=start.scenario)
    switches = scenario_switches(start.scenario, end.scenario)
    if isinstance(end.model, Firms):
        if end.variable.endswith("_long_run") and "beliefs" in switches:
            ground = switches.pop("beliefs").flip(ground)  # the firms' steady states ignore beliefs
        ground = replace(
            ground, bridge=start.model.static() if isinstance(start.model, GVC) else start.bridge
        )
        if not end.scenario.has_wedges:
            switches |= table_switch(ground, end)
        if end.model.labour_market == "fixed_wage":
            ground = ground.with_parameters(labour_market="clearing", capital_choice="continuous")
            switches["labour_market"] = Switch(
                "hours that move at a fixed wage, instead of a wage that keeps everyone employed",
                lambda run: replace(run, model=end.model),
            )
    return lab.leg(ground, switches)


def papers(lab: Laboratory, bridge: GVC) -> Route:
    """From Steinberg's long-run GDP to Faccini and Palombo's."""
    route = between(lab, _steinberg(bridge), _faccini(bridge))
    shock = "wedges from a survey of firms, instead of those bridged from Steinberg's trade costs"
    return replace(
        route,
        title="Why Faccini and Palombo find a larger fall in long-run GDP than Steinberg",
        start="Steinberg",
        end="Faccini and Palombo",
        second=replace(route.second, switches={**route.second.switches, "shock": shock}),
    )


def trade_models(lab: Laboratory, bridge: GVC) -> Route:
    """From the static model's long-run welfare to the dynamic one's welfare over the history."""
    end = replace(_steinberg(bridge), variable="welfare_realised")
    start = replace(end, model=bridge, variable="welfare_long_run")
    return replace(
        between(lab, start, end),
        title="Why the two trade models put different values on the same barriers",
        start="gvc, long run",
        end="trade_dsge, over the history",
    )


def waiting(lab: Laboratory, bridge: GVC) -> Route:
    """From Steinberg's cost of uncertainty to Faccini and Palombo's output while waiting."""
    steinberg = replace(_steinberg(bridge), variable="uncertainty_realised")
    faccini = _faccini(bridge)
    meanings = {
        "expected_bad_news": "measured against no Brexit, instead of against knowing the same "
        "history from the start, which leaves uncertainty itself",
        "output_not_welfare": "output in the last quarter of the wait, instead of lifetime welfare",
        "scenario": "the survey's wedges and an open-ended negotiation, instead of Steinberg's",
    }

    def value(flipped: Collection[str]) -> xr.DataArray:
        run = faccini if "scenario" in flipped else replace(faccini, scenario=steinberg.scenario)
        with_news = "expected_bad_news" in flipped
        if "output_not_welfare" not in flipped:
            name = "welfare_realised" if with_news else "uncertainty_realised"
            return lab.measure(replace(run, variable=name))
        outcomes = [name for name in run.scenario.outcomes if name != "remain"]
        gaps = [
            _output_while_waiting(lab, run, name, against_foresight=not with_news)
            for name in outcomes
        ]
        return xr.DataArray(gaps, {"outcome": outcomes})

    return Route(
        "Why Faccini and Palombo find the wait costly, and Steinberg does not",
        "Steinberg's effect of uncertainty on welfare",
        "Faccini and Palombo's output as the wait ends",
        lab.leg(steinberg, {}),
        Leg(meanings, value),
    )


def _output_while_waiting(
    lab: Laboratory, run: Run, outcome: str, *, against_foresight: bool
) -> float:
    last_quarter = len(run.scenario.calendar(4).history(outcome)) - 2

    def output(run: Run) -> float:
        path = lab.result(run)["gdp_quarterly"].sel(outcome=outcome, region=run.scenario.home)
        return 1 + float(path[last_quarter]) / 100

    foreseen = replace(run, scenario=run.scenario.foreseen(outcome))
    return 100 * (output(run) / (output(foreseen) if against_foresight else 1) - 1)


def _steinberg(bridge: GVC) -> Run:
    return Run(TradeDSGE(bridge.table), load_scenario("steinberg2017"), bridge)


def _faccini(bridge: GVC) -> Run:
    return Run(Firms(), load_scenario("faccini2020"), bridge)
