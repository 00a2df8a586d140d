"""Equations as MathML, which a browser typesets by itself: the site needs no script from elsewhere."""

import re

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator


def typeset(writer: HTML5Translator, node: nodes.math | nodes.math_block) -> None:
    is_block = isinstance(node, nodes.math_block)
    # TeX wants \_ in the name of a key, where docutils would show the backslash.
    mathml = tex2mathml(node.astext(), as_block=is_block).replace(r"\_", "_")
    # The search marks its words with HTML, which inside an equation would hide the text around them.
    mathml = re.sub(r"<(mtext|mi)(?=>| mathvariant)", r'<\1 class="nohighlight"', mathml)
    writer.body.append(f'<div class="math">{mathml}</div>' if is_block else mathml)
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (typeset, None), (typeset, None))
