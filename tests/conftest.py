import os

import pytest

import isles_milp as im
from isles_milp.system.registry import REGISTERED


@pytest.fixture
def need():
    """Skip where an optional solver, browser or extra is missing. CI installs them all, so there it fails."""

    def check(what, present):
        if not present:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")

    return check


@pytest.fixture
def register():
    """Registers a kind for one test. Its section is its name."""
    sections = []

    def add(name, **parts):
        sections.append(im.register(im.Kind(name=name, section=name, **parts)).section)

    yield add
    for section in sections:
        REGISTERED.pop(section, None)
    im.Case.prepare()
