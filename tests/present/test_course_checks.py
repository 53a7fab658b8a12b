import numpy as np
import pytest
import xarray as xr

from brexitlab import InputError

pytest.importorskip("IPython")

from brexitlab.present.course import lessons
from brexitlab.present.course.checks import Checker

LESSON = """
# %% [markdown]
# ### Exercise 1. The mean

# %% tags=["solution"]
mean = total() / len(data)
print("The working")

# %% tags=["check"]
check(1, mean=mean, count=len(data))

# %% tags=["slips"]
check.slip("That is the sum.", mean=total())
"""


@pytest.fixture
def variables(tmp_path, monkeypatch):
    (tmp_path / "01_means.py").write_text(LESSON)
    monkeypatch.setattr(lessons, "source_folder", lambda: tmp_path)
    scope = {"data": np.array([1.0, 2.0, 7.0])}
    exec("def total(): return data.sum()", scope)
    return scope


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (10 / 3, "**right**"),
        (3.33, "**right**"),
        (xr.DataArray([3.333]), "**right**"),
        (10, "That is the sum."),
        (-3.33, "Look at the sign"),
        (0.0333, "fraction"),
        (333, "100 times"),
        (3.4, "close"),
        (5, "too large"),
        (0, "too small"),
        (-1, "sign is wrong"),
        (..., "no answer yet"),
        *((wrong, "not one number") for wrong in ([1, 2], "three", None, np.nan, np.inf, {})),
    ],
)
def test_an_answer_is_right_or_gets_a_hint_and_no_working(variables, capsys, answer, said):
    mean, count = Checker(1, variables)(1, mean=answer, count=3).data.splitlines()
    assert said in mean
    assert ("**right**" in mean) is (said == "**right**")
    assert "**right**" in count
    assert "3.3" not in mean
    assert not capsys.readouterr().out
    assert "mean" not in variables


def test_the_answer_follows_the_lessons_data_but_not_what_the_student_does_later(variables):
    variables["data"] = np.array([4.0, 8.0])
    check = Checker(1, variables)
    variables["data"] *= 10
    del variables["total"]
    assert check(1, mean=6, count=2).data.count("**right**") == 2


def test_what_cannot_be_checked_says_why(variables):
    with pytest.raises(InputError, match="Did you mean 'mean'"):
        Checker(1, variables)(1, meen=3)
    with pytest.raises(InputError, match="unknown exercise 2"):
        Checker(1, variables)(2, mean=3)
    with pytest.raises(InputError, match="unknown lesson 9"):
        Checker(9, variables)
    with pytest.raises(InputError, match="run every cell"):
        Checker(1, {})(1, mean=3)
