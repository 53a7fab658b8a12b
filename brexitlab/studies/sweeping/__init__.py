"""Sweeps: one model solved over a grid or random draws of parameters, beliefs and shock sizes."""

from brexitlab.studies.sweeping.plan import Uniform
from brexitlab.studies.sweeping.study import sweep

__all__ = ["Uniform", "sweep"]
