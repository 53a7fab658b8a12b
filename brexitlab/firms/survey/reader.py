"""The moments file: a name and a number on each row of a CSV file or a workbook."""

import os
from dataclasses import replace

from brexitlab._files import PathLike
from brexitlab.errors import InputError, unknown
from brexitlab.firms.survey.moments import (
    BINS,
    MOMENTS,
    OPTIONAL,
    QUESTIONS,
    SurveyMoments,
    from_names,
    published_values,
)
from brexitlab.tables.cells import Records, read_records

LARGEST_FILE_BYTES = 2_000_000

_COLUMNS = {"moment": ("moments", "name"), "value": ("values", "data")}
_NAMES = {name.replace("_", ""): name for name in (*MOMENTS, *OPTIONAL)}
# Below 1, any of these is more likely a fraction than the percentage that it should be.
_RARELY_BELOW_ONE = (
    "standard_deviation",
    "not_left",
    "never",
    "no_deal",
    "small_edge",
    "large_edge",
)
_HELP = "`brexitlab estimate --template` prints a file to start from."


def read_moments(
    source: SurveyMoments | PathLike | None = None, *, decimal: str | None = None
) -> SurveyMoments:
    """A survey's moments from a file with the columns `moment` and `value`.

    Args:
        source: A CSV file or a workbook. By default, the Decision Maker Panel's moments.
        decimal: The decimal mark, "." or ",", where the file does not show which it is.
    """
    if isinstance(source, SurveyMoments):
        return source
    if source is None:
        return from_names(published_values())
    values = _named_values(_open(source, decimal))
    if missing := [name for name in MOMENTS if name not in values]:
        raise InputError(f"{source}: no row for {', '.join(missing)}. {_HELP}")
    notes = [note for question in QUESTIONS for note in _scale_fractions(values, question)]
    if left_out := [name for name in OPTIONAL if name not in values]:
        figures = ", ".join(f"{name} = {published_values()[name]:g}" for name in left_out)
        notes.append(f"Not in the moments file, so as published: {figures}.")
    try:
        return from_names(values, tuple(notes))
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _open(source: PathLike, decimal: str | None) -> Records:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Moments are a path or a SurveyMoments, not {type(source).__name__}.")
    if not os.path.exists(source):  # noqa: PTH110 (Path raises on a name that is too long)
        raise InputError(f"{source}: there is no such file.")
    if os.path.getsize(source) > LARGEST_FILE_BYTES:  # noqa: PTH202
        raise InputError(f"{source}: a moments file has {LARGEST_FILE_BYTES:,} bytes at most.")
    try:
        records = read_records(source, _COLUMNS, decimal=decimal)
    except InputError as error:
        raise InputError(f"{error} {_HELP}") from None
    # A row with neither a name nor a figure, such as one of units, says nothing that is needed.
    cells = zip(records.rows, records.texts("moment"), records.texts("value"), strict=True)
    rows = [row for row, name, value in cells if name or any(map(str.isdigit, value))]
    return replace(records, rows=rows)


def _named_values(records: Records) -> dict[str, float]:
    names: list[str] = []
    for row, text in enumerate(records.texts("moment")):
        name = _NAMES.get("".join(filter(str.isalnum, text.lower())))
        if name is None:
            raise unknown("moment", text, _NAMES.values(), where=records.where(row, "moment"))
        if name in names:
            raise InputError(f"{records.where(row, 'moment')}: {name} is given twice. Keep one.")
        names.append(name)

    values = dict(zip(names, records.numbers("value", percent=1).tolist(), strict=True))
    for row, (name, text) in enumerate(zip(names, records.texts("value"), strict=True)):
        if name in _RARELY_BELOW_ONE and 0 < values[name] < 1 and not text.endswith("%"):
            raise InputError(
                f"{records.where(row, 'value')}: {name} is {text}, which may be a fraction or a "
                f"percentage. Write {100 * values[name]:g}, or else {text}%."
            )
    return values


def _scale_fractions(values: dict[str, float], question: str) -> list[str]:
    """Turn a histogram that adds up to 1 into percent, and say so."""
    names = [f"{question}_{name}" for name in BINS]
    if abs(sum(values[name] for name in names) - 1) > 0.03:
        return []
    values.update({name: round(100 * values[name], 12) for name in names})
    return [f"The {question} bins add up to 1, so they were read as fractions."]
