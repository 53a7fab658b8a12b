"""A scenario's barriers, placed on a table's flows and made uniform for coarser models."""

from brexitlab.trade_costs.averages import AverageCosts, average_costs
from brexitlab.trade_costs.places import runnable

__all__ = ["AverageCosts", "average_costs", "runnable"]
