"""The papers' own figures, redrawn from our solutions.

The panels are the quantities that each paper's text describes. The data series that some of the
originals add are not ours to ship, so only the models' lines are drawn.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import xarray as xr
from matplotlib.figure import Figure

from brexitlab._files import PathLike
from brexitlab.errors import InputError, unknown
from brexitlab.present.plots import reading
from brexitlab.present.plots.canvas import WIDTH
from brexitlab.present.plots.originals import faccini, siameh, steinberg
from brexitlab.present.plots.originals.request import Request
from brexitlab.present.plots.style import styled
from brexitlab.results import scenario_of
from brexitlab.tables import Table, read_table


class Original(NamedTuple):
    """What a paper's figure shows, and how to draw it."""

    caption: str
    draw: Callable[[Request], Figure]


_CITATIONS = {
    "steinberg2017": "Steinberg (2017)",
    "faccini2020": "Faccini and Palombo (2020)",
    "faccini2019": "Faccini and Palombo (2019)",
    "siameh2022": "Siameh (2022)",
}
_ORIGINALS: Mapping[str, Mapping[int, Original]] = {
    "steinberg2017": {
        3: Original("Brexit and the UK economy", partial(steinberg.economy, steinberg.BREXIT)),
        4: Original("Brexit and trade with the EU", partial(steinberg.trade, steinberg.BREXIT, 1)),
        5: Original(
            "Brexit and trade with the rest of the world",
            partial(steinberg.trade, steinberg.BREXIT, 2),
        ),
        6: Original(
            "A trade reform and the UK economy", partial(steinberg.economy, steinberg.REFORM)
        ),
        7: Original(
            "A trade reform and trade with the EU", partial(steinberg.trade, steinberg.REFORM, 1)
        ),
        8: Original(
            "A trade reform and trade with the rest of the world",
            partial(steinberg.trade, steinberg.REFORM, 2),
        ),
    },
    "faccini2020": {
        2: Original("The response to the referendum", faccini.referendum),
        3: Original("Bad news, its spread, its incidence and the wait", faccini.channels),
    },
    "faccini2019": {
        3: Original("A negotiation that ends in remaining", faccini.false_alarm),
        4: Original("Adjustment costs and the length of the wait", faccini.timing),
        5: Original("Firms that do not know their own fate", faccini.own_fate),
        6: Original("Soft Brexit, uncertain and foreseen", partial(faccini.brexit, "soft")),
        7: Original("Hard Brexit, uncertain and foreseen", partial(faccini.brexit, "hard")),
    },
    "siameh2022": {
        2: Original("Final use and value added in output", siameh.shares),
        4: Original("Welfare by trade regime", siameh.welfare),
    },
}


def paper_figures() -> dict[tuple[str, int], str]:
    """What `paper_figure` can draw: a caption for each paper and figure number."""
    return {
        (paper, number): original.caption
        for paper, originals in _ORIGINALS.items()
        for number, original in originals.items()
    }


@styled
def paper_figure(
    paper: str,
    number: int,
    result: xr.Dataset | None = None,
    *,
    table: Table | PathLike | None = None,
    width: float = WIDTH,
) -> Figure:
    """One of the papers' result figures, from our solution of the same experiment.

    Args:
        paper: "steinberg2017", "faccini2020", "faccini2019" or "siameh2022".
        number: The figure's number in that paper. `paper_figures()` lists them.
        result: A result of the paper's model, to draw instead of solving the paper's own case.
            Further experiments in the figure are then solved with its parameters.
        table: The table on which to solve a trade model. By default the built-in one.
        width: In inches.
    """
    if paper not in _ORIGINALS:
        raise unknown("paper", paper, _ORIGINALS)
    if number not in _ORIGINALS[paper]:
        numbers = ", ".join(map(str, _ORIGINALS[paper]))
        raise InputError(f"Figure {number!r} of {paper} is not redrawn. Choose from: {numbers}.")
    if result is not None:
        reading.require(result, "plots.paper_figure", "result")
    if table is not None and (result is not None or paper.startswith("faccini")):
        raise InputError("A table is read only to solve a trade model, and none is solved here.")
    caption, draw = _ORIGINALS[paper][number]
    source = f"After Figure {number} of {_CITATIONS[paper]}."
    if result is not None and (name := scenario_of(result).name) != paper:
        caption = f"{name} in {result.attrs.get('model')}"  # the paper's words may not fit it
    return draw(
        Request(caption, source, result, None if table is None else read_table(table), width)
    )
