"""The tables of an estimation."""

from brexitlab.firms.survey import Estimate
from brexitlab.firms.survey.wedges import SYMBOLS
from brexitlab.present.sheet import Heading, Sheet, figure, significant


def estimate(found: Estimate) -> list[Sheet]:
    """The fit, the parameters, and how little the survey pins them down."""
    return [_fit_sheet(found), _parameter_sheet(found), _identification_sheet(found)]


def _fit_sheet(found: Estimate) -> Sheet:
    rows = [
        (f"{name}{'' if row['targeted'] else ' *'}", figure(row["data"], 2), figure(row["fit"], 2))
        for name, row in found.moments.iterrows()
    ]
    return Sheet(
        f"The survey beside the model's best fit: loss {found.loss:.4f}",
        ("moment", "data", "fit"),
        rows,
        units="In percent. The loss sums the squared relative errors, except those marked *.",
    )


def _parameter_sheet(found: Estimate) -> Sheet:
    wedges = [(name, symbol, figure(found.parameters[name], 6)) for name, symbol in SYMBOLS.items()]
    hazards = [
        (name, symbol, figure(value, 6))
        for (name, value), symbol in zip(
            found.hazards._asdict().items(), ("theta", "gamma^R", "gamma^H"), strict=True
        )
    ]
    rows = [Heading("Sales wedges"), *wedges, Heading("Quarterly hazards"), *hazards]
    return Sheet(
        "Parameters", ("parameter", "symbol", "value"), rows, units="As fractions.", text=(0, 1)
    )


def _identification_sheet(found: Estimate) -> Sheet:
    good = int((found.fits["loss"] <= found.ceiling).sum())
    count = len(found.parameters)
    largest, smallest = (significant(value, 2) for value in found.singular_values[[0, -1]])
    notes = [
        f"{good} of {len(found.fits)} starts ended at a loss of {found.ceiling:.4f} or less. The "
        "range is what a search from them found within that loss; the true one can only be wider.",
        f"The Jacobian has rank {found.rank} of {count} (singular values "
        f"{largest} to {smallest} per point), and rank "
        f"{found.rank_on_grid} if firms are binned by points of the grid, as in the papers.",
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
