"""Digests by which a sweep knows a question again, in another process or on another day."""

import dataclasses
import hashlib
import inspect
import os
import sys
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from functools import cached_property
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel

from brexitlab.scenario import Scenario
from brexitlab.tables import Table

_DEEPEST = 40
# What counts of the things that a model reaches outside itself. Logs and counters do not.
_DATA = Table | BaseModel | np.ndarray | pd.DataFrame | pd.Series | float


def digest(value: Any, within: tuple[int, ...] = ()) -> str:
    """The same text for the same content. What cannot be looked into is never the same twice."""
    if value is None or isinstance(value, bool | int | float | complex | str | bytes | ModuleType):
        content = repr(value)
    elif id(value) in within:
        content = f"back {within.index(id(value))}"
    elif len(within) > _DEEPEST:
        content = os.urandom(16).hex()
    else:
        content = " ".join(digest(part, (*within, id(value))) for part in _parts(value))
    return hashlib.sha256(content.encode(errors="backslashreplace")).hexdigest()[:32]


def _parts(value: Any) -> Iterator[Any]:
    if isinstance(value, Table):
        # The year says which of a scenario's barriers the table already contains.
        yield from (value.checksum, value.year, value.unit, value.currency)
    elif isinstance(value, Scenario):
        yield value.to_toml()
    elif isinstance(value, np.ndarray):
        yield from (str(value.dtype), value.shape)
        yield value.tolist() if value.dtype.hasobject else hashlib.sha256(value.tobytes()).digest()
    elif isinstance(value, pd.DataFrame | pd.Series):
        yield from (value.to_numpy(), *(axis.tolist() for axis in value.axes))
    elif isinstance(value, Mapping):
        yield from value.items()
    elif isinstance(value, Set):
        yield from sorted(map(digest, value))
    elif isinstance(value, list | tuple):
        yield from value
    elif isinstance(value, CodeType):
        yield from (value.co_code, value.co_consts, value.co_names)
    elif isinstance(value, FunctionType):
        yield from (value.__code__, value.__defaults__, value.__kwdefaults__)
        yield from _enclosed(value)
    elif isinstance(value, type):
        yield from map(_definition, value.__mro__)
    else:
        yield from (type(value), _state(value))
        if hasattr(value, "solve"):
            yield getattr(value, "table", None)
            yield None if " at 0x" in repr(value) else repr(value)


def _state(value: Any) -> Any:
    """An object's attributes, without those that it computes from the others."""
    aside = set()
    if isinstance(value, BaseModel):
        state = vars(value) | (value.__pydantic_private__ or {}) | (value.model_extra or {})
    elif dataclasses.is_dataclass(value):
        fields = dataclasses.fields(value)
        aside = {field.name for field in fields if not field.compare}
        state = {field.name: getattr(value, field.name, None) for field in fields}
        state |= getattr(value, "__dict__", {})
    elif callable(getattr(value, "solve", None)) and not hasattr(value, "__slots__"):
        state = vars(value)
    else:
        try:
            recipe = value.__reduce_ex__(4)  # what pickle would keep
            return [list(part) if isinstance(part, Iterator) else part for part in recipe]
        except Exception:
            return os.urandom(16)
    computed = [
        name for name in state if isinstance(getattr(type(value), name, None), cached_property)
    ]
    return {name: state[name] for name in sorted(state.keys() - aside - {*computed})}


def _definition(kind: type) -> Any:
    """A class's name and, if it is a user's model, its code and the data that this names."""
    package = kind.__module__.partition(".")[0]
    if package in {"brexitlab", *sys.stdlib_module_names} or not hasattr(kind, "solve"):
        return kind.__qualname__
    members = dict(vars(kind))
    reached = [*members.values()]
    for name, member in members.items():
        if isinstance(member, FunctionType):
            members[name] = member.__code__
            reached += _enclosed(member)
            reached += map(member.__globals__.get, member.__code__.co_names)
    code: Any
    try:
        code = inspect.getsource(kind)
    except (OSError, TypeError):  # a class from a notebook or a prompt has no file
        code = {name: m for name, m in members.items() if isinstance(m, CodeType | int | tuple)}
    return kind.__qualname__, code, [thing for thing in reached if isinstance(thing, _DATA)]


def _enclosed(function: FunctionType) -> Iterator[Any]:
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not yet assigned
            yield cell.cell_contents
