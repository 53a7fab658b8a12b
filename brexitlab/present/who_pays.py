"""Who pays: countries by model, and the home sectors that lose and gain most."""

import xarray as xr

from brexitlab.present import names
from brexitlab.present.compared import Compared
from brexitlab.present.sheet import Detailed, Heading, Row, Sheet, figure
from brexitlab.present.wording import place, region_title, with_label

_SECTORS_AT_EACH_END = 5


def model_columns(dataset: xr.Dataset, models: list[str]) -> tuple[str, ...]:
    """A header with each model's name over its label."""
    known = names.model_names(dataset)
    return ("", *(Detailed(known[label].title, label) for label in models))


def region_row(region: str, values: xr.DataArray) -> Row:
    """A region's name and label, and its numbers."""
    return (with_label(region_title(region), region), *map(figure, values.values))


def countries(compared: Compared, outcomes: list[str]) -> list[Sheet]:
    """Each region's long-run welfare in the models that have more than home, worst first."""
    dataset = compared.dataset
    if len(compared.regions) < 2 or "welfare_long_run" not in dataset:
        return []
    welfare = dataset["welfare_long_run"].sel(outcome=outcomes)
    abroad = welfare.drop_sel(region=compared.region).dropna("model", how="all")
    if not (models := names.labels(abroad, "model")):
        return []
    welfare, titles = welfare.sel(model=models), names.outcome_titles(dataset)
    rows: list[Row] = []
    for outcome in outcomes:
        known = welfare.sel(outcome=outcome).dropna("region", how="all")
        ranked = known.sortby(known.mean("model")).transpose("region", "model")
        rows.append(Heading(titles[outcome]))
        rows += map(region_row, names.labels(ranked, "region"), ranked)
    groups = {compared.scenario.home, compared.scenario.partner, "ROW"}
    overlap = " Groups include their members that are listed apart."
    units = "Long-run welfare, percent change." + overlap * bool({*compared.regions} - groups)
    return [Sheet("Who pays: countries", model_columns(dataset, models), rows, units)]


def home_sectors(compared: Compared, outcomes: list[str], everything: bool) -> list[Sheet]:
    """The sectors that a comparison took from its `gvc`."""
    dataset = compared.dataset
    if "home_output_long_run" not in dataset or "sector" not in dataset.dims:
        return []
    output, shares = dataset["home_output_long_run"], dataset.get("home_value_added_share")
    what = "Long-run real output in the value-chain model"
    title = f"Who pays: sectors of {place(compared.scenario.home)}"
    return sectors(dataset, output.sel(outcome=outcomes), shares, title, what, everything)


def sectors(
    dataset: xr.Dataset,
    change: xr.DataArray,
    sizes: xr.DataArray | None,
    title: str,
    what: str,
    everything: bool,
) -> list[Sheet]:
    """Sectors from the largest loss to the largest gain: in short, only the two ends."""
    known = change.dropna("sector", how="all")
    if not known.size:
        return []
    ranked = known.sortby(known.sum("outcome")).transpose("sector", "outcome")
    titles, scenario = names.sector_titles(dataset), names.scenario_in(dataset)
    shares = [] if sizes is None else [100 * sizes / sizes.sum()]
    rows: list[Row] = [
        (
            with_label(titles[sector], sector),
            *(figure(share.sel(sector=sector).item(), 1) for share in shares),
            *(figure(value, 2) for value in values),
        )
        for sector, values in zip(names.labels(ranked, "sector"), ranked.values, strict=True)
    ]
    end = _SECTORS_AT_EACH_END
    if len(rows) > 2 * end and not everything:
        totals = ranked.sum("outcome").values
        first = "Lose most" if totals[end - 1] < 0 else "Lose, or gain least"
        last = "Gain most" if totals[-end] > 0 else "Lose least, or gain"
        rows = [Heading(first), *rows[:end], Heading(last), *rows[-end:]]
    outcomes = [names.state_title(scenario, label) for label in names.labels(ranked, "outcome")]
    units = f"{what}, percent change." + " Size is in percent of value added." * bool(shares)
    return [Sheet(title, ("", *["Size"] * len(shares), *outcomes), rows, units)]
