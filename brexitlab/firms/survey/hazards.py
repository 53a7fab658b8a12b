"""From three answers about the future to the quarterly hazards that end the negotiation."""

from typing import NamedTuple

from brexitlab.errors import InputError

LONGEST_QUARTERS = 4000


class Hazards(NamedTuple):
    """How the negotiation may end in any one quarter. These are fractions.

    Attributes:
        brexit: The chance that Brexit happens (theta).
        reversal: The chance that it is called off for good (gamma^R).
        hard_share: The chance that Brexit is hard if it happens (gamma^H).
    """

    brexit: float
    reversal: float
    hard_share: float

    @property
    def expected_quarters(self) -> float:
        """How long the negotiation lasts on average."""
        return 1 / (self.brexit + self.reversal)

    @property
    def chances(self) -> dict[str, float]:
        """Each outcome's chance in a quarter, as an event's `to` takes them."""
        hard = self.brexit * self.hard_share
        return {"remain": self.reversal, "soft": self.brexit - hard, "hard": hard}


def negotiation_hazards(
    *, not_left: float, never: float, no_deal: float, quarters: float, consistent: bool = False
) -> Hazards:
    """The constant hazards that agree with three probabilities, each in percent.

    Args:
        not_left: Of not having left after `quarters`, never leaving included.
        never: Of never leaving.
        no_deal: Of a hard Brexit at any date.
        quarters: From the vote to the date that `not_left` asks about.
        consistent: The papers take `not_left` for the chance that talks are still going on, which
            overlooks that they may have been called off by then. This counts both.
    """
    check_timing(not_left=not_left, never=never, no_deal=no_deal, quarters=quarters)
    still_talking = (not_left - never) / (100 - never) if consistent else not_left / 100
    ends = 1 - still_talking ** (1 / quarters)
    return Hazards(
        brexit=ends * (1 - never / 100),
        reversal=ends * never / 100,
        hard_share=min(no_deal / (100 - never), 1),
    )


def check_timing(*, not_left: float, never: float, no_deal: float, quarters: float) -> None:
    """Refuse probabilities that no one could hold together."""
    for name, chance in {"not_left": not_left, "never": never, "no_deal": no_deal}.items():
        if not 0 <= chance <= 100:
            raise InputError(f"{name} is {chance:g}. Give a probability from 0 to 100 percent.")
    if not 0 < quarters < float("inf"):
        raise InputError(f"quarters is {quarters:g}. Give a positive number.")
    if (not_left / 100) ** (1 / quarters) > 1 - 1 / LONGEST_QUARTERS:
        raise InputError(
            f"not_left is {not_left:g}% after {quarters:g} quarters, so the negotiation would last "
            f"more than {LONGEST_QUARTERS // 4} years on average. Give less of either."
        )
    if never > not_left:
        raise InputError(
            f"never ({never:g}%) is more than not_left ({not_left:g}%), which includes it."
        )
    if never + no_deal > 100 + 1e-9:
        raise InputError(
            f"never ({never:g}%) and no_deal ({no_deal:g}%) exclude each other, "
            "but add up to more than 100."
        )
