"""Why two results differ: the gap split into named causes that add up to it exactly."""

from brexitlab.studies.explaining.study import QUESTIONS, explain

__all__ = ["QUESTIONS", "explain"]
