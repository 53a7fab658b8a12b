"""What a check finds: conditions that hold or fail, and those that could not be tested."""

from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from brexitlab._notes import Caveat
from brexitlab.results import Condition


@dataclass
class Findings:
    """Conditions by name. One that could not be tested is None, and has not passed."""

    conditions: dict[str, Condition | None] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    general_only: list[str] = field(default_factory=list)  # models whose equations are unknown

    def require(self, name: str, holds: bool) -> None:
        """A condition that is simply true or false."""
        self.conditions[name] = Condition(float(not holds), 0.0)

    def leave(self, name: str, reason: str) -> None:
        """A condition that cannot be tested, and why."""
        self.conditions[name] = None
        self.notes.append(Caveat(f"Not checked: {name}. {reason}"))

    def include(self, label: str, part: "Findings") -> None:
        """Another result's findings, under its label."""
        self.conditions |= {f"{label}: {name}": found for name, found in part.conditions.items()}
        self.notes += part.notes
        self.general_only += part.general_only


def largest_gap(one: xr.DataArray, other: xr.DataArray) -> float:
    """The largest difference under the same label: infinite where only one of the two is NaN."""
    one, other = xr.align(one, other, join="outer")
    gaps = abs(one - other).where(one.notnull() | other.notnull(), 0.0).fillna(np.inf)
    return float(np.max(gaps.values, initial=0.0))
