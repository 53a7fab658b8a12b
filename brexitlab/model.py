"""What a model is: an immutable set of parameters with a `name` and `solve(scenario)`."""

from collections.abc import Mapping
from textwrap import shorten
from typing import Any, Protocol, Self, runtime_checkable

import xarray as xr
from pydantic import PrivateAttr, field_validator

from brexitlab._html import card
from brexitlab._validated import Record
from brexitlab.errors import InputError, unknown
from brexitlab.scenario import Scenario
from brexitlab.tables import read_table


@runtime_checkable
class Model(Protocol):
    """Any object with these two is a model to `compare`."""

    @property
    def name(self) -> str:
        """The model's label in a comparison."""

    def solve(self, scenario: Scenario) -> xr.Dataset:
        """The common dataset for `scenario`."""


class Parameters(Record):
    """Base of the built-in models: checked, frozen parameters with named variants."""

    _given: dict[str, Any] = PrivateAttr(default_factory=dict)

    def __init__(self, /, table: Any = None, **values: Any) -> None:
        if table is not None:
            if "table" not in type(self).model_fields:
                raise InputError(f"{type(self).__name__} takes no table, and only keywords.")
            values["table"] = table
        super().__init__(**{**self._preset(values.get("variant")), **values, **_label(values)})
        self._given = {name: getattr(self, name) for name in values if name in self.__dict__}

    @field_validator("table", mode="before", check_fields=False)
    @classmethod
    def _read_table(cls, source: Any) -> Any:
        """A model that has a table takes whatever `read_table` does. None is the built-in one."""
        return None if source is None else read_table(source)

    @classmethod
    def variants(cls) -> Mapping[str, Mapping[str, Any]]:
        """The named sets of parameters, the default first. Keywords override them."""
        return {}

    @classmethod
    def _preset(cls, variant: object) -> dict[str, Any]:
        variants = cls.variants()
        if not variants:
            return {}
        name = next(iter(variants)) if variant is None else str(variant)
        if name not in variants:
            raise unknown("variant", name, variants)
        return {**variants[name], "variant": name}

    def replace(self, /, **changes: Any) -> Self:
        """A copy with some parameters changed. A new `variant` keeps the keywords given so far."""
        return type(self)(**{**self._given, **changes})

    @property
    def parameters(self) -> dict[str, Any]:
        """Every parameter but the table, as plain values from which the model can be rebuilt."""
        return self.model_dump(mode="json", exclude={"table"})

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash((type(self), repr(self.parameters)))

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={value!r}" for name, value in self._given.items())
        return f"{type(self).__name__}({given})"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        summary = (type(self).__doc__ or "").strip().partition("\n")[0]
        values = {name: getattr(self, name) for name in [*self._given, *type(self).model_fields]}
        rows = [
            (f"{name} (set)" if name in self._given else name, shorten(str(value), 120))
            for name, value in values.items()
            if value is not None and value != ()
        ]
        return card(f"{type(self).__name__}. {summary}", rows)


def _label(values: Mapping[str, Any]) -> dict[str, str]:
    """`variant=2019` means the variant called "2019"."""
    return {"variant": str(values["variant"])} if values.get("variant") is not None else {}
