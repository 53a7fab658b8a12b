r"""Each flow of exports as Borin and Mancini divide it: source-based, from the exporter's side.

Value added is counted the first time that it leaves the exporter, and is double counting when it
leaves again. A unit of a region's exports holds $vB$ of its own value added, of which $vL$ has
never been abroad. Here $B$ and $L$ are that region's own blocks of the two inverses.
"""

import numpy as np

from brexitlab.gvc.value_chains.accounting import ValueChains
from brexitlab.numerics.arrays import Floats


def thirteen_terms(chains: ValueChains) -> dict[str, Floats]:
    """The terms under exvatools' labels, each as `[exporter, sector, importer]`."""
    regions, sectors, _ = chains.final.shape
    abroad = (1 - np.eye(regions))[:, None, :]
    world, local = chains.leontief.own_blocks(sectors), np.linalg.inv(chains.local_system)

    # What a unit of each product holds, `[exporter, sector, 1]`.
    value_added = chains.value_added_share[..., None]
    domestic_content = world.mT @ value_added
    domestic = local.mT @ value_added
    foreign_content = 1 - domestic_content
    # B is L times the rounds that exports make abroad and back. Those rounds are taken out.
    foreign = local.mT @ np.linalg.solve(world.mT, foreign_content)

    def inputs_for(output: Floats) -> Floats:
        """Inputs exported for the importers' `output`, `[exporter, importer, sector]`."""
        activity = np.broadcast_to(output * chains.per_unit, (regions, regions, sectors))
        return np.asarray(abroad * np.einsum("irjs,ijs->irj", chains.blocks, activity))

    final = abroad * chains.final
    exports = final + abroad * chains.blocks.sum(axis=3)
    absorbed_at_once = final + inputs_for((local @ chains.final_at_home[..., None])[..., 0])
    for_exporter = chains.leontief.output_for(chains.final.reshape(-1, regions))
    returned = inputs_for(for_exporter.T.reshape(regions, regions, sectors))
    return {
        "EXGR": exports,
        "DC": domestic_content * exports,
        "DVA": domestic * exports,
        "VAX": domestic * (exports - returned),
        "DAVAX": domestic * absorbed_at_once,
        "REF": domestic * returned,
        "DDC": (domestic_content - domestic) * exports,
        "FC": foreign_content * exports,
        "FVA": foreign * exports,
        "FDC": (foreign_content - foreign) * exports,
        "GVC": exports - domestic * absorbed_at_once,
        "GVCB": (1 - domestic) * exports,
        "GVCF": domestic * (exports - absorbed_at_once),
    }
