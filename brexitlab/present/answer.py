"""The answer in a sentence, and the shock in words. Both are made from the dataset alone."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from brexitlab._notes import Caveat
from brexitlab.present.compared import TRADE_MODELS, Compared
from brexitlab.present.names import state_title
from brexitlab.present.sheet import Point
from brexitlab.present.wording import (
    LEVEL,
    WELFARE,
    capitalised,
    change,
    counted,
    listed,
    place,
    with_label,
)
from brexitlab.scenario import Scenario
from brexitlab.scenario.words import barrier_in_words, wedge_in_words

MOST_OUTCOMES_NAMED = 4

_MOST_STATES_IN_SHORT = 6
_MOST_BARRIERS_IN_SHORT = 4
_HEADLINES = {
    "welfare_long_run": ("people in {} are", WELFARE),
    "gdp_long_run": ("GDP in {} is", LEVEL),
}


def lead(compared: Compared, everything: bool) -> list[str]:
    """What comes before the table: the answer, the shock, and how the answer compares."""
    if not compared.outcomes or not any(name in compared.home for name in _HEADLINES):
        return []
    return [headline(compared), *shock(compared, everything), *beside_the_published(compared)]


def headline(compared: Compared) -> str:
    """The answer in a sentence: long-run welfare, or GDP if no model has that."""
    home = place(compared.region)
    for variable, (who, words) in _HEADLINES.items():
        if models := compared.witnesses(variable):
            effects = by_outcome(compared, compared.evidence(variable), words)
            source = _source(compared, models)
            return f"In the long run, {who.format(home)} {effects}, according to {source}."
    return f"None of these models gives a long-run effect on {home} in this scenario."


def _source(compared: Compared, models: list[str]) -> str:
    kinds = [compared.kind(label) for label in models]
    if any(map(compared.is_bridged, models)):
        return f"{compared.named(models)}, given the value-chain model’s change in income"
    if len(models) == 1:
        return compared.named(models)
    if sorted(map(str, kinds)) == list(TRADE_MODELS):
        return "two independent trade models"
    if None not in kinds and len(set(kinds)) < len(kinds):
        return f"{counted(len(models), 'run')} of {counted(len(set(kinds)), 'model')}"
    return counted(len(models), "model")


def by_outcome(compared: Compared, values: xr.DataArray, words: tuple[str, str]) -> str:
    """What happens in each outcome; or, where they are many, in the worst and the best."""
    known = values.dropna("outcome", how="all").transpose("outcome", "model")
    outcomes, means = known["outcome"].values.tolist(), known.mean("model").values
    phrases = [change(row, words) for row in known.values]
    if len(set(phrases)) == 1 and len(phrases) == values.sizes["outcome"] > 1:
        return f"{phrases[0]} in every outcome"
    under = [f"{p} under {compared.state(o)}" for p, o in zip(phrases, outcomes, strict=True)]
    if len(under) > MOST_OUTCOMES_NAMED:
        return (
            f"{under[means.argmin()]}, the lowest of {counted(len(under), 'outcome')} on the "
            f"models’ average, and {under[means.argmax()]}, the highest"
        )
    # The sentence opens with what came to pass, if one did, and then with what is most at stake.
    states = compared.scenario.states
    hypothetical = [o not in states or states[o].in_tables_from is None for o in outcomes]
    return listed(
        [under[position] for position in np.lexsort(np.array([-abs(means), hypothetical]))]
    )


def shock(compared: Compared, everything: bool) -> Iterator[str]:
    """Each state that differs from the start, in words and with its label."""
    scenario, start = compared.scenario, compared.scenario.start
    states = list(filter(compared.is_shocked, scenario.states))
    if not states:
        yield "The scenario has no shock: none of its states changes trade costs or firms’ sales."
        return
    yield f"The shock, against staying for ever in {with_label(compared.state(start), start)}:"
    shown = states if everything else states[:_MOST_STATES_IN_SHORT]
    if scenario.barriers_in(start) or scenario.states[start].wedge:
        shown = [start, *shown]
    for state in shown:
        name = with_label(state_title(scenario, state), state) + ", the start" * (state == start)
        yield Point(f"{name}. {' '.join(_sentences(compared, state, everything))}")
    if others := [state for state in states if state not in shown]:
        yield Point(f"And {counted(len(others), 'other state')}.")


def _sentences(compared: Compared, label: str, everything: bool) -> Iterator[str]:
    scenario = compared.scenario
    state, barriers = scenario.states[label], scenario.barriers_in(label)
    if label != scenario.start and state.extends in scenario.states:
        yield f"As {compared.state(str(state.extends))}{', with changes' * bool(state.barriers)}."
        barriers = state.barriers
    shown = barriers if everything else barriers[:_MOST_BARRIERS_IN_SHORT]
    for barrier in shown:
        words = barrier_in_words(barrier, lambda region: _place_in(scenario, region))
        yield f"{capitalised(words)}."
    if len(barriers) > len(shown):
        yield f"And {counted(len(barriers) - len(shown), 'more barrier')}."
    if state.wedge:
        yield f"Firms’ {wedge_in_words(state.wedge)}."
    if not scenario.barriers_in(label) and not state.wedge:
        yield "None of the start’s barriers or wedges."
    if label in scenario.outcomes and label not in compared.outcomes:
        yield "There is no result for it here."


def _place_in(scenario: Scenario, region: str) -> str:
    return place({"home": scenario.home, "partner": scenario.partner}.get(region.lower(), region))


def published_beside(compared: Compared) -> xr.Dataset | None:
    """The published estimates that answer the same question, if any do."""
    if not compared.is_whole:
        return None
    # Imported here, so that printing any other table does not load the models.
    from brexitlab.studies.published_estimates import beside_published, comparable

    return beside_published(compared.dataset) if comparable(compared.dataset) else None


def beside_the_published(compared: Compared) -> Iterator[Caveat]:
    """A warning, if the headline is smaller than every published figure for welfare or GDP."""
    beside = published_beside(compared)
    if beside is None or not compared.witnesses("welfare_long_run"):
        return
    income = beside.isel(estimate=beside["variable"].str.contains("^(?:welfare|gdp)").values)
    sizes = abs(income[["low", "high"]].to_dataarray())
    ours = abs(compared.evidence("welfare_long_run")).max("model")
    smaller = []
    for outcome in dict.fromkeys(income["our_outcome"].values.tolist()):
        theirs = sizes.values[:, income["our_outcome"].values == outcome]
        if ours.sel(outcome=outcome) < theirs.min():
            span = " to ".join(dict.fromkeys([f"{theirs.min():g}%", f"{theirs.max():g}%"]))
            smaller.append(f"{span} for {compared.state(outcome)}")
    if smaller:
        yield Caveat(
            "The answer is smaller than every published estimate for welfare or GDP that is "
            f"listed here: {listed(smaller)}."
        )
