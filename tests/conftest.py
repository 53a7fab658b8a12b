import math
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import brexitlab as bl
from brexitlab.cli import app

SHARED = Path(__file__).parents[2] / "shared"
os.environ["BREXITLAB_OFFLINE"] = "1"
# Apart from the developer's own, which may hold real tables.
os.environ.setdefault("BREXITLAB_CACHE", str(Path(__file__).parents[1] / ".pytest_cache/brexitlab"))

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


@dataclass(frozen=True)
class RuleOfThumb:
    """A student's model, small enough to solve by hand: each point of barrier costs `slope`."""

    slope: float = 0.1
    bend: float = 0.0
    name: str = "thumb"

    def solve(self, scenario):
        if self.slope > 100:
            raise bl.ConvergenceError("the slope is too steep")
        losses = []
        for outcome in scenario.outcomes:
            size = sum(barrier.ntb_pct or 0 for barrier in scenario.states[outcome].barriers)
            losses.append([-self.slope * size - self.bend * size**2, math.nan, math.nan])
        return bl.build_result(self.name, scenario, {"welfare_long_run": losses})


@pytest.fixture
def thumb():
    return RuleOfThumb


@pytest.fixture(scope="session")
def comparison():
    """The default comparison. Copy it before changing it."""
    return bl.compare()


@pytest.fixture
def command(capsys):
    """Runs the command line in this process, and gives its exit status, output and errors."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            app([str(argument) for argument in arguments], prog_name="brexitlab")
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def failures():
    """The names of the conditions that a result breaks."""

    def failed(result):
        verdict = bl.check(result)
        return set(verdict["condition"].values[~verdict["passed"].values])

    return failed


@pytest.fixture(scope="session")
def steinberg():
    return bl.load_scenario("steinberg2017")


@pytest.fixture(scope="session")
def siameh():
    return bl.load_scenario("siameh2022")
