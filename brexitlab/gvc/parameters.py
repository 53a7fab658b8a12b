"""The parameters of Siameh's model. Their default values are in `data/calibrations/gvc.toml`."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from brexitlab.scenario.states import lower_case
from brexitlab.tables import Table
from brexitlab.trade_costs.parameters import (
    Assumptions,
    CostParameters,
    Elasticities,
    as_elasticities,
)
from brexitlab.trade_costs.siameh import published

_OF_CAPITAL = ("capital_share", "depreciation", "investment_curvature", "horizon")


class GVCParameters(CostParameters):
    """Parameters of the Armington input-output model.

    Attributes:
        table: The world input-output table, or its file. None is the built-in table.
        variant: "static" is Siameh's model. With "capital" every region also saves and invests.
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
        discount_factor: Annual (beta). Without capital it enters only welfare over a history or in
            expectation.
        risk_aversion: Relative risk aversion (gamma). The same holds.
        capital_share: Capital's part of value added (alpha). This and the rest are for "capital".
        depreciation: Annual (delta).
        investment_curvature: One means no cost of adjusting capital (phi).
        horizon: The years solved after the announcement. The last is held for ever.
    """

    table: Table | None = None
    variant: Literal["static", "capital"] = "static"
    armington_elasticity: Elasticities = None
    trade_elasticity: Elasticities = None
    deficits: Annotated[Literal["ras", "fixed", "zero"], BeforeValidator(lower_case)] = "ras"
    discount_factor: float = Field(
        default_factory=lambda: 1 / (1 + published()["interest_rate"]), gt=0, le=0.999
    )
    risk_aversion: float = Field(default_factory=lambda: published()["risk_aversion"], ge=0, le=20)
    capital_share: float = Field(default_factory=lambda: published()["capital_share"], gt=0, lt=1)
    depreciation: float = Field(default_factory=lambda: published()["depreciation"], gt=0, le=1)
    investment_curvature: float = Field(
        default_factory=lambda: published()["investment_curvature"], gt=0, le=1
    )
    horizon: int = Field(default_factory=lambda: published()["horizon"], ge=10, le=2000)

    @classmethod
    def variants(cls) -> Mapping[str, Mapping[str, Any]]:
        """Without capital, and with it."""
        return {"static": {}, "capital": {}}

    @field_validator("armington_elasticity", "trade_elasticity", mode="before")
    @classmethod
    def _read_elasticities(cls, given: Any, info: ValidationInfo) -> Any:
        key = str(info.field_name)
        return as_elasticities(given, key)

    @model_validator(mode="after")
    def _one_convention(self) -> Self:
        if self.armington_elasticity is not None and self.trade_elasticity is not None:
            raise ValueError(
                "armington_elasticity and trade_elasticity (which is one less) are both set. "
                "Give one of them"
            )
        return self

    @property
    def assumptions(self) -> Assumptions:
        """What turns a scenario's barriers into costs."""
        key = "armington_elasticity" if self.trade_elasticity is None else "trade_elasticity"
        return Assumptions(self.tariffs, self.ntb_share, getattr(self, key), key)

    @property
    def idle(self) -> list[str]:
        """The parameters that were changed but play no part in this variant."""
        unused = _OF_CAPITAL if self.variant == "static" else ()
        return [name for name in unused if getattr(self, name) != published()[name]]

    def static(self) -> Self:
        """The static model, with the same table and all the parameters that it has a use for."""
        dropped = ("variant", *_OF_CAPITAL)
        return type(self)(
            **{key: value for key, value in self._given.items() if key not in dropped}
        )

    def replace(self, /, **changes: Any) -> Self:
        """A copy with some parameters changed. Either elasticity takes the place of the other."""
        conventions = {"armington_elasticity", "trade_elasticity"}
        if conventions & changes.keys():
            changes = dict.fromkeys(conventions) | changes
        return super().replace(**changes)
