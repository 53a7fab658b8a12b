"""Gather the report's sections, and write the page whole or not at all."""

import logging
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import xarray as xr
from jinja2 import Environment, PackageLoader, StrictUndefined

from brexitlab._files import PathLike, require_writable, whole_file
from brexitlab._notes import Caveat
from brexitlab._version import __version__
from brexitlab.errors import BrexitlabError, InputError
from brexitlab.present import answer
from brexitlab.present.markup import sheet_html
from brexitlab.present.plots.reading import require
from brexitlab.present.report import causes, findings, recipe, sections
from brexitlab.present.report.blocks import Block, Section
from brexitlab.present.report.second_core import shared
from brexitlab.present.report.subject import Subject
from brexitlab.present.wording import place
from brexitlab.results import COMMON_VARIABLES, notes_of
from brexitlab.results.common import ADDED_IN_FORMAT_2
from brexitlab.studies.solving import remembering
from brexitlab.tables import Table, read_table

_TITLES = {
    "question": "The question",
    "models": "The models",
    "results": "The results",
    "who": "Who pays",
    "paths": "Year by year",
    "why": "Why the models differ",
    "published": "Beside published estimates",
    "ladder": "How far the models get",
    "notes": "Notes",
    "checks": "Checks",
    "again": "How to make this again",
}
_SUFFIXES = (".html", ".htm")
# Two solves at once need twice the memory, which a larger table may not have.
_MOST_ROWS_SOLVED_TWICE = 1500

log = logging.getLogger(__name__)


def check_report_destination(path: PathLike) -> None:
    """Refuse a place where the page cannot go, before any time is spent on it."""
    require_writable(path)
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path}: a report is a web page, so its name must end in .html.")


def report(
    comparison: xr.Dataset, path: PathLike, *, table: Table | PathLike | None = None
) -> Path:
    """Write a comparison as one web page that needs no other file and no network.

    It gives the answer in a sentence, the table, the pictures, why the models differ, the notes and
    checks, and how to make it again. The built-in models are solved again for the causes and the
    checks; whatever cannot be computed is said on the page.

    Args:
        comparison: What `compare` returns.
        path: The file to write, ending in `.html`.
        table: The table behind the comparison, if it is large and no longer where it was read.

    Returns:
        The path that was written.
    """
    return write_report(comparison, path, table)


@remembering()
def write_report(
    comparison: xr.Dataset,
    path: PathLike,
    table: Table | PathLike | None,
    *,
    own_process: bool = False,
) -> Path:
    """`report`. A command has its `own_process`, which it may copy to use a second core."""
    require(
        comparison, "report", "comparison", variables=COMMON_VARIABLES.keys() - ADDED_IN_FORMAT_2
    )
    check_report_destination(path)
    subject = Subject(comparison, None if table is None else read_table(table))
    small = all(len(found.output) <= _MOST_ROWS_SOLVED_TWICE for found in subject.tables)
    page = _render(subject, _sections(subject, own_process and small))
    with whole_file(path) as scratch:
        scratch.write_text(page, encoding="utf-8", errors="replace")
    return Path(path)


def _sections(subject: Subject, on_two_cores: bool) -> list[Section]:
    # The longest go first, and the checks first of all: the top of the page needs them too.
    parts: list[tuple[str, Callable[[Subject], Iterator[Block]]]] = [
        ("checks", sections.checks),
        *(("why", write) for write in causes.gaps_to_split(subject)),
        ("ladder", causes.how_far_they_get),
        ("results", sections.results),
        ("paths", sections.paths),
        ("who", sections.who_pays),
        ("published", sections.published),
        ("question", sections.question),
        ("models", sections.models),
        ("notes", sections.notes),
        ("again", recipe.how_to_make_it_again),
    ]
    jobs = [partial(_blocks, _TITLES[anchor], write, subject) for anchor, write in parts]
    written = shared(jobs) if on_two_cores else [job() for job in jobs]
    blocks: dict[str, list[Block]] = {anchor: [] for anchor in _TITLES}
    for (anchor, _), some in zip(parts, written, strict=True):
        blocks[anchor] += some
    blocks["why"] = list(causes.why_models_differ(subject, blocks["why"]))
    return [Section(anchor, _TITLES[anchor], some) for anchor, some in blocks.items() if some]


def _render(subject: Subject, written: list[Section]) -> str:
    environment = Environment(
        loader=PackageLoader("brexitlab.present.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["sheet_html"] = sheet_html
    scenario = subject.scenario
    caveats = [note for note in notes_of(subject.dataset) if isinstance(note, Caveat)]
    return environment.get_template("page.html.jinja").render(
        title=f"{scenario.title or scenario.name}: the effect on {place(scenario.home)}",
        description=scenario.description,
        alarm=subject.alarm,
        answer=answer.headline(subject),
        caveats=[*answer.beside_the_published(subject), *caveats],
        findings=findings.findings(subject),
        sections=written,
        version=__version__,
    )


def _blocks(
    title: str, write: Callable[[Subject], Iterator[Block]], subject: Subject
) -> list[Block]:
    """A section as far as it can be computed, and then the reason why it stops."""
    log.info("Writing the report: %s", title.lower())
    blocks: list[Block] = []
    try:
        for block in write(subject):
            blocks.append(block)
    except BrexitlabError as error:
        log.warning("The report's section %r is incomplete. %s", title, error)
        blocks.append(Caveat(f"This part could not be computed. {error}"))
    return blocks
