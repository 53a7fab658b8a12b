"""Random tables and scenarios, over the ranges that every built-in model supports."""

from collections.abc import Callable
from typing import Any

import numpy as np
from hypothesis import strategies as st

from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Barrier, Scenario, State, Wedge, WedgeGroup
from brexitlab.tables import Table

_WORLDS = (
    ("GBR", "EU27", "ROW"),
    ("GBR", "DEU", "FRA", "ROW"),
    ("USA", "IRL", "GBR", "DEU", "ROW"),
)
_SECTORS = (("goods", "services"), ("AG", "TPEQ", "SERV"), ("FDB", "PECH", "EMCH", "SERV"))
_CALENDARS = ("at once", "one date", "two stages", "hazard", "endless hazard", "reversal")


def _between(low: float, high: float) -> st.SearchStrategy[float]:
    """Six decimals: a failing example stays readable, and holds no 1e-300."""
    return st.floats(low, high).map(lambda value: round(value, 6))


@st.composite
def tables(draw: st.DrawFn) -> Table:
    """World tables of 3 to 5 regions and 2 to 4 sectors, which hold GBR and all or part of EU27.

    Regions differ in size by up to about 30 times and import about 2% to 40% of what they use.
    Value added is 35% to 75% of output, deficits reach about 3% of GDP, and the unit of money
    spans nine orders of magnitude.
    """
    regions, sectors = draw(st.sampled_from(_WORLDS)), draw(st.sampled_from(_SECTORS))
    n, s = len(regions), len(sectors)
    random = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    sizes = np.array([draw(_between(1, 30)) for _ in regions])
    value_added_share = np.clip(draw(_between(0.4, 0.7)) + random.uniform(-0.05, 0.05, n * s), 0, 1)

    # Gravity: a region buys abroad in proportion to the sellers' sizes.
    origins = draw(_between(0.08, 0.35)) * np.tile(sizes[:, None] / sizes.sum(), n)
    np.fill_diagonal(origins, 0)
    np.fill_diagonal(origins, 1 - origins.sum(axis=0))

    def spending_shares(users: int) -> Floats:
        mix = random.uniform(0.2, 1, (1, s, n, users)) * random.uniform(0.7, 1.3, (n, s, n, users))
        shares = (origins[:, None, :, None] * mix).reshape(n * s, n * users)
        return np.asarray(shares / shares.sum(axis=0))

    inputs, final_shares = spending_shares(s) * (1 - value_added_share), spending_shares(1)
    output_per_spending = np.linalg.solve(np.eye(n * s) - inputs, final_shares)
    income_per_spending = (value_added_share[:, None] * output_per_spending).reshape(n, s, n).sum(1)
    # Spending that earns each region just what it spends, then moved off balance.
    balanced = np.linalg.matrix_power(income_per_spending, 4096)[:, 0]
    spending = balanced * (1 + draw(_between(0, 0.1)) * random.uniform(-1, 1, n))
    spending *= 10.0 ** draw(st.integers(0, 9))
    return Table(
        regions=regions,
        sectors=sectors,
        intermediate=inputs * (output_per_spending @ spending),
        final=final_shares * spending,
        name="random",
    )


@st.composite
def _barriers(draw: st.DrawFn) -> Barrier:
    importer, exporter = draw(
        st.sampled_from([("home", "partner"), ("partner", "home"), ("home", "*"), ("*", "*")])
    )
    return Barrier(
        importer=importer,
        exporter=exporter,
        both_ways=draw(st.booleans()),
        sector=draw(st.sampled_from(["*", "goods", "services"])),
        use=draw(st.sampled_from([None, "final", "intermediate"])),
        ntb_pct=draw(_between(-5, 25)),
        tariff_pct=draw(st.none() | _between(0, 20)),
    )


@st.composite
def _wedges(draw: st.DrawFn) -> Wedge:
    groups = [
        WedgeGroup(name=name, share=draw(_between(0.05, 0.5)), sales_pct=draw(_between(-8, 8)))
        for name in ("first", "second")[: draw(st.integers(0, 2))]
    ]
    return Wedge(
        common_pct=draw(_between(-4, 3)),
        productivity_tilt=draw(_between(-0.01, 0.01)),
        groups=tuple(groups),
    )


@st.composite
def _events(draw: st.DrawFn, year: int) -> list[dict[str, Any]]:
    kind = draw(st.sampled_from(_CALENDARS))
    first = year + draw(st.integers(1, 3))
    second = first + draw(st.integers(1, 3))
    hard, chance = draw(_between(0.05, 0.95)), draw(_between(0.1, 0.9))
    split = {"soft": 1 - hard, "hard": hard}
    if kind == "at once":
        return []
    if kind == "one date":
        return [{"date": f"{first}Q{draw(st.integers(1, 4))}", "from": "member", "to": split}]
    if kind == "two stages":
        return [
            {"date": first, "from": "member", "to": {"remain": 1 - chance, "leave": chance}},
            {"date": second, "from": "leave", "to": split},
        ]
    if kind == "reversal":
        return [
            {"date": first, "from": "member", "to": split},
            {
                "date": second,
                "from": "hard",
                "to": {draw(st.sampled_from(["member", "soft"])): chance},
            },
        ]
    every = draw(st.sampled_from(["year", "quarter"]))
    rate = draw(_between(0.2, 0.8)) / (1 if every == "year" else 4)
    until = "forever" if kind == "endless hazard" else second
    to = {state: rate * share for state, share in split.items()}
    return [{"date": first, "until": until, "every": every, "from": "member", "to": to}]


@st.composite
def scenarios(draw: st.DrawFn, *, barriers: bool = True, wedges: bool = True) -> Scenario:
    """Scenarios with a soft and a hard outcome, for any table that `tables` draws.

    Outcomes come at once, on one date, in two stages, by a yearly or quarterly hazard that may
    never end, or with a reversal. Iceberg costs change by -5% to 25%, tariffs by up to 20 points.
    Wedges are -4% to 3% for all firms, and up to 8% either way for up to two groups.

    Args:
        barriers: Whether the outcomes carry trade barriers.
        wedges: Whether they carry firms' sales wedges.
    """
    year = draw(st.integers(2010, 2030))
    events = draw(_events(year))
    passing = [name for event in events for name in event["to"] if name in ("remain", "leave")]
    states = dict.fromkeys(["member", *passing], State())
    for name in ("soft", "hard"):
        states[name] = State(
            barriers=tuple(draw(st.lists(_barriers(), min_size=1, max_size=3)) if barriers else ()),
            wedge=draw(_wedges()) if wedges else None,
        )
    announced = draw(st.sampled_from([year, f"{year}Q2", f"{year}Q4"]))
    return Scenario.model_validate(
        {
            "name": "random",
            "announced": announced,
            "start": "member",
            "states": states,
            "events": events,
        }
    )


_UNEVEN: dict[str, Callable[[st.DrawFn], dict[str, Any]]] = {
    "narrow": lambda draw: {"tariff_pct": draw(_between(10, 100))},
    "prohibitive": lambda draw: {draw(st.sampled_from(["ntb_pct", "tariff_pct"])): 1000},
    "third country": lambda draw: {"ntb_pct": draw(_between(0, 30)), "both_ways": True},
    "negative": lambda draw: {"ntb_pct": draw(_between(-10, 0)), "tariff_scale_pct": -50},
}


@st.composite
def uneven_scenarios(draw: st.DrawFn, table: Table) -> Scenario:
    """One outcome, `shock`, whose barriers fall unevenly on the flows of a table from `tables`.

    Each of up to two barriers covers one sector and one foreign region. It is narrow (a tariff of
    10% to 100%), prohibitive (1,000%), between two third countries, or negative. Half of the time
    the table already contains a tariff of up to 30% on home's imports of one sector.
    """
    abroad = st.sampled_from([region for region in table.regions if region != "GBR"])
    sectors = st.sampled_from(table.sectors)
    barriers = []
    for kind in draw(st.lists(st.sampled_from(list(_UNEVEN)), min_size=1, max_size=2)):
        sides = ["home", draw(abroad)]
        if kind == "third country":
            sides = draw(st.lists(abroad, min_size=2, max_size=2, unique=True))
        importer, exporter = draw(st.permutations(sides))
        sizes = _UNEVEN[kind](draw)
        barriers.append(
            Barrier(importer=importer, exporter=exporter, sector=draw(sectors), **sizes)
        )
    level = draw(_between(0, 30))
    existing = Barrier(importer="home", exporter="*", sector=draw(sectors), tariff_level_pct=level)
    before = State(barriers=(existing,) if draw(st.booleans()) else ())
    return Scenario(
        name="uneven",
        announced=2020,
        start="before",
        states={"before": before, "shock": State(barriers=tuple(barriers))},
    )
