"""Faccini and Palombo (2019, 2020): heterogeneous firms under news uncertainty."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from brexitlab.firms.model import Firms

if TYPE_CHECKING:
    from brexitlab.firms.survey import (
        Estimate,
        Hazards,
        SurveyMoments,
        estimate,
        negotiation_hazards,
        read_moments,
        survey_moments,
    )

__all__ = [
    "Estimate",
    "Firms",
    "Hazards",
    "SurveyMoments",
    "estimate",
    "negotiation_hazards",
    "read_moments",
    "survey_moments",
]


def __getattr__(name: str) -> Any:
    """The estimation is imported on first use."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("brexitlab.firms.survey"), name)


def __dir__() -> list[str]:
    return __all__
