"""Faccini and Palombo's model: firms that invest under news of wedges on their sales."""

from typing import TYPE_CHECKING, Any, ClassVar

import xarray as xr
from threadpoolctl import threadpool_limits

from brexitlab.firms.parameters import NAME, FirmsParameters
from brexitlab.scenario import Scenario


class Firms(FirmsParameters):
    """Heterogeneous firms with irreversible, lumpy investment. See `FirmsParameters`.

    >>> Firms(variant="2019", labour_market="clearing")
    Firms(variant='2019', labour_market='clearing')
    """

    name: ClassVar[str] = NAME

    if TYPE_CHECKING:

        def __init__(self, **values: Any) -> None: ...

    def solve(self, scenario: Scenario) -> xr.Dataset:
        """The common dataset for the scenario's sales wedges, with this model's own variables."""
        from brexitlab.firms.reporting.datasets import result_of

        # Threads gain nothing on such small matrices, and on a busy machine they cost tenfold.
        with threadpool_limits(1, "blas"):
            return result_of(self, scenario)

    def solve_bridged(self, scenario: Scenario) -> xr.Dataset:
        """`solve`, for a scenario whose wedges the bridge derived from its trade barriers.

        Such wedges stand for a change in real income, better or worse terms of trade included, so
        they say nothing of output at baseline prices: `gdp_volume` is NaN. The result has the
        attribute `bridged="yes"`.
        """
        from brexitlab.firms.reporting.datasets import result_of

        with threadpool_limits(1, "blas"):
            return result_of(self, scenario, bridged=True)

    def steady_state(self) -> xr.Dataset:
        """The economy with no wedges: its levels, its distribution of firms and their policy."""
        from brexitlab.firms.reporting.datasets import steady_state_of

        with threadpool_limits(1, "blas"):
            return steady_state_of(self)

    def _long_run(self, scenario: Scenario, *, bridged: bool = False) -> xr.Dataset:
        """`solve` or `solve_bridged`, with only the common variables that end in `_long_run`."""
        from brexitlab.firms.reporting.datasets import long_run_of

        with threadpool_limits(1, "blas"):
            return long_run_of(self, scenario, bridged=bridged)
