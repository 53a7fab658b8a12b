import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

SHARED = Path(__file__).parents[2] / "shared"

_patient = {"deadline": None, "suppress_health_check": list(HealthCheck), "database": None}
settings.register_profile("quick", max_examples=8, derandomize=True, **_patient)
settings.register_profile("long", max_examples=100, print_blob=True, **_patient)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(scope="session")
def shared():
    """Third-party tables and results that may not be redistributed with the project."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the third-party data in ../shared, which is absent")
    return SHARED
