"""Frozen, validated records whose errors read as sentences."""

import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, NoReturn, Self, TypeVar, get_args

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator

from brexitlab.errors import InputError, unknown

Key = TypeVar("Key")
Value = TypeVar("Value")


class FrozenDict(dict[Key, Value]):
    """A record's mapping, which cannot change any more than the record can."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("Scenarios and models never change. Make a changed copy with `replace`.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


class Record(BaseModel):
    """A pydantic model that cannot change, and raises `InputError` for whatever it refuses."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        arbitrary_types_allowed=True,
        validate_by_name=True,
        defer_build=True,
    )

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise _as_input_error(type(self), error) from None

    # Without this mark pydantic would build nested records through `__init__`, and the path to a
    # faulty key would be lost.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    @field_validator("*", mode="before")
    @classmethod
    def _plain_values(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, np.generic | np.ndarray):
            value = value.tolist()
        annotation = cls.model_fields[str(info.field_name)].annotation
        if _holds_boolean(value) and not _mentions(annotation, (bool, Record)):
            raise ValueError("true or false is not a value for this key")
        return value

    @field_validator("*", mode="after")
    @classmethod
    def _frozen(cls, value: Any) -> Any:
        return FrozenDict(value) if isinstance(value, dict) else value

    def replace(self, **changes: Any) -> Self:
        """A copy with some values changed, checked like a new one."""
        given = {name: getattr(self, name) for name in self.model_fields_set}
        return type(self)(**{**given, **changes})


def _holds_boolean(value: Any) -> bool:
    if isinstance(value, Mapping):
        value = list(value.values())
    items = value if isinstance(value, list | tuple) else [value]
    return any(isinstance(item, bool | np.bool_) for item in items)


def _mentions(annotation: Any, kinds: tuple[type, ...]) -> bool:
    if isinstance(annotation, type) and issubclass(annotation, kinds):
        return True
    return any(_mentions(part, kinds) for part in get_args(annotation))


def _record_in(annotation: Any) -> type[Record] | None:
    if isinstance(annotation, type) and issubclass(annotation, Record):
        return annotation
    return next(filter(None, map(_record_in, get_args(annotation))), None)


def _keys(record: type[Record]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in record.model_fields.items()}


def _follow(record: type[Record], location: Sequence[int | str]) -> tuple[str, type[Record]]:
    """A fault's place as the user wrote it (entries count from 1), and the record that holds it."""
    path = ""
    for step in location:
        if isinstance(step, int):
            path += f"[{step + 1}]"
        elif "[" not in step and step not in ("float", "int", "str", "constrained-float"):
            path += f".{step}"  # the rest are pydantic's labels for the sides of a union
            record = _record_in(_keys(record).get(step)) or record
    return path.lstrip("."), record


def _as_input_error(record: type[Record], error: ValidationError) -> InputError:
    # A mistyped key explains a missing one, so it is reported first.
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    if fault["type"] == "extra_forbidden":
        where, holder = _follow(record, fault["loc"][:-1])
        kind = "parameter" if hasattr(holder, "variants") else "key"
        return unknown(kind, fault["loc"][-1], _keys(holder), where=where)
    where, _ = _follow(record, fault["loc"])
    if fault["type"] == "missing":
        return InputError(f"{where} is missing.")
    if fault["type"] == "value_error":
        reason = fault["msg"].removeprefix("Value error, ").rstrip(".?")
        reason += "?" if fault["msg"].endswith("?") else "."
        return InputError(f"{where}: {reason}" if where else reason)
    wanted = fault["msg"].replace("Input should", "should").split(", unable to")[0]
    return InputError(f"{where}: {wanted}, not {reprlib.repr(fault['input'])}.")
