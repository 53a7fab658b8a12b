"""Build the manual with: sphinx-build -W docs docs/_build"""

from pathlib import Path

import brexitlab as bl
from brexitlab.trade_dsge.symbolic.manual import equations_markdown

project = "brexitlab"
copyright = "the brexitlab contributors"
release = bl.__version__

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
# The course's sources hold the answers. Errata and generated pages are included by other pages.
exclude_patterns = ["_build", "_generated", "conf.py", "course/*.py", "errata/*", "jupyter_execute"]
html_theme = "furo"
html_title = "brexitlab"

myst_enable_extensions = ["dollarmath", "amsmath"]
myst_heading_anchors = 3
nb_custom_formats = {".py": ["jupytext.reads", {"fmt": "py:percent"}]}
nb_execution_mode = "auto"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 300
nb_merge_streams = True

default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True

_generated = Path(__file__).parent / "_generated"
_generated.mkdir(exist_ok=True)
(_generated / "trade_dsge_equations.md").write_text(equations_markdown(), encoding="utf-8")
