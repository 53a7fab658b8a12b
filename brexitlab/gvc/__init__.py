"""Siameh (2022): an Armington world input-output model, and measures of global value chains."""

from brexitlab.gvc.model import GVC
from brexitlab.gvc.reporting.regions import aggregate_regions, winners_and_losers
from brexitlab.gvc.value_chains.measures import measures

__all__ = ["GVC", "aggregate_regions", "measures", "winners_and_losers"]
