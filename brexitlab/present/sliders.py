"""Sliders that redraw a picture, for the course's notebooks. They need the `course` extra."""

from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import Pretty, display
from matplotlib.figure import Figure

__all__ = ["interact"]

Draw = Callable[..., object]


def interact(**sliders: Any) -> Callable[[Draw], Draw]:
    """Show ipywidgets `sliders`, and under them what the decorated function draws with pyplot.

    Unlike `ipywidgets.interact`, this puts the picture in the cell's own output. So it is there in
    a saved notebook, and nbclient, which can stall on an output widget, meets none.
    """

    def show(draw: Draw) -> Draw:
        def picture() -> Figure:
            figure = plt.figure()
            try:
                draw(**{name: slider.value for name, slider in sliders.items()})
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

        for name, slider in sliders.items():
            slider.description = slider.description or name
            slider.observe(redraw, "value")
        display(*sliders.values())
        shown = display(picture(), display_id=True)
        vars(draw)["sliders"] = sliders
        return draw

    return show
