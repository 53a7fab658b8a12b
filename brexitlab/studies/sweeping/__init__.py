"""Sweeps: one model solved over a grid or random draws of parameters, beliefs and shock sizes.

`study` runs it all. `plan` lists the points and `identity` tells them apart. `workers` and
`cluster` solve them into `answers`, which `journal` keeps on disk and `gathering` in arrays, as far
as `memory` allows. `summary` adds the bands and the ranking.
"""

from brexitlab.studies.sweeping.plan import Uniform
from brexitlab.studies.sweeping.study import sweep

__all__ = ["Uniform", "sweep"]
