"""The journal of finished points, from which an interrupted sweep resumes."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from brexitlab._files import PathLike, require_writable
from brexitlab.errors import InputError
from brexitlab.studies.sweeping.answers import Answer

_HEADER = json.dumps({"kind": "brexitlab sweep checkpoint", "format_version": 1}).encode()


def read_journal(path: PathLike | None) -> dict[str, Answer]:
    """The answers recorded so far, by their points' keys."""
    if path is None:
        return {}
    require_writable(path)
    if not Path(path).exists() or not Path(path).stat().st_size:
        return {}
    answers = {}
    with Path(path).open("rb") as file:
        if file.readline(len(_HEADER) + 2).strip() != _HEADER:
            raise InputError(
                f"{path}: exists and is not a sweep's checkpoint. Choose another name."
            )
        for line in file:
            with suppress(ValueError, TypeError):  # the interruption may have cut a line short
                key, answer = json.loads(line)
                answers[key] = answer
    return answers


@contextmanager
def journal(path: PathLike | None) -> Iterator[Callable[[str, Answer], None]]:
    """Yield a function that records one answer for good."""
    if path is None:
        yield lambda key, answer: None
        return
    with Path(path).open("ab", buffering=0) as file:
        if not file.tell():
            file.write(_HEADER)

        def record(key: str, answer: Answer) -> None:
            if not answer.get("retry"):
                file.write(b"\n" + json.dumps([key, answer], default=str).encode())

        yield record
