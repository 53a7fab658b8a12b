"""The tables of a sweep: its points, its bands and what matters."""

from collections import Counter
from dataclasses import replace

import numpy as np
import xarray as xr

from brexitlab.present.model_tables import Row
from brexitlab.present.sheet import Heading, Sheet, figure, significant
from brexitlab.results import notes_of, scenario_of

_MOST_POINTS_LISTED = 40
_BANDS = {"lowest": 0.0, "5%": 0.05, "median": 0.5, "95%": 0.95, "highest": 1.0}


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
