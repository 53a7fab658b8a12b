"""The parameters of Siameh's model. Their default values are in `data/calibrations/gvc.toml`."""

import math
import os
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    BeforeValidator,
    Field,
    SkipValidation,
    ValidationInfo,
    field_validator,
    model_validator,
)

from brexitlab.model import Parameters
from brexitlab.scenario.states import lower_case
from brexitlab.tables import Table
from brexitlab.trade_costs.own_rates import CellText, TariffRate
from brexitlab.trade_costs.rate_files import read_elasticities, read_tariffs
from brexitlab.trade_costs.siameh import published

LARGEST_ELASTICITY = 100

# Checked below and not by pydantic, which would copy the names and so forget their cells.
Elasticities = SkipValidation[float | tuple[float, ...] | dict[str, float] | None]


class _Rates(tuple[TariffRate, ...]):
    """Rows of tariffs, which may be too many to print."""

    def __repr__(self) -> str:
        return repr([*self]) if len(self) <= 3 else f"<{len(self):,} rows>"


class GVCParameters(Parameters):
    """Parameters of the Armington input-output model.

    Attributes:
        table: The world input-output table, or its file. None is the built-in table.
        armington_elasticity: Substitution between origins (sigma), above 1: a number, one for each
            sector, a dict by sector, or a file. By default Siameh's Table 1 for the sectors that
            are among his twelve, and 5 for the others.
        trade_elasticity: sigma - 1, in the same forms. Give this or `armington_elasticity`.
        deficits: "ras" balances the table first. "fixed" keeps its trade deficits, as shares of
            the world's wage bill. "zero" starts from the model's own equilibrium without them.
        tariffs: Bilateral tariffs that the table contains, as a file, a DataFrame or rows of
            (importer, exporter, sector, tariff_pct, mfn_pct). By default only those that the
            scenario's start state sets.
        ntb_share: The part of an iceberg cost that `ntb_scale_pct` scales.
        discount_factor: Annual (beta). It enters only welfare over a history or in expectation.
        risk_aversion: Relative risk aversion (gamma). The same holds.
    """

    table: Table | None = None
    armington_elasticity: Elasticities = None
    trade_elasticity: Elasticities = None
    deficits: Annotated[Literal["ras", "fixed", "zero"], BeforeValidator(lower_case)] = "ras"
    tariffs: SkipValidation[tuple[TariffRate, ...]] = ()
    ntb_share: float = Field(default_factory=lambda: published()["ntb_share"], ge=0, le=1)
    discount_factor: float = Field(
        default_factory=lambda: 1 / (1 + published()["interest_rate"]), gt=0, le=0.999
    )
    risk_aversion: float = Field(default_factory=lambda: published()["risk_aversion"], ge=0, le=20)

    @field_validator("armington_elasticity", "trade_elasticity", mode="before")
    @classmethod
    def _read_elasticities(cls, given: Any, info: ValidationInfo) -> Any:
        if given is None:
            return None
        key = str(info.field_name)
        if isinstance(given, str):
            with suppress(ValueError):
                given = float(given)
        if isinstance(given, str | os.PathLike):
            given = read_elasticities(given, key)
        least = 1 if key == "armington_elasticity" else 0
        if hasattr(given, "items"):
            return {_name(name): _elasticity(value, least, name) for name, value in given.items()}
        if isinstance(given, list | tuple) or np.ndim(given):
            return tuple(_elasticity(value, least) for value in given)
        return _elasticity(given, least)

    @field_validator("tariffs", mode="before")
    @classmethod
    def _read_tariffs(cls, given: Any) -> Any:
        if isinstance(given, str | os.PathLike):
            return _Rates(read_tariffs(given))
        if hasattr(given, "columns"):  # a DataFrame
            given = given.to_dict("records")
        if not isinstance(given, list | tuple | None):
            raise ValueError("give a file, a DataFrame or a list of rows")
        return _Rates(map(_tariff_rate, given or ()))

    @model_validator(mode="after")
    def _one_convention(self) -> Self:
        if self.armington_elasticity is not None and self.trade_elasticity is not None:
            raise ValueError(
                "armington_elasticity and trade_elasticity (which is one less) are both set. "
                "Give one of them"
            )
        return self

    def replace(self, /, **changes: Any) -> Self:
        """A copy with some parameters changed. Either elasticity takes the place of the other."""
        conventions = {"armington_elasticity", "trade_elasticity"}
        if conventions & changes.keys():
            changes = dict.fromkeys(conventions) | changes
        return super().replace(**changes)


def _elasticity(value: Any, least: int, sector: object = None) -> float:
    number = _number(value)
    if not least < number <= LARGEST_ELASTICITY:
        place = "" if sector is None else f" for {sector}"
        raise ValueError(
            f"give a number above {least} and at most {LARGEST_ELASTICITY}{place}, not {value}"
        )
    return number


def _tariff_rate(row: Any) -> TariffRate:
    with suppress(TypeError):
        rate = TariffRate(**row) if isinstance(row, Mapping) else TariffRate(*row)
        applied, mfn = (None if value is None else _number(value) for value in rate[3:])
        given = [value for value in (applied, mfn) if value is not None]
        if given and all(-100 < value < math.inf for value in given):
            return TariffRate(
                _name(rate.importer), _name(rate.exporter), _name(rate.sector), applied, mfn
            )
    raise ValueError(
        f"{row!r} is not a row of {', '.join(TariffRate._fields)} with a rate above -100"
    )


def _name(value: Any) -> str:
    return value if isinstance(value, CellText) else str(value).strip()


def _number(value: Any) -> float:
    """NaN, which fails every comparison, for whatever is not a number."""
    with suppress(TypeError, ValueError):
        return math.nan if isinstance(value, bool) else float(value)
    return math.nan
