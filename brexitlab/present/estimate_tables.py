"""The tables of an estimation."""

from brexitlab.firms.survey import Estimate
from brexitlab.firms.survey.moments import BINS
from brexitlab.present.sheet import Heading, Sheet, figure

_QUESTIONS = {
    "unconditional": "Chances for sales, in a Brexit of either kind",
    "hard": "Chances for sales, in a hard Brexit",
}
_SPREADS = {
    "standard_deviation": "standard deviation of a firm's own change",
    "elasticity": "slope of the expected change on log productivity",
}
_WEDGES = {
    "common": "all firms",
    "winners": "winners, on top of that",
    "losers": "losers, on top of that",
}


def estimate(found: Estimate) -> list[Sheet]:
    """The fit, the parameters, and how little the survey pins them down."""
    return [_fit_sheet(found), _parameter_sheet(found), _identification_sheet(found)]


def _fit_sheet(found: Estimate) -> Sheet:
    moments = found.moments.to_dict("index")

    def row(name: str, label: str) -> tuple[str, ...]:
        moment = moments[name]
        marked = label if moment["targeted"] else f"{label} *"
        return marked, figure(moment["data"], 2), figure(moment["fit"], 2)

    rows: list[tuple[str, ...] | Heading] = []
    for question, heading in _QUESTIONS.items():
        rows += [Heading(heading), *(row(f"{question}_{b}", b.replace("_", " ")) for b in BINS)]
    rows += [Heading("Spread of the answers"), *(row(*spread) for spread in _SPREADS.items())]
    return Sheet(
        f"The survey beside the model's best fit: loss {found.loss:.4f}",
        ("what firms expect", "survey", "model"),
        rows,
        units="In percent. The loss sums the squared relative errors, except those marked *.",
    )


def _parameter_sheet(found: Estimate) -> Sheet:
    wedges, hazards = found.parameters, found.hazards
    blocks = {
        **{
            f"Change in sales from given inputs, {outcome} Brexit": {
                label: wedges[f"{outcome}_{name}"] for name, label in _WEDGES.items()
            }
            for outcome in ("soft", "hard")
        },
        "Either Brexit": {
            "further change, for a firm twice as productive": 2 ** wedges["productivity_tilt"] - 1,
            "share of firms that win": wedges["winners_share"],
            "share of firms that lose": wedges["losers_share"],
        },
        "The negotiation": {
            "chance each quarter that it ends in Brexit": hazards.brexit,
            "chance each quarter that it ends in remaining": hazards.reversal,
            "chance that a Brexit is hard": hazards.hard_share,
        },
    }
    rows: list[tuple[str, ...] | Heading] = []
    for heading, values in blocks.items():
        rows += [Heading(heading), *((label, figure(100 * x, 2)) for label, x in values.items())]
    return Sheet("The shock that fits best", ("", "percent"), rows)


def _identification_sheet(found: Estimate) -> Sheet:
    good = int((found.fits["loss"] <= found.ceiling).sum())
    count = len(found.parameters)
    weakest = ""
    if found.rank == count:
        times = figure(found.singular_values[0] / found.singular_values[-1], 0)
        weakest = f", the weakest of them {times} times less firmly than the strongest"
    notes = [
        f"{good} of {len(found.fits)} starts ended at a loss of {found.ceiling:.4f} or less. The "
        "range is what a search from them found within that loss; the true one can only be wider.",
        f"The survey pins down {found.rank} of {count} combinations of the parameters{weakest}. "
        f"With firms binned by points of the grid, as in the papers, it is {found.rank_on_grid}.",
        *found.notes,
    ]
    return Sheet(
        "Long-run GDP among fits that are about equally good",
        ("outcome", "best fit", "lowest", "highest"),
        [
            (str(outcome), *(figure(value, 2) for value in row))
            for outcome, row in found.gdp_long_run.iterrows()
        ],
        units="Percent change, from scaling the steady state. `brexitlab run` solves it in full.",
        notes=notes,
    )
