"""The scorecard: every figure that the papers print, beside ours.

`data/published/PAPER.csv` lists a paper's figures, and the module of the same name computes ours.
"""

from brexitlab.studies.replicate.scorecard import PAPERS, replicate

__all__ = ["PAPERS", "replicate"]
