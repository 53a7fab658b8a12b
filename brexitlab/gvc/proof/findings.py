"""What each state's long run implies for the variables that are reported of it."""

from typing import Any

import numpy as np

from brexitlab.gvc.proof.markets import Buyer, Stored, World
from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.scenario import Calendar, Scenario
from brexitlab.tables.regions import find_regions

Expected = dict[str, tuple[tuple[str, ...], Any]]  # each variable's dimensions and values

REGION, SECTOR, PAIR = ("region",), ("region", "sector"), ("exporter", "importer")


def percent(levels: Floats, baseline: Floats) -> Floats:
    """A zero that stays is no change."""
    return 100 * (ratio(levels, baseline, otherwise=1) - 1)


def real_levels(
    world: World, prices: Floats, labour: Floats, deflator: Floats
) -> dict[str, Floats]:
    """Real quantities by case, at the baseline's `prices` and its consumer prices, `deflator`."""
    volume = np.einsum("nijr,nir->nij", world.trade, prices / world.price)
    foreign = volume * (1 - np.eye(len(labour)))
    spending = world.income * deflator / world.consumer_price
    return {
        "spending": spending,
        "gdp": (world.wage * labour + world.revenue) * deflator / world.consumer_price,
        "gdp_volume": spending + foreign.sum(axis=2) - foreign.sum(axis=1),
        "exports": foreign.sum(axis=2),
        "imports": foreign.sum(axis=1),
        "real_wage": world.wage / world.consumer_price,
        "output": world.output / world.price,
        "bilateral_trade": volume,
    }


def long_run_variables(
    stored: Stored, world: World, real: dict[str, Floats], scenario: Scenario, calendar: Calendar
) -> Expected:
    """From the world and its real quantities by state, which include consumption."""
    start, ends = calendar.start, [calendar.states.index(end) for end in calendar.outcomes]
    bilateral = world.trade.sum(axis=3)
    long_run = {
        "welfare": (REGION, real["consumption"]),
        "real_income": (REGION, real["spending"]),
        **{
            name: (REGION, real[name]) for name in ("consumption", "gdp", "gdp_volume", "real_wage")
        },
        "wage": (REGION, world.wage),
        "consumer_price": (REGION, world.consumer_price),
        "price": (SECTOR, world.price),
        "output": (SECTOR, real["output"]),
        "value_added": (SECTOR, world.output),  # a fixed share of it
        "bilateral_trade": (PAIR, bilateral),
        "sector_trade": ((*PAIR, "sector"), world.trade),
    }
    by_state = {
        "real_income": (REGION, real["spending"]),
        "real_gdp": (REGION, real["gdp"]),
        "value_added": (SECTOR, world.output),
        "trade_volume": (PAIR, real["bilateral_trade"]),
    }
    baseline = {
        "gdp": (REGION, real["gdp"]),
        "consumption": (REGION, world.income),
        "tariff_revenue": (REGION, world.revenue),
        "output": (SECTOR, world.output),
        "value_added": (SECTOR, stored.labour_share * world.output),
        "bilateral_trade": (PAIR, bilateral),
        "sector_trade": ((*PAIR, "sector"), world.trade),
    }
    found: Expected = {f"baseline_{name}": (dims, x[start]) for name, (dims, x) in baseline.items()}
    for name, (dims, x) in by_state.items():
        found[name] = ("state", *dims), percent(x, x[start])
    for name, (dims, x) in long_run.items():
        found[f"{name}_long_run"] = ("outcome", *dims), percent(x[ends], x[start])

    revenue = 100 * (world.revenue[ends] - world.revenue[start]) / real["gdp"][start]
    parts = 100 * np.array([_sources(stored, world, start, end) for end in ends]).swapaxes(0, 1)
    parts /= real["consumption"][start]
    in_points = {
        "tariff_revenue": revenue,
        **dict(zip(("terms_of_trade", "volume_of_trade", "real_trade_costs"), parts, strict=True)),
        "welfare_remainder": found["welfare_long_run"][1] - parts.sum(axis=0),
    }
    found |= {f"{name}_long_run": (("outcome", "region"), x) for name, x in in_points.items()}

    regions = stored.result["region"].to_numpy().tolist()
    home = [regions.index(name) for name in find_regions(scenario.home, regions)]
    partner = [regions.index(name) for name in find_regions(scenario.partner, regions)]
    partner = [region for region in partner if region not in home]
    for name, pair in {"exports_to": (home, partner), "imports_from": (partner, home)}.items():
        flow = real["bilateral_trade"][:, pair[0]][:, :, pair[1]].sum(axis=(1, 2))
        change = percent(flow[ends], flow[[start]]) * (1 if home and partner else np.nan)
        found[f"{name}_partner_long_run"] = ("outcome",), change
    return found


def _sources(stored: Stored, world: World, start: int, end: int) -> Floats:
    """Terms of trade, volume of trade and real trade costs, in money, `[3, region]`."""
    inflation = world.price[end] / world.price[start]
    found = np.zeros((3, len(inflation)))
    if end == start:
        return found

    def spending(buyer: Buyer, j: int, state: int) -> Floats:
        weight = buyer.weight * (world.price[state] ** (1 - stored.sigma)).T[:, :, None]
        outlay = stored.share[j] * np.append(world.output[state, j], world.income[state, j])
        return np.asarray(ratio(weight, weight.sum(axis=1, keepdims=True)) * outlay[:, None])

    for j, (then, now) in enumerate(zip(stored.buyers(start), stored.buyers(end), strict=True)):
        old, new = spending(then, j, start), spending(now, j, end)
        dearer = (world.trade[start, :, j] * (inflation - 1)).sum(axis=1)
        found[0] += dearer
        found[0, j] -= dearer.sum()
        more = new / (1 + now.tariff) - old / (1 + then.tariff) * inflation.T[:, :, None]
        found[1, j] = (then.tariff * more).sum()
        changed = now.iceberg != then.iceberg
        old, new = (flows[changed] + np.finfo(float).tiny for flows in (old, new))
        # The logarithmic mean, which is the plain one where the two all but agree.
        apart = abs(new - old) > 1e-5 * old
        mean = ratio(new - old, (np.log(new) - np.log(old)) * apart, otherwise=(old + new) / 2)
        found[2, j] = -mean @ np.log(now.iceberg[changed] / then.iceberg[changed])
    return found
