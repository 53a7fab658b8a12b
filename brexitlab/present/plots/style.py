"""The one style: colours from Okabe and Ito's and Paul Tol's sets, each with its own marker."""

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from itertools import cycle
from typing import Any, Literal, NamedTuple, ParamSpec, TypeVar

import matplotlib.style

INK = "#1f2933"
MUTED = "#59636e"
RULE = "#a9b1ba"
FAINT = "#e6e9ed"
WASH = "#f4f6f8"
# Always with a sign or a direction as well.
LOSS = "#b5533c"
GAIN = "#4e8fb5"

FONT = "DejaVu Sans"  # ships with matplotlib, so a picture is the same everywhere
TITLE_SIZE = 12.0
TEXT_SIZE = 9.0
SMALL_SIZE = 8.0


class Look(NamedTuple):
    """How one series is told from the others."""

    colour: str
    marker: str = ""
    line: Literal["-", "--", ":", ""] = "-"
    width: float = 1.8  # points


_MODELS = {
    "gvc": Look("#0072b2", "o"),
    "trade_dsge": Look("#d55e00", "s"),
    "firms": Look("#009e73", "^"),
}
_OUTCOMES = {
    "remain": Look("#7d8791", "o"),
    "soft": Look("#e69f00", "D"),
    "hard": Look("#882255", "v"),
}
_SPARE_COLOURS = ("#332288", "#56b4e9", "#cc79a7", "#999933", "#117733", "#000000")
# One more than there are colours, so that no pair repeats among the first 42.
_SPARE_MARKERS = ("P", "X", "p", "<", ">", "h", "*")

_SETTINGS: dict[Any, Any] = {
    "font.family": FONT,
    "font.size": TEXT_SIZE,
    "text.color": INK,
    "text.parse_math": False,  # a dollar sign in a user's name is a dollar sign
    "axes.edgecolor": RULE,
    "axes.labelcolor": MUTED,
    "axes.labelsize": TEXT_SIZE,
    "axes.titlesize": TEXT_SIZE + 0.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "lines.linewidth": Look(INK).width,
    "lines.solid_capstyle": "butt",
    "lines.markersize": 5.5,
    "lines.markeredgewidth": 0,
    "legend.frameon": False,
    "legend.fontsize": TEXT_SIZE,
}

Arguments = ParamSpec("Arguments")
Drawn = TypeVar("Drawn")


def styled(draw: Callable[Arguments, Drawn]) -> Callable[Arguments, Drawn]:
    """Draw in our style, whatever the user's settings, and leave those as they were."""

    @wraps(draw)
    def in_style(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Drawn:
        with matplotlib.style.context(["default", _SETTINGS]):
            return draw(*args, **kwargs)

    return in_style


def model_looks(models: Iterable[str]) -> dict[str, Look]:
    """The built-in models' own looks, and spare ones for the others in their order."""
    return _looks(models, _MODELS)


def outcome_looks(outcomes: Iterable[str]) -> dict[str, Look]:
    """The looks of remain, soft and hard, and spare ones for the others in their order."""
    return _looks(outcomes, _OUTCOMES)


def spare_looks(names: Iterable[str]) -> dict[str, Look]:
    """Looks for series that are neither models nor outcomes."""
    return _looks(names, {})


def _looks(names: Iterable[str], fixed: Mapping[str, Look]) -> dict[str, Look]:
    spare = map(Look, cycle(_SPARE_COLOURS), cycle(_SPARE_MARKERS))
    return {name: fixed.get(name) or next(spare) for name in dict.fromkeys(names)}
