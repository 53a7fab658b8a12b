"""The parameters of the firm model. A period is a quarter."""

from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import Field, model_validator

from brexitlab._files import read_data_toml
from brexitlab.model import Parameters

NAME = "firms"
# Where histories are too many to foresee them all, this many stand for each outcome.
FORESEEN_HISTORIES = {"fixed_wage": 32, "clearing": 4}


@cache
def _calibrations() -> Mapping[str, Mapping[str, Any]]:
    return read_data_toml("calibrations/firms.toml")


class FirmsParameters(Parameters):
    """Technology, frictions and numerical settings, with the papers' symbols.

    Attributes:
        variant: "2020" or "2019": the paper whose calibration fills what is not given.
        discount_factor: beta.
        wage: w, in the baseline.
        capital_share: alpha, capital's weight in the bundle of capital and labour.
        profit_share: nu, one less the returns to scale.
        productivity_persistence: psi.
        productivity_innovation: sigma, the standard deviation of the shock to log productivity.
        depreciation: delta.
        fixed_cost: phi-bar. Each quarter a firm draws its cost of adjusting from 0 to this.
        irreversibility: chi, the share of the price that is lost when capital is sold.
        labour_market: "fixed_wage", as in the papers, or "clearing": hours stay at their baseline
            and the wage moves.
        groups_known: Whether firms learn their wedge group at the announcement, and not only when
            the wedge arrives.
        productivity_points: The size of Tauchen's grid.
        productivity_width: Its half-width, in unconditional standard deviations.
        capital_step: The largest distance between capital nodes, in logs.
        capital_choice: "continuous", or "on_grid" to choose among the nodes as the papers do.
        tree_size: With a clearing wage, how many firm problems (one per group and quarter) are
            solved along histories that are not reported.
    """

    variant: str
    discount_factor: float = Field(ge=0.5, le=0.9999)
    wage: float = Field(gt=0)
    capital_share: float = Field(ge=0.01, le=0.99)
    profit_share: float = Field(ge=0.01, le=0.99)
    productivity_persistence: float = Field(ge=0, lt=1)
    productivity_innovation: float = Field(ge=0, le=1)
    depreciation: float = Field(ge=0.001, le=0.5)
    fixed_cost: float = Field(ge=0)
    irreversibility: float = Field(ge=0, le=1)
    labour_market: Literal["fixed_wage", "clearing"] = "fixed_wage"
    groups_known: bool = False
    productivity_points: int = Field(ge=1, le=201)
    productivity_width: float = Field(gt=0, le=10)
    capital_step: float = Field(default=0.01, ge=1e-4, le=0.1)
    capital_choice: Literal["continuous", "on_grid"] = "continuous"
    tree_size: int = Field(default=4000, ge=0, le=100_000)

    if TYPE_CHECKING:

        def __init__(self, **values: Any) -> None: ...

    @classmethod
    def variants(cls) -> Mapping[str, Mapping[str, Any]]:
        """The calibrations of the two papers."""
        return _calibrations()

    @model_validator(mode="after")
    def _wage_can_clear(self) -> Self:
        if self.labour_market == "clearing" and self.capital_choice == "on_grid":
            raise ValueError(
                'with capital_choice="on_grid" the demand for labour jumps, so no wage need clear '
                'the market. Use capital_choice="continuous" with labour_market="clearing"'
            )
        return self

    @property
    def capital_elasticity(self) -> float:
        """Of output: alpha (1 - nu)."""
        return self.capital_share * (1 - self.profit_share)

    @property
    def labour_elasticity(self) -> float:
        """Of output, and so the wage bill's share in it: (1 - alpha)(1 - nu)."""
        return (1 - self.capital_share) * (1 - self.profit_share)
