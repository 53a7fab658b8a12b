"""A solution as the common variables, and as this model's own aggregates."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from brexitlab.firms.economics.aggregates import Accounts
from brexitlab.firms.solver.beliefs import World
from brexitlab.firms.solver.economy import Economy
from brexitlab.firms.solver.histories import until_final
from brexitlab.firms.solver.stationary import SteadyState
from brexitlab.firms.solver.steps import Solution
from brexitlab.firms.solver.visits import Visit
from brexitlab.numerics.arrays import Floats
from brexitlab.results import variable
from brexitlab.welfare import percent_change

AGGREGATES = {
    "gdp": "Real GDP",
    "consumption": "Real consumption",
    "investment": "Real investment",
    "hours": "Hours worked",
    "capital": "Capital",
    "tfp": "Total factor productivity",
    "wage": "Real wage",
    "stock_market": "Value of all firms",
}
POINTS = "percentage points"
LEVEL = "model units"


def at_home(values: Floats | Sequence[float], regions: int) -> Floats:
    """Put a region axis second. The model knows only the first region, home."""
    array = np.asarray(values, dtype=float)
    spread = np.full((len(array), regions, *array.shape[1:]), np.nan)
    spread[:, 0] = array
    return spread


def long_run_variables(world: World, *, volumes: bool) -> dict[str, Floats]:
    """The common variables at home that compare steady states."""
    baseline = world.baseline.accounts
    surplus = [
        steady.consumption - baseline.wage * (steady.hours - baseline.hours)
        for steady in long_run_accounts(world)
    ]
    names = ["gdp", "consumption"] + ["gdp_volume"] * volumes
    return {
        "welfare_long_run": percent_change(surplus, baseline.consumption),
        **{f"{name}_long_run": _long_run(world, name) for name in names},
    }


def common_variables(solution: Solution, *, volumes: bool) -> dict[str, Floats]:
    """The common variables at home."""
    names = ["gdp", "consumption", "investment"] + ["gdp_volume"] * volumes
    return {
        **long_run_variables(solution.world, volumes=volumes),
        **_welfare(solution),
        **{name: _by_year(solution, name) for name in names},
    }


def own_aggregates(solution: Solution, regions: int) -> dict[str, xr.Variable]:
    """Long-run and quarterly changes, and the stock market's jump."""
    own = {}
    changes = {**AGGREGATES, "inaction": "Share of firms not adjusting"}
    for name, meaning in changes.items():
        units = POINTS if name == "inaction" else "percent"
        if name not in ("gdp", "consumption"):
            values = at_home(_long_run(solution.world, name), regions)
            own[f"{name}_long_run"] = variable(
                values, ("outcome", "region"), f"{meaning}, long run", units
            )
        values = at_home(_quarterly(solution, name), regions)
        own[f"{name}_quarterly"] = variable(
            values, ("outcome", "region", "quarter"), f"{meaning}, by quarter", units
        )
    jump = at_home([_stock_market(solution)], regions)[0]
    own["stock_market"] = variable(jump, "region", "Value of all firms, at the announcement")
    return own


def baseline_levels(economy: Economy, baseline: SteadyState) -> dict[str, xr.Variable]:
    """The steady state from which changes are measured. Flows are per quarter."""
    accounts = baseline.accounts
    levels = {
        f"baseline_{name}": variable(getattr(accounts, name), (), f"{meaning}, baseline", LEVEL)
        for name, meaning in AGGREGATES.items()
    }
    idle = economy.idle_for_a_year(baseline.firms, baseline.policy)
    for span, share in {"quarter": accounts.inaction, "year": idle}.items():
        meaning = f"Share of firms that do not adjust capital for a {span}, baseline"
        levels[f"baseline_inaction_{span}"] = variable(100 * share, (), meaning)
    hours = accounts.hours * accounts.gdp_by_firm.sum(axis=0) / accounts.gdp
    meaning = "Hours worked in firms of each productivity, baseline"
    levels["baseline_hours_by_productivity"] = variable(hours, "productivity", meaning, LEVEL)
    return levels


def long_run_accounts(world: World) -> list[Accounts]:
    """Each outcome's steady state."""
    calendar = world.calendar
    return [world.steady[calendar.states.index(name)].accounts for name in calendar.outcomes]


def _change(world: World, name: str, accounts: Sequence[Accounts]) -> Floats:
    levels = np.array([getattr(quarter, name) for quarter in accounts])
    baseline = getattr(world.baseline.accounts, name)
    if name == "inaction":
        return np.asarray(100 * (levels - baseline))
    return percent_change(levels, baseline)


def _long_run(world: World, name: str) -> Floats:
    return _change(world, name, long_run_accounts(world))


def _quarterly(solution: Solution, name: str) -> Floats:
    return np.array([_change(solution.world, name, path.accounts) for path in solution.paths])


def _by_year(solution: Solution, name: str) -> Floats:
    """Calendar years. The first one's quarters before the announcement are at the baseline."""
    before = solution.world.calendar.first % 4
    quarters = np.pad(_quarterly(solution, name), [(0, 0), (before, 0)])
    return np.asarray(quarters.reshape(len(quarters), -1, 4).mean(axis=-1))


def _stock_market(solution: Solution) -> float:
    """Separate experiments have no one jump; each has its own in the first quarter of its path."""
    world = solution.world
    if world.calendar.separate and len(solution.roots) > 1:
        return float("nan")
    values = [
        np.vdot(Visit.at_announcement(world, root).firms, root.value)
        for root in solution.roots.values()
    ]
    expected = world.calendar.initial[list(solution.roots)] @ values
    return float(percent_change(expected, world.baseline.accounts.stock_market))


def _welfare(solution: Solution) -> dict[str, Floats]:
    """Consumption equivalents for a household whose utility is consumption less w0 per hour."""
    world = solution.world
    calendar, baseline = world.calendar, world.baseline.accounts
    impatience = 1 - world.economy.parameters.discount_factor

    def equivalent(welfare: Sequence[float]) -> Floats:
        gain = np.array(welfare) - baseline.stock_market
        return np.asarray(baseline.consumption + impatience * gain)

    reported = [solution.hindsight[0][until_final(calendar, name)] for name in calendar.outcomes]
    realised = equivalent([case.realised for case in reported])
    foreseen = equivalent([case.foreseen for case in reported])

    expected, informed = [], []
    for vantage, future in zip(calendar.vantages, solution.futures, strict=True):
        expected.append(_expected_welfare(solution, vantage.path))
        # The gain from foresight varies far less across histories than welfare itself does, so it
        # is the gain that a sample of histories is asked for.
        cases = solution.hindsight[max(len(vantage.path) - 1, 0)]
        gains = (w * (cases[h].foreseen - cases[h].realised) for h, w in future.weights.items())
        informed.append(expected[-1] + sum(gains))
    return {
        "welfare_realised": percent_change(realised, baseline.consumption),
        "welfare_expected": percent_change(equivalent(expected), baseline.consumption),
        "uncertainty_realised": percent_change(realised, foreseen),
        "uncertainty_expected": percent_change(equivalent(expected), equivalent(informed)),
    }


def _expected_welfare(solution: Solution, past: tuple[int, ...]) -> float:
    if past:
        return (
            Visit.at_announcement(solution.world, solution.roots[past[0]]).along(past[1:]).welfare
        )
    chances = solution.world.calendar.initial
    return float(sum(chances[s] * _expected_welfare(solution, (s,)) for s in solution.roots))
