"""The ties from what was solved to what was asked: its labels, its table and its trade costs."""

import numpy as np
import xarray as xr

from brexitlab.numerics.arrays import Floats
from brexitlab.results.common import SOLUTION
from brexitlab.scenario import Scenario
from brexitlab.tables import Table
from brexitlab.trade_costs.proof import uniform_costs_again
from brexitlab.trade_dsge.parameters import Geography, TradeDSGEParameters
from brexitlab.trade_dsge.proof.nodes import FLOW, ROUTE, Nodes, largest, mismatch


def geography_of(
    scenario: Scenario, p: TradeDSGEParameters, table: Table | None, size: int
) -> Geography:
    """The regions that the question has. Without its table, each of `size` stands for itself."""
    if table is not None:
        return Geography.of(scenario, table.regions, p.regions)
    labels = [scenario.home, scenario.partner]
    labels.append("OTHER" if "ROW" in labels else "ROW")
    whole = {label: (label,) * (k < size) for k, label in enumerate(labels)}
    return Geography({label: some for label, some in whole.items() if some}, whole)


def wrong_labels(
    result: xr.Dataset, scenario: Scenario, p: TradeDSGEParameters, geography: Geography
) -> int:
    """How many dimensions are labelled otherwise than the question labels them."""
    calendar = scenario.calendar()
    years = max(p.horizon + 1, len(calendar.years))
    labels: dict[str, list[str] | list[int]] = {
        "outcome": list(calendar.outcomes),
        "as_of": [vantage.label for vantage in calendar.vantages],
        "year": list(range(calendar.first, calendar.first + years)),
        "use": ["intermediate", "final"],
    }
    labels |= {dim: list(geography.members) for dim in ("region", "counterpart", *ROUTE)}
    if p.sectors == 2:
        labels["sector"] = ["goods", "services"]
    if len(geography.whole) > 3:
        labels["group"] = list(geography.whole)
    return sum(
        dim not in result.coords or result[dim].values.tolist() != wanted
        for dim, wanted in labels.items()
    )


def table_gap(n: Nodes, table: Table) -> float:
    """The whole table added up again, mended, and scaled to a home GDP of 100."""
    p, size = n.p, len(n.gdp)
    kinds = ("*",) if p.sectors == 1 else ("goods", "services")
    regions = np.array(
        [np.isin(table.regions, some) for some in n.geography.members.values()], float
    )
    sectors = np.array([np.isin(table.sectors, table.sectors_in(kind)) for kind in kinds], float)
    present = np.flatnonzero(sectors.any(axis=1))
    lines = np.kron(regions, sectors[present])
    small = Table(
        lines @ table.intermediate @ lines.T,
        lines @ table.final_by_region @ regions.T,
        output=lines @ table.output,
        regions=[f"region {k}" for k in range(size)],
        sectors=[f"sector {k}" for k in present],
    )
    small = small.repair() if p.sectors == 2 else small
    small = small if p.has_run_in else small.balance()
    # Seller and product, then buyer and user.
    inputs, final = np.zeros((size, p.sectors) * 2), np.zeros((size, p.sectors, size))
    everyone = np.arange(size)
    inputs[np.ix_(*(everyone, present) * 2)] = small.intermediate.reshape((size, len(present)) * 2)
    final[:, present] = small.final.reshape(size, len(present), size)
    unit = small.value_added[: len(present)].sum() / 100
    ours: dict[str, tuple[tuple[str, ...], Floats]] = {
        "inputs": (("exporter", "product", "importer", "user"), inputs / unit),
        "final": (("exporter", "product", "importer"), final / unit),
    }
    return largest([mismatch(n.result, SOLUTION + k, *v, relative=True) for k, v in ours.items()])


def cost_gap(n: Nodes, scenario: Scenario, table: Table) -> float:
    """Each state's uniform barriers, and the tariffs that the table contains."""
    iceberg, tariff, in_table = uniform_costs_again(
        scenario, table, n.p.assumptions, n.geography.members, by_sector=n.p.sectors == 2
    )
    dims = ("state", *FLOW[: in_table.ndim])
    gaps = [largest((1 + n.table_tariff) / (1 + in_table) - 1)]
    for name, ours in [("iceberg", iceberg), ("tariff", tariff)]:
        gaps.append(mismatch(n.result, SOLUTION + name, dims, ours) / (1 + ours.max()))
    return largest(gaps)
