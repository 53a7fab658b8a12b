"""The pictures that are committed show what the code draws today."""

import re
import runpy
from pathlib import Path

import pytest

from brexitlab.present import plots

DOCS = Path(__file__).parents[2] / "docs"
REDRAW = runpy.run_path(str(DOCS / "images/redraw.py"))


def is_fresh(name, figure):
    now, then = REDRAW["drawn"](figure), REDRAW["recorded"](name)
    return now["words"] == then["words"] and now["numbers"] == pytest.approx(
        then["numbers"], abs=1e-3
    )


@pytest.mark.parametrize("name", REDRAW["PICTURES"])
def test_no_picture_is_stale(name):
    assert is_fresh(name, REDRAW["PICTURES"][name]()), "run python docs/images/redraw.py"


def test_a_changed_number_makes_a_picture_stale(comparison):
    assert not is_fresh("paths", plots.paths(comparison.assign(gdp=1.01 * comparison["gdp"])))


def test_the_page_of_pictures_shows_them_all():
    shown = re.findall(r"\(images/(\w+)\.png\)", (DOCS / "pictures.md").read_text("utf-8"))
    assert sorted(shown) == sorted(REDRAW["PICTURES"])
