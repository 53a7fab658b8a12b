"""The tables of checks, scorecards, sweeps, explanations and published evidence."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import xarray as xr

from brexitlab.present.model_tables import Row
from brexitlab.present.sheet import Heading, Sheet, figure, significant
from brexitlab.results import notes_of, scenario_of

_MOST_POINTS_LISTED = 40
_BANDS = {"lowest": 0.0, "5%": 0.05, "median": 0.5, "95%": 0.95, "highest": 1.0}


def verdict(check: xr.Dataset) -> list[Sheet]:
    """Each condition, and under the table the names of those that fail."""
    lines = check.to_dataframe().reset_index().to_dict("records")
    rows = [
        (
            c["condition"],
            f"{c['error']:.1e}",
            f"{c['tolerance']:.0e}",
            "ok" if c["passed"] else "FAILED",
        )
        for c in lines
    ]
    failed = [line["condition"] for line in lines if not line["passed"]]
    title = (
        f"{len(failed)} of {len(rows)} conditions fail"
        if failed
        else f"All {len(rows)} conditions hold"
    )
    notes = [*notes_of(check), *(f"Failed: {name}." for name in failed)]
    return [Sheet(title, ("condition", "error", "tolerance", ""), rows, notes=notes, text=(0, 3))]


def scorecard(card: xr.Dataset) -> list[Sheet]:
    """A table a paper. Notes are numbered, since many figures share one."""
    sheets = []
    for paper, lines in card.to_dataframe().groupby("paper", sort=False):
        numbers: dict[str, int] = {}
        # Figures that could not be computed would fill pages with n/a: they are counted instead.
        blank = lines["computed"].isna() & (lines["status"] == "explained")
        skipped = [
            f"{count} figures are not listed (--out saves them all): {note}"
            for note, count in Counter(lines["note"][blank]).items()
        ]
        rows = [
            (
                line["item"],
                *(significant(line[key]) for key in ("published", "computed", "tolerance")),
                line["status"],
                f"[{numbers.setdefault(line['note'], len(numbers) + 1)}]" if line["note"] else "",
            )
            for line in lines[~blank].to_dict("records")
        ]
        tally = Counter(lines["status"])
        sheets.append(
            Sheet(
                str(paper),
                ("item", "published", "computed", "tolerance", "status", "note"),
                rows,
                ", ".join(f"{tally[s]} {s}" for s in ("reproduced", "explained", "failed")) + ".",
                [
                    *(f"[{number}] {note}" for note, number in numbers.items()),
                    *skipped,
                    *notes_of(card),
                ],
                text=(0, 4, 5),
            )
        )
    return sheets


def sweep(swept: xr.Dataset) -> list[Sheet]:
    """The points if they are few, the bands, and the inputs in order of importance."""
    home = scenario_of(swept).home
    at_home = swept.sel(region=home) if "region" in swept.dims else swept
    outcomes = [str(outcome) for outcome in swept["outcome"].values]
    dims = swept["solved"].dims
    title = f"{swept.attrs['scenario_name']} in {swept.attrs['model']}"
    units = f"Welfare of {home}, percent change."
    measures = [name for name in ("welfare_long_run", "welfare_expected") if name in at_home]
    sheets = []

    if swept["solved"].size <= _MOST_POINTS_LISTED and "welfare_long_run" in at_home:
        inputs = [str(name) for name in swept["input"].values]
        points: list[Row] = []
        for index in np.ndindex(swept["solved"].shape):
            point = at_home.isel(dict(zip(dims, index, strict=True)))
            welfare = point["welfare_long_run"].values.tolist()
            points.append([*(_label(point[name].item()) for name in inputs), *map(figure, welfare)])
        sheets.append(Sheet(title, (*inputs, *outcomes), points, f"Long-run w{units[1:]}", text=()))

    bands: list[Row] = []
    ranking: list[Row] = []
    for name in measures:
        down = "as_of" if "as_of" in at_home[name].dims else "outcome"
        heading = Heading(at_home[name].attrs["long_name"])
        bands.append(heading)
        for label in at_home[down].values.tolist():
            band = at_home[f"{name}_band"].sel({down: label, "quantile": list(_BANDS.values())})
            bands.append(
                (f"as of {label}" if down == "as_of" else label, *map(figure, band.values))
            )
        shares = 100 * at_home[f"{name}_importance"]
        shares = shares.isel(as_of=0) if down == "as_of" else shares.max("outcome")
        ranking.append(heading)
        ranked = shares.sortby(-shares)
        ranking += [(str(key), figure(share, 1)) for key, share in ranked.to_series().items()]
    sheets.append(Sheet(f"Bands over {swept['solved'].size} points", ("", *_BANDS), bands, units))
    if swept.sizes["input"] > 1:
        meaning = "Percent of the variance that each input explains alone, where it explains most."
        sheets.append(Sheet("What matters", ("", "share"), ranking, meaning))
    reasons = Counter(reason for reason in swept["reason"].values.flat if reason)
    notes = [f"At {count} of the points: {reason}" for reason, count in reasons.most_common(3)]
    return [*sheets[:-1], replace(sheets[-1], notes=[*notes_of(swept), *notes])]


def _label(value: object) -> str:
    return significant(value, 4) if isinstance(value, float) else str(value)


def explanation(explained: xr.Dataset) -> list[Sheet]:
    """From the start to the end, one factor a row."""

    def row(label: str, values: xr.DataArray) -> Row:
        return (label, *map(figure, values.values.tolist()))

    factors = explained["factor"].values.tolist()
    rows = [
        row(f"Start: {explained.attrs['start']}", explained["start"]),
        *(row(f"  + {name}", explained["contribution"].sel(factor=name)) for name in factors),
        row(f"End: {explained.attrs['end']}", explained["end"]),
    ]
    meanings = [f"{name}: {explained['meaning'].sel(factor=name).item()}" for name in factors]
    return [
        Sheet(
            explained.attrs["title"],
            ("", *map(str, explained["outcome"].values)),
            rows,
            "Start and end in percent, factors in percentage points. Each factor is switched and "
            "the model solved again, averaged over all orders of switching.",
            [*meanings, *notes_of(explained)],
        )
    ]


def implied(found: xr.Dataset) -> list[Sheet]:
    """The scale for each outcome, and the barriers that it stands for."""
    rows = [
        (str(found[name].attrs["long_name"]), *(figure(value, 2) for value in values.values))
        for name, values in found.data_vars.items()
    ]
    header = ("", *map(str, found["outcome"].values))
    return [Sheet(found.attrs["title"], header, rows, notes=notes_of(found))]


def evidence(beside: xr.Dataset) -> list[Sheet]:
    """Published estimates, each beside the same quantity in the models."""
    models = [str(model) for model in beside["model"].values]
    rows = []
    for position in range(beside.sizes["estimate"]):
        line = beside.isel(estimate=position)
        low, high = line["low"].item(), line["high"].item()
        published = f"{low:g}" if math.isclose(low, high) else f"{low:g} to {high:g}"
        ours = (figure(value, 1) for value in line["modelled"].values.tolist())
        rows.append((line["measure"].item(), line["study"].item(), published, *ours))
    cited = zip(*(beside[key].values for key in ("study", "method", "source")), strict=True)
    sources = {study: f"{method}. {source}" for study, method, source in cited}
    return [
        Sheet(
            "Beside the published estimates",
            ("", "study", "published", *models),
            rows,
            "Percent change for the UK, against staying in the EU.",
            [*notes_of(beside), *(f"{study}: {source}" for study, source in sources.items())],
            text=(0, 1),
        )
    ]
