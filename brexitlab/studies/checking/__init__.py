"""`check`: a result held to its question and its equations, from the dataset's own numbers."""

from brexitlab.studies.checking.findings import largest_gap
from brexitlab.studies.checking.study import check

__all__ = ["check", "largest_gap"]
