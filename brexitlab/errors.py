"""The ways in which a question can fail to get an answer."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_LISTED = 12


class BrexitlabError(Exception):
    """Base of every error that brexitlab raises on purpose."""


class InputError(BrexitlabError, ValueError):
    """A file, name or parameter cannot be used. The message says which, and what would be right."""


class ConvergenceError(BrexitlabError, RuntimeError):
    """No equilibrium was found. The message names the worst equation, its place and its date."""


class WorkerLostError(BrexitlabError, RuntimeError):
    """A sweep lost a worker or its scheduler. The message says how to resume."""


def unknown(kind: str, name: object, known: Iterable[object], *, where: str = "") -> InputError:
    """The error for a name that is not among `known`, with the nearest one as a suggestion."""
    choices = [str(choice) for choice in known]
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(str(name).lower(), by_lower_case, n=1, cutoff=0.5)
    message = f"{where}: " if where else ""
    message += f"unknown {kind} {name!r}."
    if nearest:
        message += f" Did you mean {by_lower_case[nearest[0]]!r}?"
    if choices:
        more = len(choices) - _MOST_LISTED
        message += f" Choose from: {', '.join(choices[:_MOST_LISTED])}"
        message += f" and {more} more." if more > 0 else "."
    return InputError(message)


def missing_extra(what: str, extra: str) -> InputError:
    """The error for a feature whose optional dependencies are not installed."""
    return InputError(
        f"{what} needs the '{extra}' extra. Install it from a clone of brexitlab with: "
        f'pip install ".[{extra}]"'
    )
