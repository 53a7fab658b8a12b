"""The tables of checks, explanations, implied barriers and published evidence."""

import math

import xarray as xr

from brexitlab.present import names
from brexitlab.present.sheet import Detailed, Heading, Row, Sheet, figure, with_notes
from brexitlab.present.who_pays import model_columns
from brexitlab.present.wording import LEVEL, capitalised, change, listed, quoted
from brexitlab.results import notes_of

_SOURCES = "--all, or everything=True in Python, gives each study’s method and address."


def sorted_conditions(check: xr.Dataset) -> tuple[list[str], list[str]]:
    """The conditions that fail, and those that could not be checked."""
    checked = check.get("checked", xr.ones_like(check["passed"])).astype(bool)
    failed = checked & ~check["passed"].astype(bool)
    return names.labels(failed[failed], "condition"), names.labels(checked[~checked], "condition")


def verdict(check: xr.Dataset, everything: bool) -> list[Sheet]:
    """Each condition; in short, those that did not pass. Under the table, their names."""
    failed, unchecked = sorted_conditions(check)
    marks = dict.fromkeys(failed, "FAILED") | dict.fromkeys(unchecked, "NOT CHECKED")
    rows = [
        (
            c["condition"],
            "" if c["condition"] in unchecked else f"{c['error']:.1e}",
            "" if c["condition"] in unchecked else f"{c['tolerance']:.0e}",
            marks.get(c["condition"], "ok"),
        )
        for c in check.to_dataframe().reset_index().to_dict("records")
        if everything or c["condition"] in marks
    ]
    notes = [
        *notes_of(check),
        *(f"Failed: {name}." for name in failed),
        *(f"Not checked, and so not passed: {name}." for name in unchecked),
    ]
    header = ("condition", "error", "tolerance", "")
    sheet = Sheet(verdict_in_words(check), header, rows, notes=notes, text=(0, 3))
    return with_notes([sheet], [], everything)


def verdict_in_words(check: xr.Dataset) -> str:
    """How many conditions hold, fail and could not be checked."""
    count, (failed, unchecked) = check.sizes["condition"], sorted_conditions(check)
    general = str(check.attrs.get("general_only", "")).splitlines()
    only = f" (general conditions only for {listed(general)})" if general else ""
    if not failed and not unchecked:
        return f"All {count} conditions hold{only}"
    if not failed:
        return f"{len(unchecked)} of {count} conditions could not be checked; the others hold{only}"
    more = f", and {len(unchecked)} could not be checked" if unchecked else ""
    return f"{len(failed)} of {count} conditions fail{more}{only}"


def _outcome_columns(dataset: xr.Dataset) -> tuple[str, ...]:
    return ("", *names.outcome_titles(dataset).values())


def explanation(explained: xr.Dataset, everything: bool) -> list[Sheet]:
    """From the start to the end, one factor a row."""

    def row(label: str, values: xr.DataArray) -> Row:
        return (label, *map(figure, values.values.tolist()))

    factors = names.labels(explained, "factor")
    titles = {name: names.cause_title(name) for name in factors}
    rows = [
        row(f"Start: {explained.attrs['start']}", explained["start"]),
        *(row(f"  + {titles[f]}", explained["contribution"].sel(factor=f)) for f in factors),
        row(f"End: {explained.attrs['end']}", explained["end"]),
    ]
    sheet = Sheet(
        explained.attrs["title"],
        _outcome_columns(explained),
        rows,
        "Start and end in percent, factors in percentage points. Each factor is switched and "
        "the model solved again, averaged over all orders of switching.",
        key={
            Detailed(titles[name], name * everything): f"{meaning}."
            for name, meaning in zip(factors, names.labels(explained, "meaning"), strict=True)
        },
    )
    return with_notes([sheet], notes_of(explained), everything)


def implied(found: xr.Dataset, everything: bool) -> list[Sheet]:
    """The scale for each outcome, and the barriers that it stands for."""
    rows = [
        (str(values.attrs["long_name"]), *(figure(value, 2) for value in values.values))
        for values in found.data_vars.values()
    ]
    sheet = Sheet(found.attrs["title"], _outcome_columns(found), rows)
    return with_notes([sheet], notes_of(found), everything)


def span(low: float, high: float, decimals: int | None = None) -> str:
    """A range from its end nearer to zero, or one number. By default with the digits given."""
    ends = sorted([low, high], key=abs)
    texts = [f"{end:g}" if decimals is None else figure(end, decimals) for end in ends]
    return texts[0] if math.isclose(low, high) else " to ".join(dict.fromkeys(texts))


def against(beside: xr.Dataset) -> str:
    """What published estimates, and the models beside them, are measured against."""
    return f"Percent change for the UK, against {beside.attrs.get('against', 'staying in the EU')}."


def evidence(beside: xr.Dataset, everything: bool) -> list[Sheet]:
    """Published estimates, each beside the measure of ours that matches it."""
    rows: list[Row] = []
    for position in range(beside.sizes["estimate"]):
        line = beside.isel(estimate=position)
        ours = f"ours: {line['ours'].item()}" if "ours" in line.coords else ""
        rows.append(
            (
                Detailed(f"{line['measure'].item()}: {line['study'].item()}", ours),
                span(line["low"].item(), line["high"].item()),
                *(figure(value, 1) for value in line["modelled"].values.tolist()),
            )
        )
    cited = zip(*(beside[key].values for key in ("study", "method", "source")), strict=True)
    sources = {study: f"{study}: {method}. {source}" for study, method, source in cited}
    blank, *models = model_columns(beside, names.labels(beside, "model"))
    # Without its notes this table would mislead, so only the sources wait for `everything`.
    notes = [*notes_of(beside), *(sources.values() if everything else [_SOURCES])]
    header = (blank, "Published", *models)
    return [Sheet("Beside the published estimates", header, rows, against(beside), notes)]


def ladder(climbed: xr.Dataset, everything: bool) -> list[Sheet]:
    """The steps with their ranges, and then what is left to each published estimate."""
    steps, meanings = names.labels(climbed, "step"), names.labels(climbed, "meaning")
    elasticities = climbed["trade_elasticity"].values
    central = f"{climbed.attrs['central_elasticity']:g}"
    first, last = climbed["level"].values[[0, -1]]
    added = climbed["level"] - climbed["level"].shift(step=1, fill_value=0)
    rows: list[Row] = [
        (
            names.step_title(step, position),
            figure(added[position].item(), 2),
            figure(climbed["level"][position].item(), 2),
            span(climbed["low"][position].item(), climbed["high"][position].item(), 2),
        )
        for position, step in enumerate(steps)
    ]
    sheets = [
        Sheet(
            climbed.attrs["title"],
            ("", "Adds", "So far", "Range"),
            rows,
            f"Long-run percent change for the UK, at a trade elasticity of {central}. The range "
            f"is over trade elasticities from {elasticities.min():g} to {elasticities.max():g}.",
            lead=[
                f"In the long run, real income in the UK is {change(first, LEVEL)} for {steps[0]} "
                f"alone, and {change(last, LEVEL)} with {listed(steps[1:])} as well."
            ]
            * (len(steps) > 1),
            key={
                capitalised(step): f"{text.rstrip('.')}."
                for step, text in zip(steps, meanings, strict=True)
            },
        ),
        _not_explained(climbed),
    ]
    if everything:
        values = climbed["by_elasticity"].transpose("step", "trade_elasticity").values
        rows = [
            (names.step_title(step, position), *(figure(value, 2) for value in values[position]))
            for position, step in enumerate(steps)
        ]
        header = ("", *(f"{elasticity:g}" for elasticity in elasticities))
        sheets.append(Sheet("So far, by trade elasticity", header, rows))
    return with_notes(sheets, notes_of(climbed), everything)


def _not_explained(climbed: xr.Dataset) -> Sheet:
    rows: list[Row] = []
    for step in names.labels(climbed, "step"):
        beside = climbed.isel(estimate=(climbed["against"] == step).values)
        rows += [Heading(f"Beside the step {quoted(step)}")] * bool(beside.sizes["estimate"])
        for position in range(beside.sizes["estimate"]):
            line = beside.isel(estimate=position)
            rows.append(
                (
                    f"{line['measure'].item()}: {line['study'].item()}",
                    span(line["published_low"].item(), line["published_high"].item()),
                    figure(line["modelled"].item(), 1),
                    span(line["not_explained_low"].item(), line["not_explained_high"].item(), 1),
                )
            )
    return Sheet(
        "What these models do not explain",
        ("", "Published", "Ours", "Not explained"),
        rows,
        "Each published estimate, less the step that comes nearest to it. Nothing was tuned "
        "to close the gap.",
    )
