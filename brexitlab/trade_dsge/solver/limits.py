"""What is too large to solve, refused before anything is derived or solved."""

from brexitlab.errors import InputError
from brexitlab.trade_dsge.parameters import Geography, TradeDSGEParameters

MOST_REGIONS = 12
MOST_REGIONS_WITH_FRICTIONS = 6


def require_few_regions(p: TradeDSGEParameters, geography: Geography) -> None:
    """A node's equations grow with the square of the regions, and its work with the sixth power."""
    sticky = p.sectors == 2 and p.import_friction > 0
    most, size = MOST_REGIONS_WITH_FRICTIONS if sticky else MOST_REGIONS, len(geography.members)
    if size > most:
        named = len(geography.whole) - 3
        raise InputError(
            f"regions: these {named} make {size} with home and the rest, and trade_dsge solves at "
            f"most {most}{' with import frictions' * sticky}. Name at most {named - size + most}, "
            "or use gvc, which solves every country."
        )
