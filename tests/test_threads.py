import numpy as np
import pytest
import xarray as xr

import brexitlab as bl
from brexitlab.numerics import threads


@pytest.fixture
def slice_everything(monkeypatch):
    def begin():
        monkeypatch.setattr(threads, "_LEAST_SHARED", 0)
        monkeypatch.setattr(threads, "_A_SLICE", 1)

    return begin


def test_a_table_taken_in_slices_gives_the_answer_of_the_whole(slice_everything, steinberg):
    whole = bl.GVC().solve(steinberg)
    slice_everything()
    sliced = bl.GVC().solve(steinberg)
    xr.testing.assert_allclose(sliced, whole, atol=1e-9)
    assert bl.check(sliced).passed.all()


def test_threads_keep_the_callers_setting_for_errors_and_pass_errors_on(slice_everything):
    slice_everything()
    zeros = np.zeros((3, 2))
    with np.errstate(divide="raise"), pytest.raises(FloatingPointError):
        threads.in_slices(lambda rows: 1 / zeros[rows], zeros)
