"""The sidebar is made of the links in docs/index.md: each `##` heading there is one part."""

import re

from sphinx.application import Sphinx


def add_parts(app: Sphinx, name: str, source: list[str]) -> None:
    if name != app.config.root_doc:
        return
    for part in source[0].split("\n## ")[1:]:
        title = part.partition("\n")[0]
        pages = [f"{label} <{page}>" for label, page in re.findall(r"\[([^]]+)\]\(([^)#]+)\)", part)]
        source[0] += "\n".join(["", "```{toctree}", ":hidden:", f":caption: {title}", "", *pages, "```", ""])


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_parts)
