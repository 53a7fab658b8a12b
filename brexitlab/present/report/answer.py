"""The answer in words. Every sentence is made from the numbers, and holds for any of them."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from brexitlab.present.plots.wording import listed, percent, place
from brexitlab.present.report.subject import TRADE_MODELS, Subject

# In percent: what rounds to nothing at the two decimals of the prose.
NEGLIGIBLE = 0.005

_MOST_OUTCOMES_NAMED = 4
_WELFARE = ("worse off", "better off")
_LEVEL = ("lower", "higher")
_COUNTS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def change(values: ArrayLike, words: tuple[str, str]) -> str:
    """The models' range, with the word for down or for up: "0.33% to 0.49% worse off"."""
    down, up = words
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    falls, rises = low <= -NEGLIGIBLE, high >= NEGLIGIBLE
    if falls and rises:
        return f"between {-low:.2f}% {down} and {high:.2f}% {up}"
    if not falls and not rises:
        return "almost unchanged" if words == _LEVEL else "about as well off"
    least, most, word = (-high, -low, down) if falls else (low, high, up)
    if least < NEGLIGIBLE:
        return f"up to {most:.2f}% {word}"
    return f"{' to '.join(dict.fromkeys([f'{least:.2f}%', f'{most:.2f}%']))} {word}"


def quoted(name: object) -> str:
    """A name, set apart from the words round it."""
    return f"‘{name}’"


def named(models: Sequence[str]) -> str:
    """Models by name, for a reader who has not met them yet."""
    return f"the model{'s' * (len(models) > 1)} {listed(list(map(quoted, models)))}"


def counted(count: int, noun: str) -> str:
    """A small number in words, with its noun."""
    number = _COUNTS[count - 1] if 0 < count <= len(_COUNTS) else f"{count:,}"
    return f"{number} {noun}{'s' * (count != 1)}"


def headline(subject: Subject) -> str:
    """The answer in a sentence: long-run welfare, or GDP if no model has that."""
    home = place(subject.scenario.home)
    for variable, who, words in [
        ("welfare_long_run", f"people in {home} are", _WELFARE),
        ("gdp_long_run", f"GDP in {home} is", _LEVEL),
    ]:
        if models := subject.reporting(variable):
            source = named(models) if len(models) == 1 else counted(len(models), "model")
            effects = _by_outcome(subject.home[variable], words)
            return f"In the long run, {who} {effects}, according to {source}."
    return f"None of these models gives a long-run effect on {home} in this scenario."


def _by_outcome(values: xr.DataArray, words: tuple[str, str]) -> str:
    """What happens in each outcome; or, where they are many, in the worst and the best."""
    known = values.dropna("outcome", how="all").transpose("outcome", "model")
    phrases = {
        quoted(outcome): change(row, words)
        for outcome, row in zip(known["outcome"].values, known.values, strict=True)
    }
    alike = set(phrases.values())
    if len(alike) == 1 and len(phrases) == values.sizes["outcome"] > 1:
        return f"{alike.pop()} in every outcome"
    pairs, means = list(phrases.items()), known.mean("model").values
    if len(pairs) > _MOST_OUTCOMES_NAMED:
        (worst, low), (best, high) = pairs[means.argmin()], pairs[means.argmax()]
        return (
            f"{low} under {worst}, the lowest of {counted(len(pairs), 'outcome')} on the "
            f"models’ average, and {high} under {best}, the highest"
        )
    # The largest effects come first, so that the sentence opens with what is at stake.
    ranked = [pairs[position] for position in np.argsort(-abs(means), kind="stable")]
    return listed([f"{phrase} under {outcome}" for outcome, phrase in ranked])


def findings(subject: Subject) -> list[str]:
    """The few further things that a reader should take away."""
    return [
        *_meaning(subject),
        *_output(subject),
        *_expectation(subject),
        *_uncertainty(subject),
        *_partner(subject),
        *_silences(subject),
    ]


def _meaning(subject: Subject) -> Iterator[str]:
    scenario = subject.scenario
    sentence = (
        f"Everything is measured against staying for ever in the state {quoted(scenario.start)}."
    )
    if subject.reporting("welfare_long_run"):
        sentence += " To be 1% worse off is like consuming 1% less every year."
    yield sentence
    if not scenario.has_barriers and not scenario.has_wedges:
        yield "The scenario has no shock: none of its states changes trade costs or firms’ sales."


def _output(subject: Subject) -> Iterator[str]:
    if subject.reporting("welfare_long_run") and subject.reporting("gdp_long_run"):
        sentence = f"Long-run GDP is {_by_outcome(subject.home['gdp_long_run'], _LEVEL)}."
        if magnified := [
            m for m in subject.reporting("gdp_long_run") if _hours_magnify(subject, m)
        ]:
            sentence += (
                f" In {named(magnified)}, GDP moves further than welfare because hours of work "
                "move at a fixed wage."
            )
        yield sentence


def _hours_magnify(subject: Subject, model: str) -> bool:
    fixed_wage = subject.recipes[model].get("parameters", {}).get("labour_market") == "fixed_wage"
    own = subject.home.sel(model=model)
    excess = abs(own["gdp_long_run"]) - abs(own["welfare_long_run"])
    return bool(fixed_wage and excess.max() > NEGLIGIBLE and excess.min() > -NEGLIGIBLE)


def _is_uncertain(subject: Subject) -> bool:
    calendar = subject.scenario.calendar(4)
    if calendar.separate:
        return False
    roots = np.flatnonzero(calendar.initial)
    return len(roots) > 1 or calendar.is_open(int(roots[0]), 0)


def _expectation(subject: Subject) -> Iterator[str]:
    expected = subject.home["welfare_expected"].isel(as_of=0)
    if not _is_uncertain(subject) or expected.isnull().all():
        return
    chances = subject.comparison["probability"].max("model").values
    odds = [f"{quoted(o)} {percent(p)}" for o, p in zip(subject.outcomes, chances, strict=True)]
    shown = f" ({', '.join(odds)})" if 1 < len(odds) <= _MOST_OUTCOMES_NAMED else ""
    yield (
        f"Weighing each possible future by its chance{shown} and counting the years on the way, "
        f"the news in {subject.scenario.announced} leaves people {change(expected, _WELFARE)}."
    )


def _uncertainty(subject: Subject) -> Iterator[str]:
    effect = subject.home["uncertainty_expected"].isel(as_of=0)
    if not _is_uncertain(subject) or effect.isnull().all():
        return
    lead = "Uncertainty itself, which is not knowing the future as against knowing it at once,"
    if abs(effect).max() < NEGLIGIBLE:
        yield f"{lead} changes welfare by less than {NEGLIGIBLE}%."
    else:
        yield f"{lead} leaves people {change(effect, _WELFARE)}."


def _partner(subject: Subject) -> Iterator[str]:
    partner = subject.scenario.partner
    welfare = subject.comparison["welfare_long_run"].reindex(region=[partner]).isel(region=0)
    if welfare.notnull().any():
        models = welfare.dropna("model", how="all")["model"].values.tolist()
        source = "" if models == subject.models else f", according to {named(models)}"
        yield f"People in {place(partner)} are {_by_outcome(welfare, _WELFARE)}{source}."


def _silences(subject: Subject) -> Iterator[str]:
    answering = {*subject.reporting("welfare_long_run"), *subject.reporting("gdp_long_run")}
    silent = [model for model in subject.models if model not in answering]
    wedges_only = subject.scenario.has_wedges and not subject.scenario.has_barriers
    if trade := [m for m in silent if wedges_only and subject.kind(m) in TRADE_MODELS]:
        yield (
            f"There is no answer from {named(trade)}: this scenario changes firms’ sales "
            "directly, and a trade model needs a change in trade costs."
        )
    if others := [model for model in silent if model not in trade]:
        yield f"There is no long-run figure from {named(others)}."
