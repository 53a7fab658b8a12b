"""The key under a table: what each model is, and what each term means."""

from collections.abc import Sequence

import xarray as xr

from brexitlab.present import names
from brexitlab.present.compared import Compared
from brexitlab.present.sheet import MISSING, Heading, Row
from brexitlab.present.wording import listed
from brexitlab.results.common import GDP_MEANS

OWN_GDP = "Each model’s own GDP"

_MODELS = {
    "gvc": "every country and sector of the table, adjusting at once (after Siameh).",
    "trade_dsge": "fewer regions, which look ahead and build capital (after Steinberg).",
    "firms": "firms whose investment is costly to undo (after Faccini and Palombo).",
}
_WITH_CAPITAL = "every country and sector of the table, looking ahead and building capital."
_BRIDGED = (
    "is given the value-chain model’s change in income, and shows what firms make of it{}. "
    "It is no independent estimate."
)
_TERMS = {
    "Welfare": "the lasting change in consumption that is worth as much. The long run is when "
    "all has adjusted.",
    "GDP at baseline prices": "the volume produced, measured alike in all models.",
    "Over the history": "counting the years on the way to the outcome as well.",
    "Expected": "before the outcome is known, weighing each future by its chance.",
    "Effect of uncertainty": "the difference that it makes not to know the future from the start.",
    "Numeraire": "the unit of wages, prices and values, which is the world’s wage bill. Only "
    "their ratios matter: lower prices are no gain if the wage falls further.",
    "Terms of trade": "what exports fetch, against what imports cost.",
    "Volume of trade": "the tariff revenue that is gained or lost as trade grows or shrinks.",
    "Real trade costs": "what non-tariff barriers on imports use up.",
    "Remainder": "what these first-order parts miss, and the effect of capital if there is any.",
}


def units(compared: Compared, rows: Sequence[Row]) -> str:
    """How to read a table's numbers."""
    missing = any(MISSING in row[1:] for row in rows if not isinstance(row, Heading))
    chances = f" In brackets: each outcome’s chance in {compared.scenario.announced}."
    return (
        f"Percent change from {compared.state(compared.scenario.start)}; negative is a loss."
        + chances * (compared.is_uncertain and len(compared.scenario.outcomes) > 1)
        + f" {MISSING}: not in the model." * missing
    )


def models(compared: Compared) -> dict[str, str]:
    """Each built-in model in a line."""
    return {
        compared.names[label].title: _model(compared, label)
        for label in compared.models
        if compared.kind(label)
    }


def _model(compared: Compared, label: str) -> str:
    if compared.is_bridged(label):
        return _BRIDGED.format(
            ", with hours moving at a fixed wage" * compared.has_fixed_wage(label)
        )
    if names.has_capital(compared.recipes[label]):
        return _WITH_CAPITAL
    return _MODELS[str(compared.kind(label))]


def terms(compared: Compared, rows: Sequence[Row]) -> dict[str, str]:
    """The meanings of the terms that name these rows."""
    words = " ".join(row if isinstance(row, Heading) else row[0] for row in rows).lower()
    meanings = {**_TERMS, OWN_GDP: own_gdp(compared, compared.reporting("gdp_long_run"))}
    return {term: text for term, text in meanings.items() if text and term.lower() in words}


def own_gdp(compared: Compared, models: Sequence[str]) -> str:
    """What each model means by `gdp`."""
    means = [
        f"{GDP_MEANS[kind]} in {compared.names[label].in_prose}"
        for label in models
        if (kind := compared.kind(label))
    ]
    return f"{listed(means)}." if means else ""


def data(dataset: xr.Dataset) -> dict[str, str]:
    """The table behind the numbers, if there is one: its name, year and citation."""
    name, year, citation = (
        str(dataset.attrs.get(key, "")) for key in ("table", "table_year", "table_citation")
    )
    dated = f"{name}, for {year}" if year and year not in name else name
    return {"Data": f"{dated}. {citation}".strip()} if name else {}
