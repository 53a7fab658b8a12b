"""Siameh (2022): an Armington world input-output model, and measures of global value chains."""

from brexitlab.gvc.accounting import measures
from brexitlab.gvc.model import GVC
from brexitlab.gvc.regions import aggregate_regions, winners_and_losers

__all__ = ["GVC", "aggregate_regions", "measures", "winners_and_losers"]
