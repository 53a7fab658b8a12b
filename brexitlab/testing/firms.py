"""Random firm models, over the ranges that the manual calls supported."""

from hypothesis import strategies as st

from brexitlab.firms import Firms


def _between(low: float, high: float) -> st.SearchStrategy[float]:
    """Often at an end, so that several parameters are extreme together."""
    inside = st.floats(low, high).map(lambda value: round(value, 6))
    return inside | st.sampled_from([low, high])


@st.composite
def firms_models(draw: st.DrawFn, *, labour_market: str | None = None) -> Firms:
    """Firm models with or without each friction, on coarse grids so that they solve quickly.

    Args:
        labour_market: "fixed_wage" or "clearing". Either by default.
    """
    return Firms(
        discount_factor=draw(_between(0.97, 0.998)),
        wage=draw(_between(1, 2.5)),
        capital_share=draw(_between(0.2, 0.5)),
        profit_share=draw(_between(0.15, 0.4)),
        productivity_persistence=draw(_between(0, 0.97)),
        productivity_innovation=draw(_between(0, 0.07)),
        depreciation=draw(_between(0.01, 0.06)),
        fixed_cost=draw(st.sampled_from([0, 1e-6, 1e-4, 1e-3])) * draw(_between(0.1, 1)),
        irreversibility=draw(_between(0, 1)),
        labour_market=labour_market or draw(st.sampled_from(["fixed_wage", "clearing"])),
        productivity_points=draw(st.integers(7, 9)),
        productivity_width=draw(_between(2, 3)),
        capital_step=draw(_between(0.02, 0.04)),
        tree_size=draw(st.integers(0, 300)),
    )
