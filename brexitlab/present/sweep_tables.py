"""The tables of a sweep: its points, its bands and what matters."""

from collections import Counter

import numpy as np
import xarray as xr

from brexitlab.present.names import in_prose, scenario_title, state_title, vantage_titles
from brexitlab.present.sheet import Heading, Row, Sheet, figure, significant, with_notes
from brexitlab.present.wording import place
from brexitlab.results import COMMON_VARIABLES, notes_of, scenario_of

_MOST_POINTS_LISTED = 40
_BANDS = {"lowest": 0.0, "5%": 0.05, "median": 0.5, "95%": 0.95, "highest": 1.0}
_WELFARE = ("welfare_long_run", "welfare_expected")


def sweep(swept: xr.Dataset) -> list[Sheet]:
    """The points if they are few, the bands, and the inputs in order of importance."""
    scenario = scenario_of(swept)
    home = place(scenario.home)
    at_home = swept.sel(region=scenario.home) if "region" in swept.dims else swept
    # Welfare is shown, or else whichever headline variables the sweep kept.
    ranked = [name for name in COMMON_VARIABLES if f"{name}_importance" in swept]
    shown = [name for name in _WELFARE if name in ranked] or ranked
    points = swept["solved"].size
    title = f"{scenario_title(scenario)}, in {in_prose(swept)}"
    if not shown:
        kept = [
            (str(name), values.attrs.get("long_name", ""))
            for name, values in swept.data_vars.items()
        ]
        units = f"Solved at {points:,} points. Save the sweep to read these variables."
        sheets = [Sheet(title, ("variable", "meaning"), kept, units, text=(0, 1))]
    else:
        sheets = [_points(at_home, shown[0], title, home)] if points <= _MOST_POINTS_LISTED else []
        spread = "Bands" if sheets else f"{title}: bands"
        units = f"For {home}, percent change."
        bands = _bands(at_home, shown)
        sheets.append(Sheet(f"{spread} over {points:,} points", ("", *_BANDS), bands, units))
        if swept.sizes["input"] > 1:
            units = (
                "Percent of the variance that each input explains alone, where it explains most."
            )
            sheets.append(Sheet("What matters", ("", "share"), _ranking(at_home, shown), units))
    reasons = Counter(reason for reason in swept["reason"].values.flat if reason)
    notes = [f"At {count:,} of the points: {reason}" for reason, count in reasons.most_common(3)]
    return with_notes(sheets, [*notes_of(swept), *notes], everything=True)


def _cases(swept: xr.Dataset, name: str) -> tuple[str, list[str]]:
    """Whether a variable is by outcome or by point of view, and the names of these."""
    if "as_of" in swept[name].dims:
        return "as_of", [*vantage_titles(swept).values()]
    scenario = scenario_of(swept)
    return "outcome", [state_title(scenario, str(label)) for label in swept["outcome"].values]


def _points(at_home: xr.Dataset, name: str, title: str, home: str) -> Sheet:
    inputs = [str(key) for key in at_home["input"].values]
    solved, values = at_home["solved"], at_home[name]
    rows = []
    for index in np.ndindex(solved.shape):
        point = values.isel(dict(zip(solved.dims, index, strict=True)))
        rows.append([*(_label(point[key].item()) for key in inputs), *map(figure, point.values)])
    units = f"{values.attrs['long_name']}: percent change for {home}."
    return Sheet(title, (*inputs, *_cases(at_home, name)[1]), rows, units, text=())


def _bands(at_home: xr.Dataset, names: list[str]) -> list[Row]:
    rows: list[Row] = []
    for name in names:
        down, cases = _cases(at_home, name)
        band = at_home[f"{name}_band"].sel(quantile=[*_BANDS.values()]).transpose(down, ...)
        rows.append(Heading(at_home[name].attrs["long_name"]))
        rows += [(case, *map(figure, row)) for case, row in zip(cases, band.values, strict=True)]
    return rows


def _ranking(at_home: xr.Dataset, names: list[str]) -> list[Row]:
    rows: list[Row] = []
    for name in names:
        shares = 100 * at_home[f"{name}_importance"]
        shares = shares.isel(as_of=0) if "as_of" in shares.dims else shares.max("outcome")
        rows.append(Heading(at_home[name].attrs["long_name"]))
        ranked = shares.sortby(-shares).to_series()
        rows += [(str(key), figure(share, 1)) for key, share in ranked.items()]
    return rows


def _label(value: object) -> str:
    return significant(value, 4) if isinstance(value, float) else str(value)
