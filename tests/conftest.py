import os
from pathlib import Path

import pytest

import isles_milp as im
from isles_milp.system.registry import REGISTERED

TESTS = Path(__file__).parent
# The tier that `-m quick` runs in under a minute: by folder, its quick files, or "*" for all of them.
QUICK = {
    "cases": "*",
    "checks": "*",
    "system": "*",
    "explain": "models",
    "events": "event_files",
    "grid_code": "text",
    "heuristics": "methods",
    "model": "bare_blocks battery commitment links output pumped_hydro running_cost security_rules trees",
    "network": "matpower network_data screening",
    "operating": "hold",
    "plugins": "key_names new_kind",
    "readers": "asset_tables declared_keys format numbers series_tables timestamps units yaml",
    "release": "former_members promises",
    "report": "names workbook",
    "rolling": "seams",
    "solving": "changed_models nodes",
}


def pytest_itemcollected(item):
    files = QUICK.get(item.path.parent.name, "").split() if item.path.parent.parent == TESTS else ()
    if "*" in files or item.path.stem.removeprefix("test_") in files:
        item.add_marker("quick")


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
