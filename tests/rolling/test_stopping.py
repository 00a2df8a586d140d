"""Refusals, failures, and going on after a stop."""

import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from datetime import datetime

import pytest
from typer.testing import CliRunner

import isles_milp as im
from isles_milp.cli.app import app
from isles_milp.engine import run as engine
from isles_milp.planners import optimise
from isles_milp.readers.case_writer import write_case
from isles_milp.results.journal import Journal

pytestmark = pytest.mark.filterwarnings("ignore:no schedule obeys")

HOURS = {"window": 2, "advance": 2}
LOAD = [5, 6, 7, 8, 9, 8, 7, 6]
TOO_HIGH = [*LOAD[:5], 50, *LOAD[6:]]


def island(load=LOAD):
    profiles = {"load": load, "time": [datetime(2030, 1, 1, hour) for hour in range(len(load))]}
    return im.Case(
        profiles=profiles, load="load", thermal=[{"name": "diesel", "p_max": 10, "linear_cost": 2}]
    )


def reused(case, checkpoint, **settings):
    return im.solve(case, checkpoint=checkpoint, **HOURS | settings).summary["rolling"]["reused"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"advance": 2}, "needs a window"),
        ({"extend": print}, "needs a window"),
        ({"window": 0}, "positive number of hours"),
        ({"window": float("nan")}, "positive number of hours"),
        ({"window": 2, "advance": 0.01}, "whole number of 60-minute periods"),
        ({"window": 2, "advance": 3}, "at most the window"),
        ({"window": 2, "repair": True}, "nothing to repair"),
        ({"window": 2, "method": "dp"}, "cannot state this case"),
        ({"window": 2, "method": "priority-list", "extend": print}, "cannot honour extend"),
    ],
)
def test_what_cannot_be_honoured_is_refused(settings, message):
    with pytest.raises(im.UsageError, match=message):
        im.solve(island(), **settings)


def test_a_model_and_a_stochastic_case_are_refused():
    with pytest.raises(im.UsageError, match="takes a Case"):
        im.solve(im.build(island()), window=2)
    with pytest.raises(im.UsageError, match="scenarios"):
        im.solve(im.cases.load("azores-tree"), window=2)


def test_a_failed_window_is_named_in_the_whole_cases_terms_and_keeps_what_was_done():
    with pytest.raises(im.Infeasible) as caught:
        im.solve(island(TOO_HIGH), **HOURS)
    assert "window 3 of 4, periods 4 to 5 (2030-01-01 04:00 to 2030-01-01 05:00)" in str(caught.value)
    assert "(period 5): supply is" in str(caught.value)
    partial = caught.value.partial
    assert (partial.verified, partial.objective) == (True, pytest.approx(2 * sum(LOAD[:4])))


def test_only_windows_whose_inputs_are_unchanged_are_reused(tmp_path):
    kept = tmp_path / "kept"
    assert [reused(island(), kept), reused(island(), kept, time_limit=50)] == [0, 4]
    assert reused(island([*LOAD[:7], 1]), kept) == 3
    assert reused(island().replace(lost_load_cost=1), kept) == 0
    assert reused(island(), kept, gap=0.1) == 0
    assert reused(island(), kept, window=3, advance=1) == 0


def test_ctrl_c_stops_the_run_even_if_the_windows_search_closes(tmp_path, monkeypatch):
    run, calls = engine.take_turns, []

    def run_then_interrupt(search):
        accounts = run(search)
        calls.append(1)
        if len(calls) == 2:
            signal.raise_signal(signal.SIGINT)
        return accounts

    monkeypatch.setattr(engine, "take_turns", run_then_interrupt)
    with pytest.raises(im.NoSchedule, match=r"window 3 of 4.*Ctrl-C"):
        reused(island(), tmp_path / "kept")
    assert reused(island(), tmp_path / "kept") == 2


def test_a_killed_run_resumes(tmp_path):
    write_case(island(), tmp_path)
    script = (
        "import os, isles_milp as im; im.solve(im.read_case('case.yaml'), window=2, advance=2, "
        "checkpoint='kept', progress=lambda cost, _: cost > 60 and os._exit(9))"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path, timeout=120).returncode == 9
    assert reused(im.read_case(tmp_path / "case.yaml"), tmp_path / "kept") == 3


def test_the_time_limit_is_shared_and_a_hurried_window_is_solved_again_under_another(tmp_path, monkeypatch):
    find, limits = optimise.find_schedule, []

    def hurried(model, settings):
        limits.append(settings.time_limit)
        return replace(find(model, settings), stopped="time limit" if len(limits) == 1 else None)

    monkeypatch.setattr(optimise, "find_schedule", hurried)
    result = im.solve(island(), **HOURS, time_limit=12_000, checkpoint=tmp_path / "kept")
    assert limits == pytest.approx([3000, 4000, 6000, 12_000], rel=0.01)
    assert result.summary["stopped"] == "time limit, in 1 of 4 windows"
    assert reused(island(), tmp_path / "kept", time_limit=12_000) == 4
    assert reused(island(), tmp_path / "kept") == 3


def test_a_spent_time_limit_stops_the_run():
    with pytest.raises(im.NoSchedule, match=r"window 1 of 4.*time limit"):
        im.solve(island(), **HOURS, time_limit=1e-9)


def test_a_damaged_window_is_solved_again(tmp_path):
    reused(island(), tmp_path / "kept")
    with closing(sqlite3.connect(tmp_path / "kept")) as database, database:
        database.execute("UPDATE pieces SET json = replace(json, '5.0', '4.0') WHERE rowid = 1")
    assert reused(island(), tmp_path / "kept") == 3


def test_another_file_or_another_run_is_left_alone(tmp_path):
    (notes := tmp_path / "notes").write_text("my notes\n" * 100)
    with pytest.raises(im.UsageError, match="no checkpoint"):
        reused(island(), notes)
    assert notes.read_text() == "my notes\n" * 100
    with Journal(tmp_path / "kept"), pytest.raises(im.UsageError, match="another run"):
        reused(island(), tmp_path / "kept")


def test_the_command_keeps_a_stopped_run_beside_an_earlier_result_and_tidies_up(tmp_path):
    out = tmp_path / "out"

    def solve(load):
        write_case(island(load), tmp_path)
        words = ["solve", str(tmp_path / "case.yaml"), "--window", "2", "--advance", "2", "--no-report"]
        return CliRunner().invoke(app, [*words, "--out", str(out)])

    assert "4 windows of 2 h" in solve(LOAD).output
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    failed = solve(TOO_HIGH).exception
    assert failed.exit_status == 3 and "Periods 0 to 3 are saved" in str(failed)
    assert {name: (out / name).read_bytes() for name in before} == before
    assert CliRunner().invoke(app, ["check", str(out / "unfinished")]).exit_code == 0
    assert "2 of them from the checkpoint" in solve(LOAD).output
    assert {path.name for path in out.iterdir()} == set(before)
    assert CliRunner().invoke(app, ["check", str(out)]).exit_code == 0


def test_a_window_with_no_schedule_in_its_share_of_the_time_gets_more(monkeypatch):
    find, limits = optimise.find_schedule, []

    def slow_to_start(model, settings):
        limits.append(settings.time_limit)
        if len(limits) == 1:
            raise im.NoSchedule(
                "stopped at the time limit before any schedule was found", stopped="time limit"
            )
        return find(model, settings)

    monkeypatch.setattr(optimise, "find_schedule", slow_to_start)
    assert im.solve(island(), window=1, advance=1, time_limit=8000).verified
    assert limits[:2] == pytest.approx([1000, 4000], rel=0.01)
