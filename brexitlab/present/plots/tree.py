"""The tree of beliefs."""

import os
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, PathPatch
from matplotlib.path import Path

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.present.names import state_title
from brexitlab.present.plots.branches import Branch, unfold
from brexitlab.present.plots.canvas import WIDTH, Canvas
from brexitlab.present.plots.lettering import fitted, height_of
from brexitlab.present.plots.style import MUTED, RULE, SMALL_SIZE, WASH, Look, outcome_looks, styled
from brexitlab.present.wording import percent, quoted
from brexitlab.results import scenario_of
from brexitlab.scenario import Scenario, load_scenario

# In inches.
_NARROWEST_BOX, _WIDEST_BOX = 1.3, 2.3
_LINK = 0.4
_INDENT = 0.24
_PADDING = 0.09
_GAP = 0.12
_FOR_THE_CHANCE = 0.85


class Box(NamedTuple):
    """Where a state is drawn: its left edge and its middle, from the top left corner."""

    left: float
    middle: float


@styled
def beliefs(scenario: Scenario | xr.Dataset | PathLike, *, width: float = WIDTH) -> Figure:
    """What people believe may happen: each move's chance and date, and each outcome's probability.

    Args:
        scenario: A scenario, its name or its file, or any dataset that answers one.
        width: In inches.
    """
    if isinstance(scenario, xr.Dataset):
        scenario = scenario_of(scenario)
    elif not isinstance(scenario, Scenario | str | os.PathLike):
        raise InputError(
            f"plots.beliefs needs a scenario or a result, not a {type(scenario).__name__}."
        )
    scenario = load_scenario(scenario)
    root = unfold(scenario)
    canvas = Canvas(
        f"What may happen in {quoted(scenario.title) if scenario.title else scenario.name}",
        _how_to_read(scenario, root),
        width,
    )

    # Left to right where there is room; otherwise downward, as an indented list.
    depth = max(branch.depth for branch in root)
    room = canvas.inside - _FOR_THE_CHANCE
    across = (room - depth * _LINK) / (depth + 1) >= _NARROWEST_BOX
    indent = min(_INDENT, (room - _NARROWEST_BOX) / max(depth, 1))
    wide = min(
        (room - depth * _LINK) / (depth + 1) if across else room - depth * indent, _WIDEST_BOX
    )
    texts = {branch: _texts(scenario, branch, wide - 2 * _PADDING) for branch in root}
    high = 2 * _PADDING + max(height_of(a) + height_of(b, SMALL_SIZE) for a, b in texts.values())
    if across:
        boxes = _left_to_right(root, (room - wide) / max(depth, 1), high + _GAP)
    else:
        boxes = {
            b: Box(b.depth * indent, (row + 0.5) * (high + _GAP)) for row, b in enumerate(root)
        }

    panel = canvas.drawing(max(box.middle for box in boxes.values()) + (high + _GAP) / 2)
    calendar = scenario.calendar(4)
    chances = dict(zip(calendar.outcomes, calendar.probability, strict=True))
    looks = outcome_looks(calendar.outcomes)
    for branch, box in boxes.items():
        is_end = not branch.onward and not branch.repeat
        look = looks.get(branch.state) if is_end else None
        _state(panel, box, (wide, high), texts[branch], look, dashed=branch.repeat)
        if look and not calendar.separate:
            chance = fitted(percent(chances[branch.state]), _FOR_THE_CHANCE - 0.1, 11, bold=True)
            panel.text(
                box.left + wide + 0.1, box.middle, chance, va="center", size=11, weight="bold"
            )
        for onward in branch.onward:
            start = (box.left + wide, box.middle) if across else (box.left + indent / 2, box.middle)
            _link(panel, start, boxes[onward], curved=across)
    return canvas.figure


def _how_to_read(scenario: Scenario, root: Branch) -> str:
    if scenario.is_list_of_experiments:
        return "Each outcome is a separate experiment, which arrives at once and for certain."
    repeats = " A dashed box is a state that also appears elsewhere." * any(b.repeat for b in root)
    return (
        "In each box, the chance of moving there from the box before, and when. In bold, the "
        f"probability of ending there, as seen in {scenario.announced}.{repeats}"
    )


def _texts(scenario: Scenario, branch: Branch, inches: float) -> tuple[str, str]:
    name = fitted(state_title(scenario, branch.state), inches, lines=3, bold=True)
    return name, fitted(branch.arrival, inches, SMALL_SIZE, lines=3)


def _left_to_right(root: Branch, step: float, row: float) -> dict[Branch, Box]:
    """A row for each end, and every other state level with the middle of what follows it."""
    ends = [branch for branch in root if not branch.onward]
    middles = {branch: (position + 0.5) * row for position, branch in enumerate(ends)}
    for branch in reversed(list(root)):
        if branch.onward:
            middles[branch] = float(np.mean([middles[onward] for onward in branch.onward]))
    return {branch: Box(branch.depth * step, middles[branch]) for branch in root}


def _state(
    panel: Axes,
    box: Box,
    size: tuple[float, float],
    texts: tuple[str, str],
    look: Look | None,
    *,
    dashed: bool,
) -> None:
    (wide, high), (name, arrival) = size, texts
    outline = FancyBboxPatch(
        (box.left, box.middle - high / 2),
        wide,
        high,
        boxstyle="round,pad=0,rounding_size=0.06",
        facecolor=to_rgba(look.colour, 0.12) if look else WASH,
        edgecolor=look.colour if look else RULE,
        linewidth=1.4 if look else 1,
        linestyle="--" if dashed else "-",
        clip_on=False,
        zorder=2,
    )
    panel.add_patch(outline)
    top = box.middle - (height_of(name) + height_of(arrival, SMALL_SIZE)) / 2 + 0.01
    left = box.left + _PADDING
    panel.text(left, top, name, va="top", weight="bold")
    panel.text(left, top + height_of(name) + 0.02, arrival, va="top", size=SMALL_SIZE, color=MUTED)


def _link(panel: Axes, start: tuple[float, float], end: Box, *, curved: bool) -> None:
    (x, y), halfway = start, (start[0] + end.left) / 2
    if curved:
        codes = [Path.MOVETO, Path.CURVE4, Path.CURVE4, Path.CURVE4]
        path = Path([start, (halfway, y), (halfway, end.middle), end], codes)
    else:
        path = Path([start, (x, end.middle), end])
    panel.add_patch(PathPatch(path, fill=False, edgecolor=RULE, linewidth=1.4, zorder=1))
