"""The solver's shortcuts, against the plain equations."""

from dataclasses import fields, replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from brexitlab.gvc import GVC
from brexitlab.gvc.economics.equations import Totals, markets, policy_under, residuals
from brexitlab.gvc.solver.batch import totals
from brexitlab.gvc.solver.linearised import Linearised
from brexitlab.gvc.solver.links import ExactLinks, PooledLinks
from brexitlab.gvc.solver.static import allocation_at
from brexitlab.numerics.anderson import Anderson


@pytest.fixture(scope="module")
def hard(random_table, siameh):
    question = GVC(random_table(), variant="capital", deficits="fixed")._pose(siameh)
    policy = policy_under(question.economy, question.costs["hard"], question.deficit)
    return question.economy, policy, question.equilibria()["hard"]


def test_a_batch_is_each_of_its_allocations(hard):
    economy, policy, solved = hard
    points = np.random.default_rng(0).normal(0, 0.1, (3, len(solved.point)))
    together, _ = totals(economy, policy, allocation_at(economy, points)[1])
    alone = markets(economy, policy, allocation_at(economy, points[1])[1])
    for field in fields(Totals):
        assert_allclose(getattr(together, field.name)[1], getattr(alone, field.name), rtol=1e-11)


@pytest.mark.parametrize(("links", "left"), [(ExactLinks, 1e-4), (PooledLinks, 0.05)])
@pytest.mark.parametrize("long_run", [True, False])
def test_a_newton_step_undoes_a_small_push(hard, links, left, long_run):
    economy, policy, solved = hard
    policy = replace(policy, capital=None if long_run else solved.real_wage)
    place = economy, policy, solved.allocation, solved.market
    push = np.random.default_rng(0).normal(0, 1e-7, len(solved.point))
    point, at = allocation_at(economy, solved.point + push)
    gaps = residuals(economy, policy, at, markets(economy, policy, at))
    step, _ = Linearised(*place, links(*place)).step({key: gap[None] for key, gap in gaps.items()})
    assert_allclose(point + step[0], solved.point, atol=left * abs(push).max(), rtol=0)


@pytest.mark.parametrize("unknowns", [2, 30])
def test_anderson_mixing_is_least_squares_on_its_last_steps(unknowns):
    points, steps = np.random.default_rng(0).normal(size=(2, 15, unknowns))
    mixing = Anderson(3, 1e-10)
    for now in range(15):
        moves, changes = (np.diff(x[max(now - 3, 0) : now + 1], axis=0) for x in (points, steps))
        weights = np.linalg.lstsq(changes.T, steps[now], rcond=1e-10)[0]
        expected = steps[now] - weights @ (moves + changes)
        assert_allclose(mixing.move(points[now], steps[now]), expected, atol=1e-10)
