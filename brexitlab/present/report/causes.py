"""Why the models differ: each gap between neighbours, split by `explain`."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import xarray as xr

from brexitlab._notes import Caveat
from brexitlab.errors import BrexitlabError, InputError
from brexitlab.present import plots
from brexitlab.present.key import own_gdp
from brexitlab.present.names import cause_title
from brexitlab.present.plots.lettering import number
from brexitlab.present.report.blocks import Block, Folded, Subheading, Terms, illustration
from brexitlab.present.report.recipe import changed_parameters, is_built_in
from brexitlab.present.report.subject import Subject
from brexitlab.present.tabulate import tabulate
from brexitlab.present.wording import NEGLIGIBLE, quoted
from brexitlab.results import notes_of
from brexitlab.scenario import Scenario
from brexitlab.studies.catalogue import MODEL_NAMES
from brexitlab.studies.explaining import explain

_WORDS = {"welfare_long_run": "long-run welfare", "gdp_long_run": "long-run GDP"}
_WITH_A_LADDER = "what_happened"
# The ladder solves every step at every trade elasticity.
_MOST_ROWS_CLIMBED = 200
_MOST_GAPS = 4
# Splitting a gap solves trade_dsge some twenty times, and its time grows with the histories.
_MOST_FORKS = 8
# The time of firms grows with its groups: one for each sector in each outcome.
_MOST_GROUPS = 40
_MOST_PANELS = 6
# A cause that works against the gap is named if it is at least this share of it.
_WORTH_NAMING = 0.2
_METHOD = (
    "We change one assumption at a time and solve the model again, in every possible order. "
    "The causes add up exactly to the gap."
)

log = logging.getLogger(__name__)


def gaps_to_split(subject: Subject) -> list[Callable[[Subject], Iterator[Block]]]:
    """What writes each gap from one built-in model to the next. These take most of the time."""
    pairs = list(pairwise(_built_in(subject)))[:_MOST_GAPS]
    return [partial(_explained, start=start, end=end) for start, end in pairs]


def _answering(subject: Subject) -> list[str]:
    return [m for m in subject.models if any(m in subject.reporting(v) for v in _WORDS)]


def _built_in(subject: Subject) -> list[str]:
    """From the simplest model to the least like it, which is the way in which causes are worded."""
    return [m for name in MODEL_NAMES for m in _answering(subject) if subject.kind(m) == name]


def why_models_differ(subject: Subject, gaps: Sequence[Block]) -> Iterator[Block]:
    """The `gaps` that were split, and those from the built-in models to users' own."""
    answering, built_in = _answering(subject), _built_in(subject)
    if len(answering) < 2:
        who = f"Only {subject.named(answering)}" if answering else "No model"
        yield f"{who} gives a long-run answer here, so there is no difference to explain."
        return
    if any(isinstance(block, Terms) for block in gaps):
        yield _METHOD
    yield from gaps
    if unsplit := built_in[1 + _MOST_GAPS :]:
        others = subject.named(unsplit)
        yield Caveat(f"The gaps to {others} are not split here. brexitlab explain splits any gap.")
    first = (built_in or answering)[0]
    for own in answering:
        if own not in built_in and own != first:
            yield from _unexplained(subject, first, own)


def how_far_they_get(subject: Subject) -> Iterator[Block]:
    """For the built-in account of what happened: the ladder, and what it leaves unexplained."""
    if subject.scenario.name != _WITH_A_LADDER or not is_built_in(subject.scenario):
        return
    if any(len(table.output) > _MOST_ROWS_CLIMBED for table in subject.tables):
        yield f"On a table this large, run brexitlab explain {_WITH_A_LADDER} for the steps."
        return
    climbed = explain(_WITH_A_LADDER, table=subject.tables[:1])
    story = (
        "We start from the barriers on goods, add one thing at a time, and set the result beside "
        "the published estimates."
    )
    changed = any(
        changed_parameters(recipe) for recipe in subject.recipes.values() if recipe.get("model")
    )
    yield story + " These runs use the models’ usual parameters, not this page’s." * changed
    yield illustration(partial(plots.ladder, climbed), f"{story} The numbers are in the tables.")
    steps, unexplained, *detail = tabulate(climbed)
    fresh = [line for line in steps.lead if line not in notes_of(subject.dataset)]
    yield from (replace(steps, lead=fresh), unexplained)
    yield Folded("Each trade elasticity, and notes on the runs", detail)


def _explained(subject: Subject, start: str, end: str) -> Iterator[Block]:
    # The firm model parts from the others in GDP far more than in welfare.
    variable = "gdp_long_run" if subject.kind(end) == "firms" else "welfare_long_run"
    yield Subheading(f"From {subject.named([start])} to {subject.named([end])}")
    outcome, sentence = _largest_gap(subject, start, end, variable)
    if outcome is None:
        yield sentence
        return
    if variable == "gdp_long_run" and (meanings_of_gdp := own_gdp(subject, [start, end])):
        sentence += f" Here GDP is {meanings_of_gdp}"
    shortened = _is_slow_in_full(subject, {subject.kind(start), subject.kind(end)})
    try:
        scenario = subject.scenario.foreseen(outcome) if shortened else subject.scenario
        explanation = _split(subject, start, end, variable, scenario)
    except BrexitlabError as error:
        log.warning("The gap from %s to %s was not split. %s", start, end, error)
        yield sentence
        yield Caveat(f"This gap could not be split into causes. {error}")
        return
    if shortened:
        before, after = (number(explanation[k].item(), 2, signed=True) for k in ("start", "end"))
        sentence += (
            " Rather than solve every history again for every cause, we take this outcome alone, "
            f"known from the start, for which they give {before}% and {after}%."
        )
    sentence += _main_cause(explanation["contribution"].sel(outcome=outcome))
    yield sentence
    shown = (
        explanation
        if explanation.sizes["outcome"] <= _MOST_PANELS
        else explanation.sel(outcome=[outcome])
    )
    yield illustration(partial(plots.waterfall, shown), sentence)
    factors, meanings = explanation["factor"].values, explanation["meaning"].values
    yield Terms(dict(zip(map(cause_title, factors), map(str, meanings), strict=True)))
    sheets = [replace(sheet, key={}) for sheet in tabulate(explanation)]
    yield Folded("The numbers, and notes on the runs behind them", sheets)


def _unexplained(subject: Subject, start: str, end: str) -> Iterator[Block]:
    yield Subheading(f"From {subject.named([start])} to {subject.named([end])}")
    shared = [v for v in _WORDS if {start, end} <= set(subject.reporting(v))]
    outcome, sentence = _largest_gap(subject, start, end, (shared or list(_WORDS))[0])
    yield sentence
    if outcome is not None:
        yield Caveat(
            f"This gap is not split into causes: {subject.named([end])} is not one of brexitlab’s, "
            "so its assumptions cannot be changed from here."
        )


def _largest_gap(subject: Subject, start: str, end: str, variable: str) -> tuple[str | None, str]:
    """The outcome in which two models differ most, if they differ, and a sentence on it."""
    pair = subject.home[variable].sel(model=[start, end]).dropna("outcome")
    if not pair.size:
        return None, "The two report no long-run figure in common."
    gaps = abs(pair.diff("model")).squeeze("model")
    if gaps.max() < NEGLIGIBLE:
        return (
            None,
            f"The two agree on {_WORDS[variable]} to within {NEGLIGIBLE} percentage points.",
        )
    outcome = str(gaps.idxmax("outcome").item())
    before, after = (number(value, 2, signed=True) for value in pair.sel(outcome=outcome).values)
    where = ", where they differ most" * (gaps.size > 1)
    return outcome, (
        f"Under {subject.state(outcome)}{where}, {subject.named([start])} puts the change in "
        f"{_WORDS[variable]} at {before}% and {subject.named([end])} at {after}%."
    )


def _is_slow_in_full(subject: Subject, kinds: set[str | None]) -> bool:
    """Whether splitting a gap for the whole scenario would take minutes."""
    sectors = max((len(table.sectors) for table in subject.tables), default=1)
    many_groups = len(subject.outcomes) > 1 and sectors * len(subject.outcomes) > _MOST_GROUPS
    many_histories = _forks(subject.scenario) > _MOST_FORKS
    return ("firms" in kinds and many_groups) or ("trade_dsge" in kinds and many_histories)


def _forks(scenario: Scenario) -> float:
    """About how many ways the future can branch, on a yearly clock."""
    if scenario.is_list_of_experiments:
        return len(scenario.outcomes)
    return sum(len(e.moves) * (1 + (e.last - e.first) / 4) for e in scenario.events if e.moves)


def _split(subject: Subject, start: str, end: str, variable: str, scenario: Scenario) -> xr.Dataset:
    runs = subject.run(start, scenario), subject.run(end, scenario)
    explanation = explain(*runs, variable=variable, table=subject.tables)
    for side, label in (("start", start), ("end", end)):
        compared = subject.home[variable].sel(model=label)
        if (
            scenario is subject.scenario
            and not abs(explanation[side] - compared).max() < NEGLIGIBLE
        ):
            raise InputError(f"Solved again, {label} does not give the numbers in the table.")
    title = f"Why {_WORDS[variable]} differs between {subject.named([start, end])}"
    first, last = (subject.names[label].title for label in (start, end))
    return explanation.assign_attrs(title=title, start=first, end=last)


def _main_cause(contributions: xr.DataArray) -> str:
    """The largest part of one outcome's gap, and the largest that pulls the other way."""
    gap = float(contributions.sum())
    ranked = contributions.sortby(contributions * gap)
    main, opposed = ranked[-1], ranked[0]

    def cause(part: xr.DataArray) -> str:
        name = quoted(cause_title(part["factor"].item()))
        return f"{name} ({number(part.item(), 2, signed=True)})"

    sentence = (
        f" The gap is about {number(gap, 2, signed=True)} percentage points, and its main cause is "
        f"{cause(main)}: {main['meaning'].item()}."
    )
    against = abs(opposed.item()) if opposed.item() * gap < 0 else 0
    # Otherwise a cause that exceeds the whole gap would look like a slip.
    if against > NEGLIGIBLE and (against > _WORTH_NAMING * abs(gap) or abs(main) > abs(gap)):
        sentence += f" Pulling the other way is {cause(opposed)}."
    return sentence
