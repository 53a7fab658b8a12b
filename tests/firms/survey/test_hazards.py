import numpy as np
import pytest

from brexitlab import InputError
from brexitlab.firms import negotiation_hazards

PANEL = {"not_left": 18, "never": 9, "no_deal": 44, "quarters": 26}


def chances_after(hazards, quarters):
    """Of negotiation, remain, soft and hard, by multiplying out the chain."""
    chain = np.eye(4)
    chain[0] = [1 - sum(hazards.chances.values()), *hazards.chances.values()]
    return 100 * np.linalg.matrix_power(chain, quarters)[0]


def test_the_papers_formula_gives_their_hazards():
    # Faccini and Palombo (2019), section 4.3.
    assert negotiation_hazards(**PANEL) == pytest.approx((0.0581, 0.0057, 0.4835), abs=5e-5)


@pytest.mark.parametrize("consistent", [False, True])
@pytest.mark.parametrize(
    "answers", [PANEL, {"not_left": 60, "never": 35, "no_deal": 5, "quarters": 7}]
)
def test_the_chain_gives_back_the_answers(answers, consistent):
    hazards = negotiation_hazards(**answers, consistent=consistent)
    talking, reversed_, _, _ = chances_after(hazards, answers["quarters"])
    _, never, _, hard = chances_after(hazards, 5000)
    assert talking + consistent * reversed_ == pytest.approx(answers["not_left"])
    assert (never, hard) == pytest.approx((answers["never"], answers["no_deal"]))


def test_talks_end_at_once_if_only_a_reversal_can_keep_the_country_in():
    hazards = negotiation_hazards(**PANEL | {"not_left": 9}, consistent=True)
    assert hazards.expected_quarters == pytest.approx(1)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"never": 20}, "more than not_left"),
        ({"no_deal": 95}, "more than 100"),
        ({"not_left": 100}, "would last"),
        ({"never": -1}, "never is -1"),
        ({"no_deal": float("nan")}, "no_deal is nan"),
        ({"quarters": 0}, "quarters is 0"),
    ],
)
def test_impossible_answers_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        negotiation_hazards(**PANEL | change)
