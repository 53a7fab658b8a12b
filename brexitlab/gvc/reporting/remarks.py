"""Notes on what was assumed, for the reader of a result."""

from collections.abc import Mapping

import numpy as np

from brexitlab._notes import Caveat
from brexitlab.gvc.parameters import GVCParameters
from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Scenario
from brexitlab.scenario.tree import Cut
from brexitlab.tables import Table
from brexitlab.tables._common import listed
from brexitlab.tables.regions import find_regions

ON_DEFICITS = {
    "fixed": "Trade deficits stay as in the table, as shares of the world's wage bill.",
    "zero": "The baseline is the model's equilibrium without the table's trade deficits.",
}
_UNSETTLED = 0.05  # percentage points between consumption at the horizon and in the long run
_MATERIAL = 0.05  # of the largest change in welfare
# Where RAS is worth a word. A balance is far from zero by either of the first two.
_FAR_OF_GDP, _FAR_OF_TRADE = 0.05, 0.2
_MOVED, _LARGE_IN_WORLD, _LARGE_AT_HOME = 0.1, 0.005, 0.05


def on_balancing(source: Table, balanced: Table, scenario: Scenario) -> list[str]:
    """What RAS did to the balances and flows on which an answer may rest."""
    regions, notes = source.regions, []
    before, after = _trade_between(source), _trade_between(balanced)
    gdp = balanced.final_by_region.sum(axis=0)
    home = np.isin(regions, find_regions(scenario.home, regions))
    partner = np.isin(regions, find_regions(scenario.partner, regions)) & ~home

    net = before - before.T
    surplus, trade = home @ net @ ~home, home @ (before + before.T) @ ~home / 2
    if is_far := abs(surplus) > min(_FAR_OF_GDP * (home @ gdp), _FAR_OF_TRADE * trade):
        notes.append(
            f"Balancing removed {scenario.home}'s trade {_balance(surplus)} of "
            f"{abs(surplus) / (home @ gdp):.1%} of GDP, so this is the answer for an economy that "
            'trades differently. Compare deficits="fixed", which keeps it.'
        )
    old, new = home @ net @ partner, home @ (after - after.T) @ partner
    if old * new < 0 and abs(new - old) > 1e-3 * (home @ gdp):
        notes.append(
            f"Balancing turned {scenario.home}'s {_balance(old)} with {scenario.partner} into a "
            f"{_balance(new)}."
        )
    of_home = (home[:, None] != home) & (before > _LARGE_AT_HOME * trade)
    elsewhere = ~of_home & (before > _LARGE_IN_WORLD * before.sum())
    shift = abs(after - before) * (abs(after - before) > _MOVED * before)
    if flows := [
        f"{regions[i]} to {regions[j]} by {after[i, j] / before[i, j] - 1:+.0%}"
        for large in (of_home, elsewhere)
        for i, j in sorted(np.argwhere(shift * large), key=lambda at: -shift[*at])[:2]
    ]:
        notes.append(f"Balancing moved large flows, such as the exports of {listed(flows)}.")
    gaps = net.sum(axis=1) / gdp
    far = [at for at in np.argsort(-abs(gaps)) if abs(gaps[at]) > _FAR_OF_GDP and not home[at]]
    if names := [f"{regions[at]} ({gaps[at]:+.0%})" for at in far]:
        notes.append(
            f"Balancing removed trade balances that are large shares of GDP in "
            f'{listed(names, most=5)}. For their results, compare deficits="fixed".'
        )
    return [Caveat(notes[0]), *notes[1:]] if is_far else notes


def _balance(net_exports: Floats) -> str:
    return "surplus" if net_exports > 0 else "deficit"


def _trade_between(table: Table) -> Floats:
    """`[exporter, importer]`, without sales at home."""
    regions, sectors = len(table.regions), len(table.sectors)
    inputs = np.ones(sectors) @ table.intermediate.reshape(regions, sectors, -1)
    flows = inputs.reshape(regions, regions, sectors).sum(axis=2)
    flows += table.final_by_region.reshape(regions, sectors, regions).sum(axis=1)
    return np.asarray(flows * (1 - np.eye(regions)))


def on_capital(
    p: GVCParameters, scenario: Scenario, table: Table, cut: Cut, common: Mapping[str, Floats]
) -> list[str]:
    """What the model with capital assumes, and where its horizon or its investment is strained."""
    notes = [
        "Capital in the Armington world is brexitlab's own construction, in no paper: Siameh's "
        "markets with Steinberg's households, who here cannot borrow. The table is taken for a "
        "long run, with one capital share in every sector and region.",
        "Long-run welfare leaves out the years in which capital is run down or built up. Set "
        "welfare over the history beside the static model's.",
    ]
    if cut.probability:
        notes.append(
            f"No state changes after {scenario.calendar().label(cut.period)}, though with "
            f"probability {cut.probability:.1e} one still could."
        )
    gap = abs(common["consumption"][..., -1] - common["consumption_long_run"]).max()
    if gap > _UNSETTLED:
        note = f"At the horizon consumption is up to {gap:.2f} points from its long run."
        weight = p.discount_factor**p.horizon
        matters = weight * gap > _MATERIAL * abs(common["welfare_realised"]).max()
        notes.append((Caveat if matters else str)(f"{note} Raise `horizon`."))
    if (selling := (common["investment"] < -100).any(axis=(0, 2))).any():
        names = listed([table.regions[at] for at in np.flatnonzero(selling)])
        notes.append(
            Caveat(
                f"Investment turns negative in {names}: with investment_curvature=1, capital can "
                "be eaten."
            )
        )
    return notes
