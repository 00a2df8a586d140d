"""The reader's folder, and what makes the manual's examples quick: shorter cases, and no other process."""

import json
import pickle
import shutil
import sys
from pathlib import Path

import pytest
from manual.reader import Reader

import isles_milp as im
from isles_milp.planners.workers import Workers
from isles_milp.studies.bench import plan, run, worker
from isles_milp.studies.bench.process import ProcessExit
from isles_milp.system.registry import REGISTERED

HOURS_KEPT = {"osorio-week": 12, "azores-tree": 3, "gran-canaria-day": 2, "gran-canaria-week": 2}
DAYS_OF_A_YEAR = 3


@pytest.fixture
def short_cases(monkeypatch):
    whole = im.cases.load

    def load(name):
        if name == "kinmen-year":
            return im.cases.kinmen_year(DAYS_OF_A_YEAR)
        return whole(name).replace(horizon={"to": HOURS_KEPT[name]}) if name in HOURS_KEPT else whole(name)

    monkeypatch.setattr(im.cases, "load", load)


@pytest.fixture
def in_this_process(monkeypatch):
    """A benchmark's runs are of the case's first period, and by default on HiGHS alone."""

    def measure(command, seconds, folder):
        case, *rest = pickle.loads((folder / worker.JOB).read_bytes())
        figures = worker.measure(case.replace(horizon={"to": case.dt}), *rest)
        assert figures["status"] == "optimal", figures
        (folder / worker.FIGURES).write_text(json.dumps(figures))
        return ProcessExit(0, 0, 0, "")

    monkeypatch.setattr(run, "run_limited", measure)
    monkeypatch.setattr(plan, "FAMILIES", ["highs"])
    monkeypatch.setattr(Workers, "run", lambda _, jobs: ((key, do(case)) for key, (do, case) in jobs.items()))


@pytest.fixture
def reader(tmp_path, monkeypatch, short_cases, in_this_process):
    shutil.copytree(Path(__file__).with_name("files"), tmp_path, dirs_exist_ok=True)
    (tmp_path / "docs").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setattr(sys, "path", list(sys.path))  # --plugin adds the folder to it
    im.Case.prepare()
    before = set(REGISTERED)
    yield Reader()
    for section in set(REGISTERED) - before:
        sys.modules.pop(REGISTERED.pop(section).record.__module__)
    im.Case.prepare()
