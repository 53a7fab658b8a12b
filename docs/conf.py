"""Build the manual with: sphinx-build -W docs docs/_build"""

from pathlib import Path

import brexitlab as bl
from brexitlab.trade_dsge.symbolic.manual import equations_markdown

project = "brexitlab"
copyright = "the brexitlab contributors"
release = bl.__version__

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
# Errata and generated pages are included by other pages.
exclude_patterns = ["_build", "_generated", "conf.py", "errata/*", "images/*.py", "jupyter_execute"]
html_copy_source = False  # the lessons' sources hold the answers
html_css_files = ["manual.css"]
html_static_path = ["_static"]
html_theme = "furo"
html_title = "brexitlab"

myst_enable_extensions = ["dollarmath", "amsmath"]
myst_heading_anchors = 3
nb_custom_formats = {".py": "brexitlab.present.course.editions.for_manual"}
nb_execution_mode = "auto"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 300
nb_merge_streams = True
nb_render_markdown_format = "myst"
# A page has no kernel behind it, so a slider is shown as its setting, in words.
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]
nb_ipywidgets_js = {}

default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True

_generated = Path(__file__).parent / "_generated"
_generated.mkdir(exist_ok=True)
(_generated / "trade_dsge_equations.md").write_text(equations_markdown(), encoding="utf-8")
