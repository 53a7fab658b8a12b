"""The calibration and every solved node, from which `proof` rebuilds the equations."""

from brexitlab.numerics.arrays import Floats
from brexitlab.results import variable
from brexitlab.results.common import SOLUTION
from brexitlab.trade_dsge.economics.calibration import Calibration
from brexitlab.trade_dsge.reporting.variables import Variables
from brexitlab.trade_dsge.solver.experiments import Solution
from brexitlab.trade_dsge.solver.ledger import Role

_GDP_UNITS = "home GDP = 100"
_REGION = ("region",)
_INDUSTRY = ("region", "sector")
_FLOW = ("importer", "exporter", "sector", "use")


def calibrated(calibration: Calibration) -> Variables:
    """The paper's Table 2(b), for the table and the targets that were given."""
    v, flows = calibration.values, calibration.accounts.flows
    rows: list[tuple[str, Floats, tuple[str, ...], str, str]] = [
        ("flows", flows.sum(axis=2), (*_FLOW[:2], "use"), "Calibrated purchases", _GDP_UNITS),
        ("labour", v["labour"], _REGION, "Labour endowment", _GDP_UNITS),
    ]
    one_sector = calibration.structure.sectors == 1
    place, flow = (_REGION, _FLOW[:2]) if one_sector else (_INDUSTRY, _FLOW)
    rows += [
        ("capital", v["base_capital"], place, "Calibrated capital", _GDP_UNITS),
        ("value_added_share", v["value_added_share"], place, "Value-added share", "1"),
        ("armington_share", v["armington_share"], flow, "Armington share", "1"),
    ]
    if one_sector:
        rows += [
            ("armington_elasticity", v["armington_elasticity"], (), "Armington elasticity", "1"),
            ("trade_elasticity", v["trade_elasticity"], (), "Long-run trade elasticity", "1"),
        ]
    else:
        ζ, ρ, dims = v["source_elasticity"], v["consumption_elasticity"], (*_INDUSTRY, "use")
        rows += [
            ("armington_elasticity", ζ, dims, "Armington elasticity", "1"),
            ("consumption_elasticity", ρ, (), "Elasticity between goods and services", "1"),
            ("consumption_share", v["consumption_share"], place, "Share of consumption", "1"),
            ("investment_share", v["investment_share"], place, "Share of investment", "1"),
        ]
    if calibration.structure.export_margin:
        σ, π = v["profit_dispersion"] / (v["variety_elasticity"] - 1), v["base_export_profit"]
        κ0, κ1 = π * v["entry_cost"], π * v["continuation_cost"]
        rows += [
            ("destination_share", v["destination_share"], flow, "Share of firms by market", "1"),
            ("productivity_dispersion", σ, _REGION, "Dispersion of log productivity", "1"),
            ("entry_cost", κ0, flow, "Cost of starting to export", _GDP_UNITS),
            ("continuation_cost", κ1, flow, "Cost of going on exporting", _GDP_UNITS),
        ]
    return {f"calibrated_{row[0]}": variable(*row[1:]) for row in rows}


def stored_solution(
    solution: Solution, calibration: Calibration, costs: dict[str, Floats]
) -> Variables:
    """Every solved node, and the inputs from which `proof` rebuilds its equations."""
    accounts = calibration.accounts
    roles = ", ".join(f"{role.value} {role.name.lower().replace('_', ' ')}" for role in Role)
    meanings = {
        "role": f"What the node is part of: {roles}",
        "parent": "The node inherited from",
        "chance": "Probability, given the parent",
        "period": "Years since the announcement",
        "state": "Position of the policy state",
    }
    found = {
        name: variable(values, "node", meanings[name], "1")
        for name, values in solution.nodes._asdict().items()
    }
    by_route = ("exporter_productivity", "participation", "incumbency_value", "shadow_price")
    for name in dict.fromkeys([*solution.unknowns, "bonds"]):
        values = solution.variables[name]
        dims = (_FLOW if name in by_route else _INDUSTRY)[: values.ndim - 1]
        title = f"{name.replace('_', ' ').capitalize()} at each node"
        found[name] = variable(values, ("node", *dims), title, "as in the equations")
    for name, values in costs.items():
        dims = ("state", *_FLOW[: values.ndim - 1])
        found[name] = variable(values, dims, f"{name.capitalize()} cost in each state", "1")
    tariff = accounts.tariff.reshape(costs["tariff"].shape[1:])
    found["table_tariff"] = variable(tariff, _FLOW[: tariff.ndim], "Tariff in the table", "1")
    dims = (*_FLOW[:2], "product")
    found["inputs"] = variable(accounts.intermediate, (*dims, "user"), "Inputs bought", _GDP_UNITS)
    found["final"] = variable(accounts.final, dims, "Final purchases", _GDP_UNITS)
    return {SOLUTION + name: values for name, values in found.items()}
