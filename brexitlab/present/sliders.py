"""Sliders that redraw a picture, for the course's notebooks. They need the `course` extra."""

from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import Pretty, display
from ipywidgets import FloatSlider  # type: ignore[import-untyped]
from matplotlib.figure import Figure

__all__ = ["interact", "slider"]

Draw = Callable[..., object]

_TRACK_AND_READOUT = 460  # pixels


def slider(words: str, value: float, low: float, high: float, step: float) -> FloatSlider:
    """A slider that is labelled by `words`, which should give its unit."""
    decimals = len(f"{step:g}".partition(".")[2])
    return FloatSlider(
        value=value,
        min=low,
        max=high,
        step=step,
        description=words,
        readout_format=f".{decimals}f",
        continuous_update=False,
    )


def interact(**sliders: Any) -> Callable[[Draw], Draw]:
    """Show ipywidgets `sliders`, and under them what the decorated function draws with pyplot.

    Unlike `ipywidgets.interact`, this puts the picture in the cell's own output. So it is there in
    a saved notebook, and nbclient, which can stall on an output widget, meets none.
    """

    def show(draw: Draw) -> Draw:
        def picture() -> Figure:
            figure = plt.figure()
            try:
                draw(**{name: one.value for name, one in sliders.items()})
                return plt.gcf()
            finally:
                # Closed, or the notebook would show them again at the end of a cell.
                plt.close(plt.gcf())
                plt.close(figure)

        def redraw(_: object) -> None:
            try:
                shown.update(picture())
            except Exception as error:  # a slider has no cell in which to raise it
                shown.update(Pretty(f"{type(error).__name__}: {error}"))

        for name, one in sliders.items():
            one.description = one.description or name
            one.observe(redraw, "value")
        label = f"{max(len(one.description) for one in sliders.values()) + 1}ch"
        for one in sliders.values():
            one.style.description_width = label
            one.layout.width = f"min(98%, {label} + {_TRACK_AND_READOUT}px)"
            # Where widgets cannot run, as in the manual, the reader still learns the setting.
            words = f"{one.description}: **{one.value:g}** (a slider, {one.min:g} to {one.max:g})"
            display(one._repr_mimebundle_() | {"text/markdown": words}, raw=True)
        shown = display(picture(), display_id=True)
        vars(draw)["sliders"] = sliders
        return draw

    return show
