"""From a survey to a scenario. The `reader` gives its `moments`, and these the `hazards`. Then
`estimation` fits the `wedges` by a `search` from many `starts`, on a `simulation` of the `answers`.
"""

from brexitlab.firms.survey.estimation import Estimate, estimate
from brexitlab.firms.survey.hazards import Hazards, negotiation_hazards
from brexitlab.firms.survey.moments import SurveyMoments
from brexitlab.firms.survey.reader import read_moments
from brexitlab.firms.survey.simulation import survey_moments

__all__ = [
    "Estimate",
    "Hazards",
    "SurveyMoments",
    "estimate",
    "negotiation_hazards",
    "read_moments",
    "survey_moments",
]
