"""What the manual's text names is there: pages, commands, options and the version."""

import re
from pathlib import Path

import pytest
import typer
import yaml

import isles_milp as im
from isles_milp.cli.app import app

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(DOCS.glob("*.md"))]
CALL = re.compile(r"(?m)`isles ([^`]*)`|^isles (.*)")


def test_links_lead_somewhere():
    for page in PAGES:
        prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", prose):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_each_page_is_in_the_contents():
    """The site's sidebar is made of these links, and its build fails on a page that has none."""
    contents = (DOCS / "index.md").read_text(encoding="utf-8")
    listed = {(DOCS / page).resolve() for page in re.findall(r"\]\(([^)#]+)\)", contents)}
    assert {page.name for page in {*PAGES, *ROOT.glob("notebooks/*.ipynb")} - listed} == {"index.md"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_command_that_is_mentioned_has_its_options(page):
    """This reaches those within a sentence, and those that are not run."""
    for call in map("".join, CALL.findall(page.read_text(encoding="utf-8"))):
        command, words = typer.main.get_command(app), call.split()
        while hasattr(command, "commands") and words and re.match("[a-z]", words[0]):
            command = command.commands[words.pop(0)]
        known = {name for option in command.params for name in option.opts + option.secondary_opts}
        assert set(re.findall(r"--[a-z-]+", call)) <= known | {"--help"}, call


def test_the_citation_and_the_changes_are_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"] == im.__version__
    assert f"\n## {im.__version__}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
