"""What the redrawn figures of all three papers share."""

from collections.abc import Mapping
from typing import NamedTuple

import xarray as xr

from brexitlab.errors import InputError
from brexitlab.present.plots.canvas import Canvas
from brexitlab.present.plots.style import Look
from brexitlab.tables import Table


class Request(NamedTuple):
    """One figure to redraw, and what the user gave for it."""

    caption: str
    source: str
    result: xr.Dataset | None
    table: Table | None
    width: float

    def result_of(self, model: str) -> xr.Dataset | None:
        """The user's result, if there is one. It must come from the paper's model."""
        if self.result is not None and (given := self.result.attrs.get("model")) != model:
            raise InputError(f"This figure is drawn from a result of {model}, not of {given}.")
        return self.result

    def canvas(self, reading: str, legend: Mapping[str, Look] | None = None) -> Canvas:
        """The figure's frame, with a line on how to read it."""
        return Canvas(self.caption, f"{self.source} {reading}", self.width, legend)
