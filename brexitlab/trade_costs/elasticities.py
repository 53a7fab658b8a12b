"""Each of a table's products with its Armington elasticity."""

from collections.abc import Mapping

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.tables import Table
from brexitlab.tables._common import listed
from brexitlab.trade_costs import siameh
from brexitlab.trade_costs.parameters import Assumptions
from brexitlab.trade_costs.places import sector_positions
from brexitlab.trade_costs.rate_rows import notes_on, origin_of


def elasticities_on(table: Table, assumptions: Assumptions) -> tuple[Floats, list[str]]:
    """Each sector's sigma, and notes on those that were not given."""
    given, key = assumptions.elasticities, assumptions.key
    shift = int(key == "trade_elasticity")
    sigma = siameh.default_elasticities(table)
    if given is None:
        return sigma, [_describe_defaults(table, table.sectors)]
    if not isinstance(given, Mapping):
        if isinstance(given, tuple) and len(given) != len(sigma):
            raise InputError(
                f"{key}: {len(given)} values were given, but the table has {len(sigma)} sectors "
                f"({listed(table.sectors)}). Give one number, or one for each."
            )
        return np.full(sigma.shape, np.add(given, shift), dtype=float), []
    covered = {name: list(sector_positions(table, name, origin_of(name, key))) for name in given}
    # The narrower name wins, so that one sector can stand apart from "goods".
    for name in sorted(covered, key=lambda name: -len(covered[name])):
        sigma[covered[name]] = given[name] + shift
    done = {at for some in covered.values() for at in some}
    rest = tuple(sector for at, sector in enumerate(table.sectors) if at not in done)
    missing = f"No elasticity was given for {listed(rest)}. {_describe_defaults(table, rest)}"
    return sigma, [*notes_on(given), *([missing] if rest else [])]


def _describe_defaults(table: Table, sectors: tuple[str, ...]) -> str:
    his, other = siameh.published()["armington_elasticity"], siameh.published()["other_elasticity"]
    kinds = dict(zip(table.sectors, table.sector_kinds, strict=True))
    if all(his.get(kinds[sector], other) == other for sector in sectors):
        return f"The Armington elasticity is {other:g}, so the trade elasticity is {other - 1:g}."
    unplaced = [sector for sector in sectors if kinds[sector] not in his]
    exception = f", and {other:g} for {listed(unplaced)}" if unplaced else ""
    return f"Armington elasticities are Siameh's by sector (Table 1){exception}."
