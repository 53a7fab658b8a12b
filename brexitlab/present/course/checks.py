"""Checking a student's numbers against the worked answer, without showing it.

No answer is stored. The worked solution is run out of sight, on the lesson's variables as they
stood when the exercises began, so it holds on whichever table the student has.
"""

import math
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from types import FunctionType
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Markdown
from IPython.utils.capture import capture_output

from brexitlab.errors import InputError, unknown
from brexitlab.present.course.lessons import cells_in, lesson_files, workings

_TOLERANCE = 0.005  # relative, so three significant figures are always enough
_NEAR = 0.05
_CHANGEABLE = (np.ndarray, pd.Series, pd.DataFrame, list, dict)


@dataclass
class Key:
    """An exercise's answers, and the wrong ones that its usual slips give, each with its hint.

    It takes the place of `check` while the worked answer runs, and so is told them.
    """

    answers: dict[str, float] = field(default_factory=dict)
    slips: list[tuple[str, float, str]] = field(default_factory=list)

    def __call__(self, _exercise: int, /, **answers: Any) -> None:
        self.answers |= {name: _number(value) for name, value in answers.items()}

    def slip(self, hint: str, /, **answers: Any) -> None:
        self.slips += [(name, _number(value), hint) for name, value in answers.items()]

    def verdict(self, name: str, answer: object) -> str:
        if answer is ...:
            return "no answer yet. Put a number, or your variable, in place of the dots."
        try:
            given = _number(answer)
        except (TypeError, ValueError):
            return "that is not one number. Pick one out, with `.sel(...)` or `[...]`."
        right = self.answers[name]
        if _agree(given, right):
            return "**right**."
        slips = [(value, hint) for slipped, value, hint in self.slips if slipped == name]
        slips += [
            (-right, "The size is right. Look at the sign."),
            (right / 100, "That is a fraction. Give it in percent."),
            (right * 100, "That is 100 times too large. Look at the units."),
        ]
        for wrong, hint in slips:
            if _agree(given, wrong):
                return f"not yet. {hint}"
        if _agree(given, right, _NEAR):
            return "not yet, but close. Keep three significant figures, and round only at the end."
        size = "too large" if abs(given) > abs(right) else "too small"
        fault = "Its sign is wrong" if given * right < 0 else f"Its size is {size}"
        return f"not yet. {fault}. Open the hint above."


class Checker:
    """`check = Checker(2, globals())` begins lesson 2's exercises."""

    def __init__(self, lesson: int, variables: Mapping[str, Any]) -> None:
        files = lesson_files()
        if lesson not in files:
            raise unknown("lesson", lesson, files)
        self._workings = workings(cells_in(files[lesson].read_text(encoding="utf-8")))
        self._variables = _copied(variables)
        self._keys: dict[int, Key] = {}

    def __call__(self, exercise: int, /, **answers: object) -> Markdown:
        """Say of each answer that it is right, or give a hint."""
        if all(answer is ... for answer in answers.values()):
            return Markdown("Put your numbers, or your variables, in place of the dots.")
        key = self.key(exercise)
        for name in answers.keys() - key.answers.keys():
            raise unknown("answer", name, key.answers, where=f"Exercise {exercise}")
        verdicts = {name: key.verdict(name, answers.get(name, ...)) for name in key.answers}
        return Markdown("\n".join(f"- `{name}`: {said}" for name, said in verdicts.items()))

    def key(self, exercise: int) -> Key:
        """Work an exercise, once."""
        if exercise not in self._workings:
            raise unknown("exercise", exercise, self._workings)
        if exercise not in self._keys:
            key, figures = Key(), set(plt.get_fignums())
            scope = _copied(self._variables)
            scope["check"] = key
            try:
                with capture_output():
                    for cell in self._workings[exercise]:
                        exec(cell.source, scope)
            except Exception as error:
                raise InputError(
                    f"Exercise {exercise} cannot be checked ({type(error).__name__}: {error}). "
                    "Restart the kernel and run every cell of the lesson. If you have changed it, "
                    "or updated brexitlab since, get a fresh copy with `brexitlab course`."
                ) from None
            finally:
                for figure in set(plt.get_fignums()) - figures:
                    plt.close(figure)
            self._keys[exercise] = key
        return self._keys[exercise]


def _copied(variables: Mapping[str, Any]) -> dict[str, Any]:
    """The variables, safe from later changes. The lesson's functions then see only the copies."""
    scope: dict[str, Any] = {}
    for name, value in variables.items():
        if isinstance(value, FunctionType) and value.__globals__ is variables:
            value = FunctionType(value.__code__, scope, name, value.__defaults__, value.__closure__)
        scope[name] = copy(value) if isinstance(value, _CHANGEABLE) else value
    return scope


def _number(value: object) -> float:
    number = float(np.asarray(value, dtype=float).item())
    if not math.isfinite(number):
        raise ValueError(f"{number} is no answer")
    return number


def _agree(given: float, right: float, tolerance: float = _TOLERANCE) -> bool:
    return abs(given - right) <= tolerance * abs(right) + 1e-9
