import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from brexitlab.errors import ConvergenceError, InputError
from brexitlab.tables import gras, ras, scaling


def test_a_uniform_matrix_becomes_the_product_of_its_margins():
    rows, columns = np.array([1.0, 2, 7]), np.array([4.0, 6])
    assert_allclose(ras(np.ones((3, 2)), rows, columns), np.outer(rows, columns) / 10)


@pytest.mark.parametrize("negative_share", [0, 0.2])
@pytest.mark.parametrize("seed", range(25))
def test_known_multipliers_are_recovered(seed, negative_share):
    """The solution is unique, so it must be the matrix from which the margins were taken."""
    random = np.random.default_rng(seed)
    shape = random.integers(1, 25, 2)
    matrix = random.lognormal(0, 2, shape) * (random.random(shape) < random.uniform(0.15, 1))
    matrix[random.random(shape) < negative_share] *= -1
    factors = np.outer(random.lognormal(0, 1, shape[0]), random.lognormal(0, 1, shape[1]))
    truth = np.where(matrix > 0, matrix * factors, matrix / factors)
    scaled = gras(matrix, truth.sum(axis=1), truth.sum(axis=0), tolerance=1e-12)
    assert_allclose(scaled, truth, rtol=1e-6)


def test_ras_agrees_with_ipfn():
    ipfn = pytest.importorskip("ipfn.ipfn")
    matrix = np.random.default_rng(1).uniform(1, 9, (5, 4))
    rows, columns = np.array([10.0, 20, 30, 25, 15]), np.array([40.0, 10, 20, 30])
    peer = ipfn.ipfn(
        matrix.copy(), [rows, columns], [[0], [1]], convergence_rate=1e-12, rate_tolerance=0
    )
    assert_allclose(ras(matrix, rows, columns), peer.iteration(), rtol=1e-8)


def test_loosely_linked_blocks_converge():
    matrix = np.kron(np.eye(3), np.ones((2, 2))) + 1e-7
    truth = matrix * np.outer([1, 2, 3, 4, 5, 6], [9, 9, 1, 1, 3, 3])
    assert_allclose(ras(matrix, truth.sum(1), truth.sum(0), tolerance=1e-13), truth, rtol=1e-4)


def test_inputs_are_left_alone():
    given = [np.array([[1.0, -2], [3, 4]]), np.array([1.0, 8]), np.array([6.0, 3])]
    before = [array.copy() for array in given]
    gras(*given)
    for array, copy in zip(given, before, strict=True):
        assert_array_equal(array, copy)


def test_a_total_of_zero_empties_a_line_of_one_sign():
    assert_allclose(ras([[1, 2], [3, 4]], [0, 10], [5, 5]), [[0, 0], [5, 5]])
    assert_allclose(gras([[1, -2], [0, 4]], [3, 0], [3, 0]), [[3, 0], [0, 0]])


def test_totals_that_only_a_vanishing_cell_can_meet():
    assert_allclose(ras([[1, 1], [0, 1]], [1, 1], [1, 1]), np.eye(2), atol=1e-9)


def test_a_frames_totals_are_matched_by_label():
    frame = pd.DataFrame(1.0, ["a", "b"], ["x", "y"])
    scaled = ras(frame, pd.Series({"b": 6, "a": 2}), pd.Series({"x": 4, "y": 4}))
    assert_allclose(scaled, [[1, 1], [3, 3]])


@pytest.mark.parametrize(
    ("matrix", "rows", "columns", "message"),
    [
        ([[1, 1], [1, 1]], [1, 2], [2, 2], "row totals add up to 3 and the column totals to 4"),
        ([[1, 1], [0, 0]], [1, 2], [2, 1], "row 1 must add up to 2, but it has no positive"),
        ([[1, 0], [1, 0]], [1, 2], [2, 1], "column 1 must add up to 1"),
        ([[1, 1], [1, 1]], [-1, 4], [2, 1], "row 0 must add up to -1, but it has no negative"),
        ([[1, 0], [1, 1]], [5, 1], [2, 4], "row 0 must add up to 5.* column 0.* 2"),
        ([[1, 0], [0, 1]], [5, 1], [2, 4], "row 0 must add up to 5.* column 0.* 2"),
        ([[1, 1, 1], [0, 1, 1], [0, 1, 1]], [1, 4, 4], [3, 3, 3], "column 0 must .* row 0"),
        ([[1, -1], [1, 1]], [1, 2], [2, 1], "negative cell in row 0, column 1.*gras"),
        ([[1, np.nan], [1, 1]], [1, 2], [2, 1], "row 0, column 1 is nan"),
        ([[1, 1], [1, 1]], [1, np.inf], [2, 1], "total of row 1 is inf"),
        ([[1, 1], [1, 1]], [1, 2, 3], [2, 1], "2 rows"),
        ([1, 1], [1], [1], "shape"),
        ([["a"]], [1], [1], "array of numbers"),
    ],
)
def test_an_impossible_problem_is_named(matrix, rows, columns, message):
    with pytest.raises(InputError, match=message):
        ras(matrix, rows, columns)


def test_a_frames_labels_name_the_fault():
    frame = pd.DataFrame([[1, 0], [1, 1]], ["fish", "coal"], ["home", "abroad"])
    with pytest.raises(InputError, match=r"row fish .* column home"):
        ras(frame, [5, 1], [2, 4])


def test_gras_names_a_problem_that_signs_make_impossible():
    # The first row can give column 0 no less than its own 5, and the second row only adds to it.
    with pytest.raises(InputError, match=r"row 0 .* column 0|column 1 .* row 1"):
        gras([[3, -1], [1, 1]], [5, 1], [2, 4])


def test_margins_are_verified_at_the_end(monkeypatch):
    monkeypatch.setattr(scaling, "_MAX_STEPS", 0)
    with pytest.raises(ConvergenceError, match=r"column \d adds up to"):
        ras([[9, 1], [1, 9]], [5, 1], [2, 4])
