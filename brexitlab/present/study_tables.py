"""The tables of checks, explanations and published evidence."""

import math

import xarray as xr

from brexitlab.present.model_tables import Row
from brexitlab.present.sheet import Sheet, figure
from brexitlab.results import notes_of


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
