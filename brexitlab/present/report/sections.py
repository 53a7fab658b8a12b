"""The report's sections that show the question, the results, the notes and the checks."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from textwrap import shorten
from typing import Any

import numpy as np

from brexitlab.errors import BrexitlabError
from brexitlab.present import plots
from brexitlab.present.plots.reading import labels
from brexitlab.present.plots.wording import listed, place
from brexitlab.present.report.answer import counted, quoted
from brexitlab.present.report.blocks import Block, Caveat, Folded, Points, Terms, illustration
from brexitlab.present.report.recipe import changed_parameters
from brexitlab.present.report.subject import Subject
from brexitlab.present.sheet import Heading, Sheet, figure
from brexitlab.present.tabulate import tabulate
from brexitlab.results import notes_of
from brexitlab.studies.catalogue import rebuild
from brexitlab.studies.published_estimates import beside_published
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
_GLOSSARY = {
    "Welfare": "How well off people are: the lasting change in consumption that is worth as much.",
    "Long run": "Once the economy has fully adjusted to the outcome.",
    "Over the history": "Counting the years on the way to the outcome as well.",
    "Expected": "Before the outcome is known, weighing each future by its chance. ‘As of’ names "
    "the state from which one looks ahead.",
    "Effect of uncertainty": "The difference that it makes not to know the future from the start.",
}
_MOST_PATH_PANELS = 9
_MOST_FAILURES_NAMED = 10


def question(subject: Subject) -> Iterator[Block]:
    """What may happen, and what each state does to trade costs or to firms."""
    scenario = subject.scenario
    outcomes = listed([quoted(name) for name in scenario.outcomes], "or")
    if scenario.is_list_of_experiments:
        then = f"moves at once to {outcomes}" + ", each taken separately" * (
            len(scenario.outcomes) > 1
        )
    else:
        then = f"learns what may happen, and ends in {outcomes}"
    start, date = quoted(scenario.start), scenario.announced
    story = f"The economy starts in the state {start}. In {date} it {then}."
    yield story
    yield illustration(partial(plots.beliefs, scenario), f"A tree of what may happen. {story}")
    if absent := [quoted(name) for name in scenario.outcomes if name not in subject.outcomes]:
        yield Caveat(f"There are no results for {listed(absent)}. See the notes.")
    if wedged := [quoted(name) for name, state in scenario.states.items() if state.wedge]:
        yield (
            f"Under {listed(wedged)}, firms sell more or less than before from the same inputs. "
            "The sizes are in the scenario’s file, at the end of this page."
        )
    if scenario.has_barriers:
        yield from _barriers(subject)


def _barriers(subject: Subject) -> Iterator[Block]:
    scenario = subject.scenario
    if not (readers := subject.readers_of_tables()):
        yield "The trade barriers are in the scenario’s file, at the end of this page."
        return
    table = read_table(getattr(rebuild(readers[0], subject.tables), "table", None))
    costs = average_costs(scenario, table)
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
        lines = [(s, *(figure(rise, 2) for rise in both)) for s, both in rises.items() if any(both)]
        rows += [Heading(title), *(lines or [("no change", "", "")])]
    own_costs = any({"tariffs", "ntb_share"} & changed_parameters(r).keys() for r in readers)
    yield Sheet(
        "How much dearer trade becomes",
        ("", "tariffs", "other barriers"),
        rows,
        f"Percent rise in the cost of a delivery, averaged over all sectors by their trade in "
        f"{table.name}. States that are not listed bring no change on these two routes.",
        ["Tariffs or barriers that were given to a model directly are not counted."] * own_costs,
    )


def models(subject: Subject) -> Iterator[Block]:
    """Each model in a few sentences."""
    yield Terms({label: _described(recipe) for label, recipe in subject.recipes.items()})


def _described(recipe: Mapping[str, Any]) -> str:
    if not recipe.get("model"):
        return "A model supplied by whoever made this report."
    closure = _LABOUR_MARKETS.get(recipe["parameters"].get("labour_market"), "")
    changes = [shorten(f"{key} = {value}", 70) for key, value in changed_parameters(recipe).items()]
    return _MODELS[recipe["model"]] + closure + (f" Here {listed(changes)}." if changes else "")


def results(subject: Subject) -> Iterator[Block]:
    """The picture of the headline numbers, and the table."""
    if shown := [name for name in ("welfare_long_run", "gdp_long_run") if subject.reporting(name)]:
        yield illustration(
            partial(plots.comparison, subject.comparison, shown),
            "Each model’s long-run answer for each outcome. The numbers are in the table below.",
        )
    else:
        yield "There is no long-run figure to draw."
    yield from (replace(sheet, notes=()) for sheet in tabulate(subject.comparison))
    yield Terms(_GLOSSARY)


def paths(subject: Subject) -> Iterator[Block]:
    """GDP on the way to each outcome."""
    gdp = subject.home["gdp"]
    if not subject.reporting("gdp"):
        yield "None of these models gives GDP year by year in this scenario."
        return
    shown = subject.outcomes
    if len(shown) > _MOST_PATH_PANELS:
        largest = np.argsort(-abs(gdp).max(["model", "year"]).values)[:_MOST_PATH_PANELS]
        shown = [shown[position] for position in sorted(largest)]
        yield f"These are the {counted(len(shown), 'outcome')} in which GDP moves most."
    early = "Where people look ahead, GDP can move before anything else has changed."
    yield f"Each panel follows one history from the news to its outcome. {early}"
    yield illustration(
        partial(plots.paths, subject.comparison, outcomes=shown),
        f"GDP in {place(subject.scenario.home)} by year, for each outcome and model.",
    )


def published(subject: Subject) -> Iterator[Block]:
    """The main published estimates, where the scenario is one future for the UK and the EU."""
    scenario = subject.scenario
    about_brexit = (scenario.home, scenario.partner) == ("GBR", "EU27")
    shocked = scenario.has_barriers or scenario.has_wedges
    if not (about_brexit and shocked and len(subject.outcomes) == 1):
        return
    beside = beside_published(subject.comparison)
    yield (
        "These studies estimate what leaving the EU with a trade agreement costs the UK. They are "
        "a yardstick for the models only as far as this scenario describes the same event."
    )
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
    if remarks := notes_of(subject.comparison):
        yield Points(remarks)


def checks(subject: Subject) -> Iterator[Block]:
    """Whether the numbers are an equilibrium, and which models could not be put to the test."""
    verdict = subject.verdict
    if isinstance(verdict, BrexitlabError):
        raise verdict
    count = verdict.sizes["condition"]
    if failed := labels(verdict["passed"][~verdict["passed"].values], "condition"):
        yield Caveat(f"{len(failed)} of the {count} conditions that were checked fail:")
        yield Points(failed[:_MOST_FAILURES_NAMED] + ["…"] * (len(failed) > _MOST_FAILURES_NAMED))
    else:
        yield (
            f"Every condition that was checked holds ({count} in all). That shows that the "
            "arithmetic is right, not that the models’ assumptions are."
        )
    yield Points(notes_of(verdict))
    yield Folded("Each condition", [replace(sheet, notes=()) for sheet in tabulate(verdict)])
