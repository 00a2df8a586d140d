"""The manual's site: sphinx-build -W -c docs . build/site

The source is the whole repository, so that a link means the same there and on the site.
"""

import sys
from pathlib import Path

from isles_milp import __version__

sys.path.insert(0, str(Path(__file__).parent / "_site"))

project = "Isles MILP"
release = __version__
copyright = "2026 The Isles MILP contributors"

extensions = ["myst_nb", "navigation", "reference", "equations"]
root_doc = "docs/index"
include_patterns = ["*.md", "docs/*.md", "notebooks/*.ipynb"]
exclude_patterns = [".*", "build"]

myst_heading_anchors = 4
myst_fence_as_directive = ["math"]
nb_execution_mode = "off"  # the tests run them
highlight_language = "text"
smartquotes = False  # which would make a dash of the -- in an option
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_math_renderer = "mathml"
html_static_path = ["_site/static"]
html_css_files = ["manual.css"]
templates_path = ["_site/templates"]
html_additional_pages = {"index": "to_contents.html"}
html_sourcelink_suffix = ""  # so that a notebook's source is one that Jupyter opens
