"""What a reader should take away besides the headline. Each sentence holds for any numbers."""

from collections.abc import Iterator

from brexitlab.present.answer import MOST_OUTCOMES_NAMED, by_outcome
from brexitlab.present.compared import TRADE_MODELS
from brexitlab.present.report.subject import Subject
from brexitlab.present.wording import (
    LEVEL,
    NEGLIGIBLE,
    WELFARE,
    capitalised,
    change,
    percent,
    place,
)

_MOST_REGIONS_NAMED = 4


def findings(subject: Subject) -> list[str]:
    """The few further things that a reader should take away."""
    parts = (_meaning, _output, _firms, _expectation, _uncertainty, _abroad, _silences)
    return [sentence for part in parts for sentence in part(subject)]


def _meaning(subject: Subject) -> Iterator[str]:
    scenario = subject.scenario
    sentence = (
        f"Everything is measured against staying for ever in {subject.state(scenario.start)}."
    )
    if subject.reporting("welfare_long_run"):
        sentence += " To be 1% worse off is like consuming 1% less every year."
    yield sentence


def _in_long_run(subject: Subject, variable: str, models: list[str]) -> str:
    values = subject.home[variable].sel(model=models, outcome=subject.moving)
    return by_outcome(subject, values, WELFARE if variable == "welfare_long_run" else LEVEL)


def _output(subject: Subject) -> Iterator[str]:
    if not subject.reporting("welfare_long_run"):
        return
    variable, words = "gdp_volume_long_run", "GDP at baseline prices"
    if not subject.reporting(variable):
        variable, words = "gdp_long_run", "GDP, as each model measures it,"
    if models := [m for m in subject.reporting(variable) if not subject.is_bridged(m)]:
        sentence = f"Long-run {words} is {_in_long_run(subject, variable, models)}."
        if magnified := [m for m in models if _hours_magnify(subject, m)]:
            sentence += (
                f" In {subject.named(magnified)}, GDP moves further than welfare because hours of "
                "work move at a fixed wage."
            )
        yield sentence


def _hours_magnify(subject: Subject, model: str) -> bool:
    own = subject.home.sel(model=model)
    excess = abs(own["gdp_long_run"]) - abs(own["welfare_long_run"])
    further = excess.max() > NEGLIGIBLE and excess.min() > -NEGLIGIBLE
    return bool(subject.has_fixed_wage(model) and further)


def _firms(subject: Subject) -> Iterator[str]:
    if bridged := [m for m in subject.reporting("gdp_long_run") if subject.is_bridged(m)]:
        hours = all(map(subject.has_fixed_wage, bridged))
        yield (
            f"{capitalised(subject.named(bridged))} {'are' if bridged[1:] else 'is'} given the "
            "value-chain model’s change in income, and so cannot confirm it. Once firms have "
            f"adjusted their capital{' and, at a fixed wage, their hours' * hours}, their sales "
            f"are {_in_long_run(subject, 'gdp_long_run', bridged)}."
        )


def _expectation(subject: Subject) -> Iterator[str]:
    if not subject.is_uncertain or not subject.reporting("welfare_expected"):
        return
    expected = subject.evidence("welfare_expected").isel(as_of=0)
    chances = subject.dataset["probability"].max("model").values
    odds = [
        f"{subject.state(o)} {percent(p)}" for o, p in zip(subject.outcomes, chances, strict=True)
    ]
    shown = f" ({', '.join(odds)})" if 1 < len(odds) <= MOST_OUTCOMES_NAMED else ""
    if expected.notnull().any():
        yield (
            f"Weighing each possible future by its chance{shown} and counting the years on the "
            f"way, the news in {subject.scenario.announced} leaves people "
            f"{change(expected, WELFARE)}."
        )


def _uncertainty(subject: Subject) -> Iterator[str]:
    # What firms make of not knowing is their own finding, even over the bridge.
    effect = subject.home["uncertainty_expected"].isel(as_of=0)
    if not subject.is_uncertain or effect.isnull().all():
        return
    lead = "Uncertainty itself, which is not knowing the future as against knowing it at once,"
    if abs(effect).max() < NEGLIGIBLE:
        yield f"{lead} changes welfare by less than {NEGLIGIBLE}%."
    else:
        yield f"{lead} leaves people {change(effect, WELFARE)}."


def _abroad(subject: Subject) -> Iterator[str]:
    others = [region for region in subject.regions if region not in (subject.region, "ROW")]
    for region in others[:_MOST_REGIONS_NAMED]:
        welfare = subject.dataset["welfare_long_run"].sel(region=region, outcome=subject.moving)
        if models := welfare.dropna("model", how="all")["model"].values.tolist():
            alike = models == subject.witnesses("welfare_long_run")
            source = "" if alike else f", according to {subject.named(models)}"
            yield f"People in {place(region)} are {by_outcome(subject, welfare, WELFARE)}{source}."


def _silences(subject: Subject) -> Iterator[str]:
    answering = {*subject.reporting("welfare_long_run"), *subject.reporting("gdp_long_run")}
    silent = [model for model in subject.models if model not in answering]
    wedges_only = subject.scenario.has_wedges and not subject.scenario.has_barriers
    if trade := [m for m in silent if wedges_only and subject.kind(m) in TRADE_MODELS]:
        yield (
            f"There is no answer from {subject.named(trade)}: this scenario changes firms’ sales "
            "directly, and a trade model needs a change in trade costs."
        )
    if others := [model for model in silent if model not in trade]:
        yield f"There is no long-run figure from {subject.named(others)}."
