"""From a survey of firms to a scenario: hazards in closed form, wedges by simulated moments."""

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
