r"""The accounting of global value chains.

With input coefficients $A$, value-added shares $v$ and the world's Leontief inverse
$B = (I - A)^{-1}$, almost everything follows from one matrix: $vB$ summed by region, the share of
each origin's value added in a unit of each product. $L$ is the inverse of one region's own block.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from brexitlab.gvc.value_chains.leontief import Leontief
from brexitlab.numerics.arrays import Floats, ratio


@dataclass(frozen=True, eq=False)
class ValueChains:
    """A table's flows. Results have the axes `[region, sector]` unless they say otherwise.

    Attributes:
        intermediate: Sales from each region and sector to each region and sector, as a matrix.
        final: Sales to final demand, `[region, sector, destination]`.
    """

    intermediate: Floats
    final: Floats

    @property
    def _shape(self) -> tuple[int, int]:
        return self.final.shape[0], self.final.shape[1]

    @cached_property
    def _home_flows(self) -> Floats:
        """Each region's sales of inputs to itself, `[region, seller, buyer]`."""
        return np.asarray(np.einsum("iris->irs", self.blocks))

    @property
    def blocks(self) -> Floats:
        """The intermediate flows, `[region, seller, region, buyer]`."""
        return self.intermediate.reshape(*self._shape, *self._shape)

    @cached_property
    def output(self) -> Floats:
        """Sales to all users."""
        to_sectors = self.intermediate @ np.ones(len(self.intermediate))
        return np.asarray(to_sectors.reshape(self._shape) + self.final.sum(axis=2))

    @cached_property
    def per_unit(self) -> Floats:
        """One over output. An empty sector has no coefficients, and so harms no inverse."""
        return ratio(np.ones(self._shape), np.maximum(self.output, 0))

    @cached_property
    def value_added_share(self) -> Floats:
        """Output less inputs, over output."""
        inputs = np.ones(len(self.intermediate)) @ self.intermediate
        return np.asarray(1 - inputs.reshape(self._shape) * self.per_unit)

    @property
    def value_added(self) -> Floats:
        """Output less inputs."""
        return self.value_added_share * self.output

    @cached_property
    def final_at_home(self) -> Floats:
        """Sales to the region's own final demand."""
        return np.asarray(np.einsum("iri->ir", self.final))

    @cached_property
    def _final_exports(self) -> Floats:
        return np.asarray(np.einsum("irj,ij->ir", self.final, 1 - np.eye(len(self.final))))

    @cached_property
    def exports(self) -> Floats:
        """Gross exports, of inputs and of final goods."""
        return self._final_exports + self._inputs_exported_for(self.output)

    def _inputs_exported_for(self, output: Floats) -> Floats:
        """The inputs that each sector sells abroad when the world produces `output`."""
        activity = output * self.per_unit
        sold = np.empty(self._shape)
        for region, rows in enumerate(self.blocks):
            abroad = activity.copy()
            abroad[region] = 0
            sold[region] = rows.reshape(len(rows), -1) @ abroad.ravel()
        return sold

    @cached_property
    def local_system(self) -> Floats:
        """Each region's own block of I - A, whose inverse is L, `[region, seller, buyer]`."""
        return np.asarray(np.eye(self._shape[1]) - self._home_flows * self.per_unit[:, None, :])

    def _local_output_for(self, demand: Floats) -> Floats:
        """L times `demand`: the output that it calls for without crossing a border."""
        return np.asarray(np.linalg.solve(self.local_system, demand[..., None])[..., 0])

    @cached_property
    def leontief(self) -> Leontief:
        """The world's system, whose inverse is B."""
        return Leontief(self.intermediate, self.per_unit.ravel())

    @cached_property
    def origin_shares(self) -> Floats:
        """Each origin's value added in a unit of each product, `[origin, region, sector]`."""
        regions = len(self.final)
        intensity = np.einsum("ir,io->iro", self.value_added_share, np.eye(regions))
        content = self.leontief.content_of(intensity.reshape(-1, regions))
        return content.T.reshape(regions, *self._shape)

    def origin_sector_shares(self) -> Floats:
        """The same by the origin's sector too, `[origin, origin's sector, region, sector]`."""
        content = self.leontief.content_of(np.diag(self.value_added_share.ravel()))
        return content.T.reshape(*self._shape, *self._shape)

    def stages(self, inventories: Floats | None = None) -> tuple[Floats, Floats]:
        """Upstreamness, U = 1 + (Z / row output) U, and downstreamness, D = 1 + A'D.

        Output times U solves the Leontief system, so one factorisation serves both. Given the
        sales that go into `inventories`, these are shared out over the other users, as Antràs
        and Chor (2018) do.
        """
        leontief = self.leontief
        if inventories is not None:
            correction = ratio(self.output, np.maximum(self.output - inventories, 0), otherwise=1)
            leontief = Leontief(self.intermediate, self.per_unit.ravel(), correction.ravel())
        weighted = leontief.output_for(self.output.reshape(-1, 1)).reshape(self._shape)
        downstreamness = leontief.content_of(np.ones((self.output.size, 1))).reshape(self._shape)
        return np.where(self.output > 0, weighted * self.per_unit, 1), downstreamness

    def trade_participation(self) -> tuple[Floats, Floats]:
        """Foreign value added in own exports, and own value added in others', `[region]`."""
        crossing = np.einsum("oir,ir->oi", self.origin_shares, self.exports)
        np.fill_diagonal(crossing, 0)
        return crossing.sum(axis=0), crossing.sum(axis=1)

    def production_participation(self) -> tuple[Floats, Floats]:
        """The numerators of Wang, Wei, Yu and Zhu (2017), `[region]`.

        Backward: the imported inputs in a region's final goods. Forward: its value added in the
        inputs that it exports.
        """
        home_inputs = self._home_flows.sum(axis=1) * self.per_unit
        imported_share = 1 - self.value_added_share - home_inputs
        backward = imported_share * self._local_output_for(self.final.sum(axis=2))
        exported_inputs = self.exports - self._final_exports
        forward = self.value_added_share * self._local_output_for(exported_inputs)
        return backward.sum(axis=1), forward.sum(axis=1)

    def nine_terms(self) -> dict[str, Floats]:
        """Gross exports as Koopman, Wang and Wei (2014, equation 36) divide them, `[region]`."""
        own = np.einsum("iir->ir", self.origin_shares)
        foreign = 1 - own
        abroad = 1 - np.eye(len(self.final))
        # Own value added in other regions' final goods: kept there, sent home, or sent on.
        kept = np.einsum("oir,ir,oi->o", self.origin_shares, self.final_at_home, abroad)
        home = (np.einsum("oir,iro->oi", self.origin_shares, self.final) * abroad).sum(axis=1)
        sent = np.einsum("oir,ir,oi->o", self.origin_shares, self._final_exports, abroad)

        def returned_in_inputs(demand: Floats) -> Floats:
            """What `demand` embodies of own value added beyond the part that never left."""
            never_left = self.value_added_share * self._local_output_for(demand)
            return np.asarray((own * demand - never_left).sum(axis=1))

        def foreign_in_inputs(demand: Floats) -> Floats:
            """Foreign value added in the inputs exported to meet the importers' `demand`."""
            inputs = self._inputs_exported_for(self._local_output_for(demand))
            return np.asarray((foreign * inputs).sum(axis=1))

        return {
            "DVA_FIN": (own * self._final_exports).sum(axis=1),
            "DVA_INT": kept,
            "DVA_INTrex": sent - home,
            "RDV_FIN": home,
            "RDV_INT": returned_in_inputs(self.final_at_home),
            "DDC": returned_in_inputs(self.exports),
            "FVA_FIN": (foreign * self._final_exports).sum(axis=1),
            "FVA_INT": foreign_in_inputs(self.final_at_home),
            "FDC": foreign_in_inputs(self.exports),
        }
