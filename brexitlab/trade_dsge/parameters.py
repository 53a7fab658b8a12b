"""The parameters of Steinberg's model. Their values are in `data/calibrations/trade_dsge.toml`."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeVar

import numpy as np
from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from brexitlab._files import read_data_toml
from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats, Indices, Mask
from brexitlab.scenario import Scenario
from brexitlab.tables import Table
from brexitlab.trade_costs.groups import find_group, region_groups, whole_groups
from brexitlab.trade_costs.parameters import (
    Assumptions,
    CostParameters,
    Elasticities,
    as_elasticities,
)

Positive = Annotated[float, Field(gt=0)]
Share = Annotated[float, Field(gt=0, lt=1)]
Elasticity = Annotated[float, Field(gt=0, le=100)]
BySector = tuple[Share, Share]
ByUse = tuple[Elasticity, Elasticity]
One = TypeVar("One")
Listed = TypeVar("Listed")
Entry = TypeVar("Entry")


def _form(given: Any) -> str:
    """Which side of a union is meant, so that a fault is reported for that side alone."""
    if isinstance(given, Mapping):
        return "[named]"
    return "[listed]" if isinstance(given, list | tuple) else "[one]"


OneOrListed = Annotated[
    Annotated[One, Tag("[one]")] | Annotated[Listed, Tag("[listed]")],
    Discriminator(lambda given: _form(given).replace("named", "one")),
]
ByRegion = Annotated[
    Annotated[One, Tag("[one]")]
    | Annotated[Listed, Tag("[listed]")]
    | Annotated[dict[str, Entry], Tag("[named]")],
    Discriminator(_form),
]
ByKind = tuple[ByUse, ByUse]

_EXPORTERS = (
    "export_participation",
    "exit_rate",
    "exporter_size_ratio",
    "productivity_dispersion",
    "destination_shares",
)
_TWO_SECTORS = ("consumption_elasticity", "sector_elasticities", "import_friction")
_RUN_IN = ("capital_wedge", "run_in_years", "initial_foreign_assets", "investment_fractions")


class Geography(NamedTuple):
    """The table's regions in each region that is solved, and in each `whole` group.

    The whole groups are the three *sides* (home, partner, rest of the world), then those named.
    """

    members: Mapping[str, tuple[str, ...]]
    whole: Mapping[str, tuple[str, ...]]

    @classmethod
    def of(cls, scenario: Scenario, regions: Sequence[str], apart: Sequence[str]) -> Self:
        """A table's `regions` around the scenario's home and partner, with some kept `apart`."""
        found = cls(region_groups(scenario, regions, apart), whole_groups(scenario, regions, apart))
        for label, sides in zip(found.members, found.membership[:3].sum(axis=0), strict=True):
            if not sides:
                raise InputError(
                    f"regions: {label} lies partly in the partner {scenario.partner} and partly "
                    "outside it. Name its parts."
                )
        return found

    def within(self, regions: Sequence[str]) -> Mask:
        """Which solved regions consist of these regions of the table alone."""
        return np.array([set(some) <= set(regions) for some in self.members.values()])

    @property
    def membership(self) -> Floats:
        """Ones and zeros, by whole group and solved region."""
        return np.array([self.within(some) for some in self.whole.values()], dtype=float)

    @property
    def side(self) -> Indices:
        """For each solved region: 0 for home, 1 in the partner and 2 in the rest of the world."""
        return np.asarray(self.membership[:3].argmax(axis=0))

    def find(self, name: str, parameter: str) -> Mask:
        """The solved regions that a key of `parameter` stands for."""
        sides = dict(zip(("home", "partner"), self.whole.values(), strict=False))
        known = {key.casefold(): some for key, some in {**self.members, **self.whole}.items()}
        everywhere = [region for some in self.members.values() for region in some]
        try:
            regions = (known | sides).get(name.casefold()) or find_group(name, everywhere)
        except InputError as error:
            raise InputError(parameter + str(error).removeprefix("regions")) from None
        inside = self.within(regions)
        if inside @ [len(some) for some in self.members.values()] < len(regions):
            raise InputError(
                f"{parameter}: {name} is not solved apart. Add it to `regions`, or choose from: "
                f"{', '.join(self.members)}."
            )
        return inside


class TradeDSGEParameters(CostParameters):
    """A parameter by region is one number, a mapping by name, or a list for the three sides.

    The sides are home, partner and the rest of the world, and a named region takes its side's
    entry. In a mapping the narrower name wins, and a region that is left out keeps the default.

    Attributes:
        table: The input-output table. By default the paper's.
        regions: Countries or groups to solve apart from the partner and the rest of the world.
        variant: A row of Table 5.
        accounting: "consistent" solves the model that the paper describes. "published" does what
            its tables did.
        horizon: T, the years solved after the announcement. The last is held for ever.
        discount_factor: β.
        risk_aversion: γ.
        depreciation: δ.
        capital_share: α.
        investment_curvature: φ. One means no cost of adjusting capital.
        variety_elasticity: θ, between the firms of one region.
        armington_elasticity: ζ, between regions. With two sectors it may be "by_sector".
        trade_elasticity: If given, ζ is set to match it: the long-run fall, in percent, of home's
            spending on the partner's goods when their iceberg cost rises by 1%, with wages, price
            indices and total spending held fixed. Without an export margin it is ζ - 1.
        export_margin: "dynamic" (sunk costs), "static" (one fixed cost) or "none" (all export).
        export_participation: The share of firms that export, by region. A list has six numbers:
            for each side in turn, its two destinations.
        exit_rate: The share of exporters that stop each year.
        exporter_size_ratio: The sales of the average exporter over the average non-exporter's.
        productivity_dispersion: σ by region, in place of the one that `exporter_size_ratio` gives.
        destination_shares: ω, the share of firms tied to each destination: as "exports" are
            divided, or "equal".
        financial_markets: "bonds" or "autarky".
        sectors: 1, or 2 for goods and services (appendix C).
        consumption_elasticity: ρ, between goods and services.
        sector_elasticities: ζ by region, sector (goods, services) and use (intermediate, final).
        import_friction: The convex cost of changing an import, with home's GDP at 100.
        capital_wedge: The tax on rentals in the published two-sector runs.
        run_in_years: How long before the announcement those runs start.
        initial_foreign_assets: What regions then own abroad, over their GDP. One number or a list
            is for home and partner, and the rest of the world holds the balance.
        investment_fractions: Investment's part of final demand in those runs, by region and sector.
        terminal_rule: "plain", or "author" for the last years as his program treats them.
        annual_consumption: Home's consumption in pounds, to state losses in money.
        population: Home's, to state losses per person.
        tariffs: Bilateral tariffs that the table contains, as in `GVC`.
        ntb_share: The part of an iceberg cost that `ntb_scale_pct` scales, as in `GVC`.
        product_elasticity: `GVC`'s `armington_elasticity`, for the table's own products. It turns
            detailed barriers into this model's uniform ones, and plays no other part.
    """

    table: Table | None = None
    regions: tuple[str, ...] = ()
    variant: str
    accounting: Literal["consistent", "published"] = "consistent"
    horizon: Annotated[int, Field(ge=10, le=2000)] = 100
    discount_factor: Share
    risk_aversion: Annotated[float, Field(gt=0, le=100)]
    depreciation: Annotated[float, Field(gt=0, le=1)]
    capital_share: Share
    investment_curvature: Annotated[float, Field(gt=0, le=1)]
    variety_elasticity: Annotated[float, Field(gt=1, le=100)]
    armington_elasticity: Elasticity | Literal["by_sector"]
    trade_elasticity: Annotated[float, Field(gt=-1, le=99)] | None = None
    export_margin: Literal["dynamic", "static", "none"] = "dynamic"
    export_participation: ByRegion[Share, tuple[Share, Share, Share, Share, Share, Share], Share]
    exit_rate: Share
    exporter_size_ratio: Annotated[float, Field(gt=1)]
    productivity_dispersion: (
        ByRegion[Positive, tuple[Positive, Positive, Positive], Positive] | None
    ) = None
    destination_shares: Literal["exports", "equal"] = "exports"
    financial_markets: Literal["bonds", "autarky"] = "bonds"
    sectors: Annotated[int, Field(ge=1, le=2)] = 1
    consumption_elasticity: Elasticity
    sector_elasticities: ByRegion[
        Elasticity, tuple[ByKind, ByKind, ByKind], OneOrListed[Elasticity, ByKind]
    ]
    import_friction: Annotated[float, Field(ge=0)] = 0.0
    capital_wedge: Annotated[float, Field(ge=0, lt=1)]
    run_in_years: Annotated[int, Field(ge=1, le=100)]
    initial_foreign_assets: ByRegion[float, tuple[float, float], float]
    investment_fractions: ByRegion[
        Share, tuple[BySector, BySector, BySector], OneOrListed[Share, BySector]
    ]
    terminal_rule: Literal["plain", "author"] = "plain"
    annual_consumption: Positive
    population: Positive
    product_elasticity: Elasticities = None

    @field_validator("regions", mode="before")
    @classmethod
    def _read_regions(cls, given: Any) -> Any:
        if given is None or isinstance(given, str):
            return tuple(name.strip() for name in (given or "").split(",") if name.strip())
        return sorted(given) if isinstance(given, set | frozenset) else given

    @field_validator("product_elasticity", mode="before")
    @classmethod
    def _read_elasticities(cls, given: Any) -> Any:
        return as_elasticities(given, "product_elasticity")

    @property
    def assumptions(self) -> Assumptions:
        """What turns a scenario's barriers into costs."""
        given = self.product_elasticity
        return Assumptions(self.tariffs, self.ntb_share, given, "product_elasticity")

    @classmethod
    def variants(cls) -> Mapping[str, Mapping[str, Any]]:
        """The rows of Table 5 that are models, the baseline first."""
        return _variants()

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if self.sectors == 2 and self.export_margin != "none":
            raise ValueError(
                "the two-sector model has no export margin. "
                'Use variant="multi_sector", or export_margin="none"'
            )
        if self.sectors == 1 and self.armington_elasticity == "by_sector":
            raise ValueError('armington_elasticity = "by_sector" needs two sectors. Give a number')
        if self.trade_elasticity is not None and self.is_changed("armington_elasticity"):
            raise ValueError("armington_elasticity and trade_elasticity set one thing. Give one")
        shares = self.export_participation
        if isinstance(shares, dict):
            shares = max([*shares.values(), self._usual("export_participation")])
        most = 1 - np.max(shares)
        if self.export_margin == "dynamic" and self.exit_rate > most + 1e-12:
            raise ValueError(
                f"exit_rate = {self.exit_rate:g} would make starting to export cheaper than going "
                f"on. It may be at most 1 - export_participation, which is {most:g}"
            )
        return self

    def _usual(self, name: str) -> Any:
        return _variants()[self.variant].get(name, type(self).model_fields[name].default)

    def is_changed(self, name: str) -> bool:
        """Whether a parameter differs from its value in the variant."""
        return not np.array_equal(getattr(self, name), self._usual(name))

    def by_region(self, name: str, geography: Geography) -> Floats:
        """A parameter for each solved region, on the first axis. NaN where nothing sets it.

        `export_participation` is by exporter and then destination.
        """
        given, side = getattr(self, name), geography.side
        named = given if isinstance(given, dict) else {}
        listed = np.array(self._usual(name) if isinstance(given, dict) else given, dtype=float)
        if name == "export_participation":
            pairs = np.broadcast_to(listed, 6).reshape(3, 2)
            by_side = np.diag(pairs.mean(axis=1))  # for trade within a side
            by_side[~np.eye(3, dtype=bool)] = pairs.flat
            values = by_side[np.ix_(side, side)]
        elif name == "initial_foreign_assets":
            values = np.append(np.broadcast_to(listed, 2), np.nan)[side]
        else:
            values = np.broadcast_to(listed, np.shape(self._usual(name)) or 3)[side]
        places = [(geography.find(key, name), value) for key, value in named.items()]
        for where, value in sorted(places, key=lambda place: -place[0].sum()):
            values[where] = value
        return np.asarray(values)

    @property
    def has_run_in(self) -> bool:
        """Whether the baseline is a path from before the announcement, not a steady state."""
        return self.sectors == 2 and self.accounting == "published"

    @property
    def idle(self) -> list[str]:
        """The parameters that were changed but play no part with these settings."""
        by_sector = self.armington_elasticity == "by_sector" and self.trade_elasticity is None
        groups = [
            (self.export_margin == "none", _EXPORTERS),
            (self.export_margin == "static", ("exit_rate",)),
            (isinstance(self.productivity_dispersion, float | tuple), ("exporter_size_ratio",)),
            (self.sectors == 1, _TWO_SECTORS),
            (self.sectors == 2, ("variety_elasticity",)),
            (not by_sector, ("sector_elasticities",)),
            (not self.has_run_in, _RUN_IN),
            (self.financial_markets == "autarky", ("initial_foreign_assets",)),
        ]
        names = dict.fromkeys(name for unused, names in groups if unused for name in names)
        return [name for name in names if self.is_changed(name)]


@cache
def _variants() -> dict[str, dict[str, Any]]:
    variants = read_data_toml("calibrations/trade_dsge.toml")["variants"]
    return {name: variants["baseline"] | changes for name, changes in variants.items()}
