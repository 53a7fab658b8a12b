"""An equilibrium's flows as an input-output table."""

from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.tables import Table


def as_table(flows: Floats, like: Table) -> Table:
    """Flows by user as a table, each final flow shared among the categories as in `like`."""
    lines = len(like.output)
    by_seller = flows.transpose(2, 1, 0, 3)
    shares = like.final.reshape(lines, len(like.regions), -1).copy()
    shares[..., 0] += like.final_by_region == 0
    shares = ratio(shares, shares.sum(axis=2, keepdims=True))
    final = by_seller[..., -1].reshape(lines, -1, 1) * shares
    return like.replace(
        intermediate=by_seller[..., :-1].reshape(lines, lines), final=final.reshape(lines, -1)
    )
