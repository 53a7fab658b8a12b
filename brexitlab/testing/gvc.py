"""Random `GVC` models, over the ranges that the manual calls supported."""

from hypothesis import strategies as st

from brexitlab.gvc import GVC
from brexitlab.tables import Table
from brexitlab.testing.strategies import _between, tables

_ELASTICITY = _between(1.5, 30)
_CAPITAL = st.fixed_dictionaries(
    {
        "capital_share": _between(0.05, 0.6),
        "depreciation": _between(0.02, 0.2),
        "investment_curvature": _between(0.3, 0.9) | st.just(1.0),
        "horizon": st.integers(20, 150),
    }
)


@st.composite
def gvc_models(draw: st.DrawFn, table: Table | None = None, variant: str = "static") -> GVC:
    """Models on `table`, or on a random one, with each treatment of deficits.

    Armington elasticities are Siameh's, or run from 1.5 to 30, alike or by sector. The table may
    contain a tariff of up to 25%. The share of non-tariff barriers runs from 0 to 1, the discount
    factor from 0.8 to 0.995 and risk aversion from 0 to 10.

    With `variant="capital"` risk aversion is at least 0.5. The capital share runs from 0.05 to 0.6,
    depreciation from 0.02 to 0.2, the curvature of investment from 0.3 to 0.9 or is 1, and the
    horizon is 20 to 150 years.
    """
    table = draw(tables()) if table is None else table
    by_sector = st.tuples(*[_ELASTICITY] * len(table.sectors))
    tariff = draw(st.none() | _between(0, 25))
    capital = variant == "capital"
    return GVC(
        table,
        variant=variant,
        armington_elasticity=draw(st.none() | _ELASTICITY | by_sector),
        deficits=draw(st.sampled_from(["ras", "fixed", "zero"])),
        tariffs=[] if tariff is None else [("*", "*", "*", tariff)],
        ntb_share=draw(_between(0, 1)),
        discount_factor=draw(_between(0.8, 0.995)),
        risk_aversion=draw(_between(0.5 * capital, 10)),
        **(draw(_CAPITAL) if capital else {}),
    )
