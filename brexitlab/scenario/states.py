"""Policy states: the trade barriers and the firms' sales wedges in force in each."""

import math
from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from brexitlab._validated import Record
from brexitlab.scenario.dates import FIRST_YEAR, LAST_YEAR

SHARE_TOLERANCE = 1e-9


def _above_minus_100(percent: float) -> float:
    if percent <= -100:
        raise ValueError(f"{percent:g}% would leave nothing. Give a percentage above -100")
    return percent


def _names(value: Any) -> Any:
    names = [value] if isinstance(value, str) else value
    if not isinstance(names, list | tuple) or not names:
        raise ValueError(f"give a name or a list of names, not {value!r}")
    for name in names:
        if not isinstance(name, str) or not name.strip():
            raise ValueError(f"{name!r} is not a name. Write it in quotes")
    return value.strip() if isinstance(value, str) else tuple(name.strip() for name in names)


def lower_case(value: Any) -> Any:
    """Keywords are read in any letter case."""
    return value.strip().lower() if isinstance(value, str) else value


Percent = Annotated[float, AfterValidator(_above_minus_100)]
Names = Annotated[str | tuple[str, ...], BeforeValidator(_names)]
TariffLevel = Annotated[Percent | Literal["mfn", "applied"], BeforeValidator(lower_case)]

_SIZES = ("ntb_pct", "tariff_pct", "tariff_scale_pct", "ntb_scale_pct")


def as_tuple(names: str | tuple[str, ...]) -> tuple[str, ...]:
    """One name or several, always as several."""
    return (names,) if isinstance(names, str) else names


class Barrier(Record):
    """A change in the cost of some trade flows. A region's sales to itself are never touched.

    Attributes:
        importer: A region, a group such as EU27, "home", "partner", a list of these, or "*".
        exporter: The same, for the seller.
        both_ways: Also apply the entry with importer and exporter swapped.
        sector: A sector, a list, "goods" or "services". All sectors by default.
        use: "final" or "intermediate". Both by default.
        ntb_pct: Rise of the iceberg cost factor, in percent.
        trade_effect_pct: The same, stated as its effect on the flow, all else equal. At the trade
            elasticity e the iceberg factor is (1 + effect)^(-1/e).
        tariff_pct: Percentage points added to the tariff. The importer keeps the revenue.
        tariff_level_pct: The tariff's level in percent, or "mfn" or "applied" for Siameh's
            most-favoured-nation or applied rates. In the start state: the tariffs in the table.
        tariff_scale_pct: Percentage change of the existing tariff rate.
        ntb_scale_pct: Percentage change of the existing non-tariff barrier, as in Siameh (2022).
    """

    importer: Names
    exporter: Names
    both_ways: bool = False
    sector: Names = "*"
    use: Annotated[Literal["final", "intermediate"] | None, BeforeValidator(lower_case)] = None
    ntb_pct: Percent | None = None
    tariff_pct: Percent | None = None
    tariff_level_pct: TariffLevel | None = None
    tariff_scale_pct: Annotated[float, Field(ge=-100)] | None = None
    ntb_scale_pct: Annotated[float, Field(ge=-100)] | None = None
    trade_effect_pct: Percent | None = None

    @model_validator(mode="after")
    def _sets_something(self) -> Self:
        if self.ntb_pct is not None and self.trade_effect_pct is not None:
            raise ValueError("ntb_pct and trade_effect_pct state the same cost. Give one of them")
        keys = (*_SIZES, "tariff_level_pct", "trade_effect_pct")
        if all(getattr(self, key) is None for key in keys):
            raise ValueError(f"this barrier changes nothing. Set one of {', '.join(keys)}")
        return self

    def scaled(self, factor: float) -> Self:
        """The same barrier with every change multiplied by `factor`. A tariff's level stays.

        An effect on trade is multiplied in logs, so that a flow never falls by 100%.
        """
        sizes = {key: factor * size for key in _SIZES if (size := getattr(self, key)) is not None}
        if self.trade_effect_pct is not None and factor != 1:
            log_effect = factor * math.log1p(self.trade_effect_pct / 100)
            sizes["trade_effect_pct"] = 100 * math.expm1(min(log_effect, 700))
        return self.replace(**sizes)


class WedgeGroup(Record):
    """Firms that draw the same wedge.

    Attributes:
        name: The group's label. A firm stays in its group from one state to the next.
        share: The share of firms in the group (Faccini and Palombo's q).
        sales_pct: Their change in sales at given inputs, in percent (x).
    """

    name: Annotated[str, Field(min_length=1)]
    share: Annotated[float, Field(ge=0, le=1)]
    sales_pct: Percent


class Wedge(Record):
    """A firm with productivity a sells (1 + X)(1 + x) a^omega times as much from given inputs.

    Attributes:
        common_pct: The part that all firms share, in percent (X).
        productivity_tilt: How the wedge varies with productivity (omega).
        groups: The parts that differ among firms. Firms in no group have x = 0.
    """

    common_pct: Percent = 0.0
    productivity_tilt: float = 0.0
    groups: tuple[WedgeGroup, ...] = ()

    @model_validator(mode="after")
    def _groups_fit(self) -> Self:
        total = sum(group.share for group in self.groups)
        if total > 1 + SHARE_TOLERANCE:
            raise ValueError(f"the groups' shares sum to {total:g}. They may sum to 1 at most")
        names = Counter(group.name for group in self.groups)
        if repeated := [name for name, count in names.items() if count > 1]:
            raise ValueError(f"two groups are called {repeated[0]!r}. Give each its own name")
        return self

    def scaled(self, factor: float) -> Self:
        """The same wedge with X, x and omega multiplied by `factor`."""
        return self.replace(
            common_pct=factor * self.common_pct,
            productivity_tilt=factor * self.productivity_tilt,
            groups=[group.replace(sales_pct=factor * group.sales_pct) for group in self.groups],
        )


class State(Record):
    """A policy regime. With no barriers and no wedge it is the world as the data show it.

    Attributes:
        title: The state in words, for tables and pictures.
        extends: Another state, whose barriers come before this one's. Later entries win.
        in_tables_from: Tables of this year and later already contain this state's barriers.
        barriers: Its changes to trade costs.
        wedge: Its changes to firms' sales.
    """

    title: str = ""
    extends: str | None = None
    in_tables_from: Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)] | None = None
    barriers: tuple[Barrier, ...] = ()
    wedge: Wedge | None = None

    def scaled(self, factor: float) -> Self:
        """The same state with its barriers and wedge multiplied by `factor`."""
        return self.replace(
            barriers=[barrier.scaled(factor) for barrier in self.barriers],
            wedge=self.wedge and self.wedge.scaled(factor),
        )
