"""Sphinx's settings. ``scripts/docs`` builds the site, and ``site/`` here adds what is computed."""

import logging
import sys
from pathlib import Path

import hopfviz

sys.path.insert(0, str(Path(__file__).parents[1]))
logging.basicConfig(level=logging.WARNING)  # before the theme's colours set it to INFO

project, release = "hopfviz", hopfviz.__version__
copyright = "2026, the hopfviz developers"
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "docs.site",
]
exclude_patterns = ["site/*.md"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_typehints = "none"
autodoc_member_order = "bysource"
python_maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"hopfviz {release}"
html_static_path = ["site/style.css"]
html_css_files = ["style.css"]
html_math_renderer = "svg"
html_copy_source = False
html_show_search_summary = False  # a page that is opened from the disk may not fetch the others
html_theme_options = {"top_of_page_buttons": []}
