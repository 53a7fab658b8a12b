"""Faccini and Palombo's model: firms that invest under news of wedges on their sales."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from threadpoolctl import threadpool_limits

from brexitlab.firms.parameters import FirmsParameters

if TYPE_CHECKING:
    import xarray as xr

    from brexitlab.scenario import Scenario


class Firms(FirmsParameters):
    """Heterogeneous firms with irreversible, lumpy investment. See `FirmsParameters`.

    >>> Firms(variant="2019", labour_market="clearing")
    Firms(variant='2019', labour_market='clearing')
    """

    name: ClassVar[str] = "firms"

    if TYPE_CHECKING:

        def __init__(self, **values: Any) -> None: ...

    def solve(self, scenario: Scenario) -> xr.Dataset:
        """The common dataset for the scenario's sales wedges, with this model's own variables."""
        from brexitlab.firms.result import result_of

        # Threads gain nothing on such small matrices, and on a busy machine they cost tenfold.
        with threadpool_limits(1, "blas"):
            return result_of(self, scenario)

    def steady_state(self) -> xr.Dataset:
        """The economy with no wedges: its levels, its distribution of firms and their policy."""
        from brexitlab.firms.result import steady_state_of

        with threadpool_limits(1, "blas"):
            return steady_state_of(self)
