"""Steinberg (2017): exporter dynamics in general equilibrium, on the exact tree of histories."""

from brexitlab.trade_dsge.model import TradeDSGE

__all__ = ["TradeDSGE"]
