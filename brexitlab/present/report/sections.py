"""The report's sections that show the question, the results, the notes and the checks."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from textwrap import shorten
from typing import Any

import numpy as np

from brexitlab._notes import Caveat
from brexitlab.errors import BrexitlabError
from brexitlab.present import answer, key, names, plots
from brexitlab.present.comparison_tables import headlines
from brexitlab.present.report.blocks import Block, Folded, Points, Terms, illustration
from brexitlab.present.report.recipe import changed_parameters
from brexitlab.present.report.subject import Subject
from brexitlab.present.sheet import Heading, Sheet, figure
from brexitlab.present.study_tables import sorted_conditions, verdict_in_words
from brexitlab.present.tabulate import tabulate
from brexitlab.present.who_pays import countries, home_sectors
from brexitlab.present.wording import counted, listed, place, with_label
from brexitlab.results import notes_of
from brexitlab.studies.catalogue import rebuild
from brexitlab.tables import read_table
from brexitlab.trade_costs import average_costs

_MODELS = {
    "gvc": "A map of who buys what from whom, sector by sector (after Siameh, 2022). Barriers "
    "raise prices all along supply chains, and the economy adjusts at once.",
    "trade_dsge": "Economies linked by trade, in which households and firms look ahead and capital "
    "adjusts over the years (after Steinberg, 2017). Employment does not change.",
    "firms": "Many firms decide when to invest, and investment is costly to undo (after Faccini "
    "and Palombo, 2019 and 2020). It has no trade of its own: shocks reach it as changes in sales.",
}
_LABOUR_MARKETS = {
    "fixed_wage": " The wage is fixed, so hours of work take the strain.",
    "clearing": " The wage moves, so hours of work do not change.",
}
_WITH_CAPITAL = (
    "A map of who buys what from whom, sector by sector (after Siameh, 2022), in which every "
    "country also looks ahead and builds capital over the years."
)
_BRIDGED = " Here those come from the value-chain model, so it is no independent estimate."
_MOST_PATH_PANELS = 9
_MOST_UNDRAWN = 3
_MOST_FAILURES_NAMED = 10


def question(subject: Subject) -> Iterator[Block]:
    """What may happen, and what each state does to trade costs or to firms."""
    scenario = subject.scenario
    outcomes = listed([subject.state(name) for name in scenario.outcomes], "or")
    if scenario.is_list_of_experiments:
        then = f"moves at once to {outcomes}" + ", each taken separately" * (
            len(scenario.outcomes) > 1
        )
    else:
        then = f"learns what may happen, and ends in {outcomes}"
    start, date = subject.state(scenario.start), scenario.announced
    story = f"The economy starts in {start}. In {date} it {then}."
    yield story
    yield illustration(partial(plots.beliefs, scenario), f"A tree of what may happen. {story}")
    if absent := [
        subject.state(name) for name in scenario.outcomes if name not in subject.outcomes
    ]:
        yield Caveat(f"There are no results for {listed(absent)}. See the notes.")
    opening, *states = answer.shock(subject, everything=False)
    yield from (opening, Points(states))
    if scenario.has_barriers:
        yield from _barriers(subject)


def _barriers(subject: Subject) -> Iterator[Block]:
    scenario = subject.scenario
    if not (readers := subject.readers_of_tables()):
        yield "The trade barriers are in the scenario’s file, at the end of this page."
        return
    model = rebuild(readers[0], subject.tables)
    table = read_table(getattr(model, "table", None))
    costs = average_costs(scenario, table, getattr(model, "assumptions", None))
    home, partner = place(scenario.home), place(scenario.partner)
    rows: list[tuple[str, ...] | Heading] = []
    for title, flow in [
        (f"From {partner} to {home}", (0, 1)),
        (f"From {home} to {partner}", (1, 0)),
    ]:
        rises = {
            state: [
                100 * ((1 + cost[state][flow]) / (1 + cost[scenario.start][flow]) - 1)
                for cost in (costs.tariff, costs.iceberg)
            ]
            for state in costs.tariff
        }
        lines = [
            (names.state_title(scenario, s), *(figure(rise, 2) for rise in both))
            for s, both in rises.items()
            if any(both)
        ]
        rows += [Heading(title), *(lines or [("no change", "", "")])]
    yield Sheet(
        "How the cost of trade changes",
        ("", "Tariffs", "Other barriers"),
        rows,
        "Percent change in the cost of a delivery, as the one barrier on all sectors that has the "
        "same effect. States that are not listed bring no change on these two routes.",
    )


def models(subject: Subject) -> Iterator[Block]:
    """Each model in a few sentences."""
    yield Terms(
        {
            with_label(name.title, label): _described(subject.recipes[label])
            for label, name in subject.names.items()
        }
        | key.data(subject.dataset)
    )


def _described(recipe: Mapping[str, Any]) -> str:
    if not recipe.get("model"):
        return "A model supplied by whoever made this report."
    model = _WITH_CAPITAL if names.has_capital(recipe) else _MODELS[recipe["model"]]
    closure = _LABOUR_MARKETS.get(recipe["parameters"].get("labour_market"), "")
    changed = changed_parameters(recipe)
    if apart := changed.pop("regions", None):
        closure += f" It solves {listed(list(map(place, apart)))} apart."
    changes = [shorten(f"{name} = {value}", 70) for name, value in changed.items()]
    settings = f" Here {listed(changes)}." if changes else ""
    return model + _BRIDGED * ("bridge" in recipe) + closure + settings


def results(subject: Subject) -> Iterator[Block]:
    """The picture of the headline numbers, and the table."""
    gdp = "gdp_volume_long_run" if subject.reporting("gdp_volume_long_run") else "gdp_long_run"
    if shown := [name for name in ("welfare_long_run", gdp) if subject.reporting(name)]:
        yield illustration(
            partial(plots.comparison, subject.dataset, shown),
            "Each model’s long-run answer for each outcome. The numbers are in the table below.",
        )
    else:
        yield "There is no long-run figure to draw."
    short, whole = (headlines(subject, everything) for everything in (False, True))
    yield replace(short, key=key.terms(subject, short.rows))
    yield Folded("Every row", [replace(whole, key=key.terms(subject, whole.rows))])


def who_pays(subject: Subject) -> Iterator[Block]:
    """Countries by model, and the home sectors that lose and gain most."""
    outcomes = subject.moving
    draw = partial(plots.winners_and_losers, subject.dataset, outcomes=outcomes[:_MOST_PATH_PANELS])
    by_country = countries(subject, outcomes)
    by_sector = home_sectors(subject, outcomes, everything=True)
    # A few numbers read as well in their table as in a picture.
    if by_country and len(subject.regions) > _MOST_UNDRAWN:
        yield illustration(draw, "Each country’s long-run welfare, as in the table below.")
    yield from by_country
    if by_sector and len(by_sector[0].rows) > _MOST_UNDRAWN:
        yield illustration(partial(draw, "sector"), "Each sector’s long-run output.")
    ends = home_sectors(subject, outcomes, everything=False)
    yield from ends
    if ends != by_sector:
        yield Folded("Every sector", by_sector)


def paths(subject: Subject) -> Iterator[Block]:
    """GDP on the way to each outcome."""
    gdp = subject.home["gdp"]
    if not subject.reporting("gdp"):
        yield "None of these models gives GDP year by year in this scenario."
        return
    shown = None
    if len(subject.outcomes) > _MOST_PATH_PANELS:
        largest = np.argsort(-abs(gdp).max(["model", "year"]).values)[:_MOST_PATH_PANELS]
        shown = [subject.outcomes[position] for position in sorted(largest)]
        yield f"These are the {counted(len(shown), 'outcome')} in which GDP moves most."
    early = "Where people look ahead, GDP can move before anything else has changed."
    yield f"Each panel follows one history from the news to its outcome. {early}"
    yield illustration(
        partial(plots.paths, subject.dataset, outcomes=shown),
        f"GDP in {place(subject.scenario.home)} by year, for each outcome and model.",
    )


def published(subject: Subject) -> Iterator[Block]:
    """The main published estimates, where they answer the scenario's question."""
    if (beside := answer.published_beside(subject)) is None:
        return
    yield illustration(
        partial(plots.published, beside),
        "Published estimates beside the models. The numbers are in the table below.",
    )
    remarks = notes_of(beside)
    for sheet in tabulate(beside):
        yield replace(sheet, notes=remarks)
        yield Folded("The studies and their sources", [Points(sheet.notes[len(remarks) :])])


def notes(subject: Subject) -> Iterator[Block]:
    """Whatever was assumed, approximated or ignored."""
    yield "These are models’ answers to a stated question, not forecasts."
    yield Points([note for note in notes_of(subject.dataset) if not isinstance(note, Caveat)])


def checks(subject: Subject) -> Iterator[Block]:
    """Whether the numbers are an equilibrium, and which models could not be put to the test."""
    verdict = subject.verdict
    if isinstance(verdict, BrexitlabError):
        raise verdict
    count, (failed, unchecked) = verdict.sizes["condition"], sorted_conditions(verdict)
    for some, fate in [(failed, "fail"), (unchecked, "could not be checked, and so did not pass")]:
        if some:
            yield Caveat(f"{len(some)} of the {count} conditions {fate}:")
            yield Points(some[:_MOST_FAILURES_NAMED] + ["…"] * (len(some) > _MOST_FAILURES_NAMED))
    if not failed and not unchecked:
        yield (
            f"{verdict_in_words(verdict)}. That shows that the arithmetic is right, not that the "
            "models’ assumptions are."
        )
    yield Points(notes_of(verdict))
    yield Folded("Each condition", [replace(sheet, notes=()) for sheet in tabulate(verdict)])
