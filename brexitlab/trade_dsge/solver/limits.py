"""What is too large to solve, refused before anything is derived or solved."""

from brexitlab.errors import InputError
from brexitlab.scenario.tree import MOST_NODES, Tree
from brexitlab.trade_dsge.economics.structure import Structure
from brexitlab.trade_dsge.parameters import Geography, TradeDSGEParameters

MOST_REGIONS = 12
MOST_REGIONS_WITH_FRICTIONS = 6
MOST_FORESIGHT_NODES = 500_000
_MOST_BYTES = 1.5e9  # for a Newton step on the tree, and again for all that is kept of the nodes
_BYTES_AT_A_TIME = 2e8  # for a step on foresight paths, which are independent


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


def _node_bytes(s: Structure) -> tuple[int, int]:
    """About the memory that a node takes in a Newton step, and in the result and its proof."""
    stocks, routes = s.regions * s.sectors, s.regions * (s.regions - 1)
    flows = 4 * routes * s.frictions + routes * s.export_margin
    inherited = stocks + s.regions + flows
    unknowns = 3 * s.regions + 4 * stocks + flows * (3 if s.export_margin else 1)
    step = (unknowns + 2 * inherited) * (inherited + 8)
    return 8 * step, 8 * (3 * unknowns + 9 * s.regions**2 * s.sectors**2)


def nodes_at_a_time(structure: Structure) -> int:
    """How many nodes of foresight paths to solve together."""
    return min(int(_BYTES_AT_A_TIME / _node_bytes(structure)[0]), 10_000)


def _room(structure: Structure) -> tuple[int, int]:
    """The most nodes in a tree, and in its foresight paths."""
    step, kept = _node_bytes(structure)
    if structure.regions <= 3:  # the tree's own limit holds first
        return MOST_NODES, MOST_FORESIGHT_NODES
    return int(_MOST_BYTES / step), min(int(_MOST_BYTES / kept), MOST_FORESIGHT_NODES)


def require_room(structure: Structure, tree: Tree, foreseen: int) -> None:
    """Refuse a tree that, with so many nodes under foresight, is too large for these regions."""

    def fits(regions: int) -> bool:
        in_tree, in_foresight = _room(structure._replace(regions=regions))
        return len(tree) <= in_tree and foreseen <= in_foresight

    if fits(structure.regions):
        return
    if not fits(3):
        raise InputError(
            f"The tree has {len(tree):,} nodes, but its {len(tree.leaves):,} histories would need "
            f"at least {foreseen:,} more under foresight, and the limit is "
            f"{MOST_FORESIGHT_NODES:,}. End repeated events sooner, or allow fewer reversals."
        )
    most, (in_tree, in_foresight) = max(filter(fits, range(3, structure.regions))), _room(structure)
    lighter = ', use variant="no_extensive_margin"' * structure.export_margin
    raise InputError(
        f"The tree has {len(tree):,} nodes and its foresight paths {foreseen:,}. With "
        f"{structure.regions} regions the limits are {in_tree:,} and {in_foresight:,}. Name "
        f"{structure.regions - most} fewer in `regions`{lighter}, or solve one history with "
        "scenario.foreseen(outcome)."
    )
