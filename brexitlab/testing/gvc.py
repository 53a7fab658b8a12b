"""Random `GVC` models, over the ranges that the manual calls supported."""

from hypothesis import strategies as st

from brexitlab.gvc import GVC
from brexitlab.tables import Table
from brexitlab.testing.strategies import _between, tables

_ELASTICITY = _between(1.5, 30)


@st.composite
def gvc_models(draw: st.DrawFn, table: Table | None = None) -> GVC:
    """Models on `table`, or on a random one, with each treatment of deficits.

    Armington elasticities are Siameh's, or run from 1.5 to 30, alike or by sector. The table may
    contain a tariff of up to 25%. The share of non-tariff barriers runs from 0 to 1, the discount
    factor from 0.8 to 0.995 and risk aversion from 0 to 10.
    """
    table = draw(tables()) if table is None else table
    by_sector = st.tuples(*[_ELASTICITY] * len(table.sectors))
    tariff = draw(st.none() | _between(0, 25))
    return GVC(
        table,
        armington_elasticity=draw(st.none() | _ELASTICITY | by_sector),
        deficits=draw(st.sampled_from(["ras", "fixed", "zero"])),
        tariffs=[] if tariff is None else [("*", "*", "*", tariff)],
        ntb_share=draw(_between(0, 1)),
        discount_factor=draw(_between(0.8, 0.995)),
        risk_aversion=draw(_between(0, 10)),
    )
