"""Starting points from which a local search can succeed.

Firms of one group differ in their answers by a few hundredths of a percent, so a bin responds to
a wedge only while that group sits on the bin's edge. Anywhere else the loss is flat, and a start
drawn blindly goes nowhere. Each start here cuts the firms into three groups at random and then
reads off the histograms where each group has to be.
"""

import numpy as np
from scipy.special import ndtri

from brexitlab.firms.survey.moments import SurveyMoments
from brexitlab.firms.survey.wedges import LOWER, UPPER, Setting, group_shares
from brexitlab.numerics.arrays import Floats

# A group is put on an edge if at least this share of it belongs on each side.
_SPLIT = 0.001


def draw_starts(
    moments: SurveyMoments, setting: Setting, count: int, random: np.random.Generator
) -> Floats:
    """`count` parameter vectors that roughly fill the bins as the survey does."""
    histograms = np.stack([moments.implied_soft, moments.hard])
    below_edge = np.cumsum(histograms, axis=1)[:, :-1] / histograms.sum(axis=1, keepdims=True)
    cuts = _cut_into_groups(below_edge, count, random)
    shares = np.diff(cuts)

    # Ranked by their answers, the groups fill each histogram from its low end.
    first, size = cuts[:, None, :-1, None], shares[:, None, :, None]
    group_below_edge = np.clip((below_edge[:, None, :] - first) / size, 0, 1)

    slope = moments.elasticity / 100
    spread = abs(slope) * setting.respondents.standard_deviation
    log_changes = _place_groups(group_below_edge, np.log1p(moments.edges / 100), spread, random)
    starts = setting.wedges_behind(np.sort(log_changes), np.full(count, slope), shares)
    return np.clip(starts, LOWER, UPPER)


def with_elasticity(wedges: Floats, elasticity: float, edges: Floats, setting: Setting) -> Floats:
    """Wedges with about this elasticity, whose groups are split between bins just as before."""
    prospects, respondents = setting.prospects(wedges), setting.respondents
    changes = prospects.level + prospects.slope * respondents.mean
    log_edges = np.log1p(edges / 100)
    nearest = log_edges[np.abs(changes[:, None] - log_edges).argmin(axis=1)]
    slope = np.array([elasticity / 100])

    on_edge = np.abs(changes - nearest) < 5 * abs(prospects.slope) * respondents.standard_deviation
    if on_edge.any():
        stretch = abs(slope / prospects.slope)
        changes = np.where(on_edge, nearest + stretch * (changes - nearest), changes)
    moved = setting.wedges_behind(changes.reshape(1, 2, 3), slope, group_shares(wedges)[None])
    return np.clip(moved, LOWER, UPPER).ravel()


def _cut_into_groups(below_edge: Floats, count: int, random: np.random.Generator) -> Floats:
    """0, two ranks that part the groups, and 1. Half of the cuts fall where a bin ends."""
    at_bin_end = random.choice(below_edge.ravel(), size=(count, 2))
    anywhere = random.random((count, 2))
    cuts = np.sort(np.where(random.random((count, 2)) < 0.5, at_bin_end, anywhere))
    least = 1e-4  # no group is empty
    cuts = cuts * (1 - 3 * least) + [least, 2 * least]
    return np.column_stack([np.zeros(count), cuts, np.ones(count)])


def _place_groups(
    below_edge: Floats, log_edges: Floats, spread: float, random: np.random.Generator
) -> Floats:
    """Each group's change in log sales: on an edge that splits it, or else anywhere in its bin."""
    smaller_side = np.minimum(below_edge, 1 - below_edge)
    edge = np.argmax(smaller_side * random.random(below_edge.shape), axis=-1)
    below = np.take_along_axis(below_edge, edge[..., None], axis=-1)[..., 0]
    on_edge = log_edges[edge] - spread * ndtri(np.clip(below, _SPLIT, 1 - _SPLIT))

    walls = np.concatenate([2 * log_edges[:1], log_edges, 2 * log_edges[-1:]])
    home = (below_edge < 0.5).sum(axis=-1)
    in_bin = random.uniform(walls[home], walls[home + 1])
    return np.asarray(np.where(smaller_side.max(axis=-1) >= _SPLIT, on_edge, in_bin))
