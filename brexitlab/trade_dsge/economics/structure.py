"""Which equations there are, and the labels of their indices."""

from typing import NamedTuple

Key = tuple[str, tuple[int, ...]]  # a name and its index, such as ("wage", (0,))

SECTORS = ("goods", "services")
USES = ("intermediate", "final")
INTERMEDIATE, FINAL = 0, 1
# What a node knows about its position: a steady state, the horizon, a year or two before it, or
# no siblings.
FLAGS = ("steady", "last", "one_left", "two_left", "alone")


class Structure(NamedTuple):
    """The settings that decide which equations there are.

    Attributes:
        walras: The region whose balance of payments is left to follow from the others'.
    """

    regions: int = 3
    sectors: int = 1
    export_margin: bool = True
    bonds: bool = True
    frictions: bool = False
    adjustment_costs: bool = True
    author_ending: bool = False
    walras: int = 2
