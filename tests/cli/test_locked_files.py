"""A file that is open in a spreadsheet, as on Windows, costs no finished work."""

import builtins
import io
import os
import signal
import sys
import tempfile
from pathlib import Path

import pandas as pd
import pytest

import isles_milp as im
from isles_milp import api
from isles_milp.cli.app import main
from isles_milp.results import folder as folders
from isles_milp.studies.bench import run as bench_run

CASE = "name: {}\nload: [3, 4]\nthermal: [{{name: set, p_max: 9, linear_cost: 10}}]"
SOLVE = "solve new.yaml --no-report --out out"


@pytest.fixture
def isles(tmp_path, monkeypatch, capsys):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr("warnings.showwarning", lambda *_: None)
    for name in ("old", "new"):
        Path(f"{name}.yaml").write_text(CASE.format(name))

    def command(words):
        monkeypatch.setattr(sys, "argv", ["isles", *words.split()])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, "".join(capsys.readouterr())

    assert command("solve old.yaml --no-report --out out")[0] == 0
    return command


@pytest.fixture
def lock(monkeypatch):
    def hold(path, *, may_read=True):
        def guard(act, is_barred):
            def guarded(*given, **keys):
                named = [Path(one).absolute() for one in given[:2] if isinstance(one, str | Path)]
                if Path(path).absolute() in named and "dir_fd" not in keys and is_barred(*given, **keys):
                    raise PermissionError(13, "in use by another process", str(path))
                return act(*given, **keys)

            return guarded

        for name in ("replace", "unlink"):
            monkeypatch.setattr(os, name, guard(getattr(os, name), lambda *_, **__: True))
        opening = guard(io.open, lambda _, mode="r", *__, **___: not may_read or "r" not in mode)
        for module in (io, builtins):
            monkeypatch.setattr(module, "open", opening)

    return hold


@pytest.mark.parametrize(
    ("name", "may_read"), [("schedule.csv", True), ("case.yaml", False), ("summary.json", False)]
)
def test_a_result_goes_beside_and_never_over_an_earlier_one_there(isles, lock, name, may_read):
    before = Path("out/schedule.csv").read_bytes(), sorted(os.listdir("out"))
    lock(f"out/{name}", may_read=may_read)
    for beside in ("out-new", "out-new-2"):
        status, said = isles(SOLVE)
        assert (status, im.read_result(beside).case.name) == (2, "new")
        assert f"out/{name}: cannot be written" in said and said.rstrip().endswith(beside)
    assert (Path("out/schedule.csv").read_bytes(), sorted(os.listdir("out"))) == before


def test_with_no_room_beside_it_goes_among_the_temporary_files(isles, lock, tmp_path):
    lock("out/system.csv")
    lock("out-new/system.csv")
    with pytest.raises(PermissionError) as caught:
        im.solve(im.read_case("new.yaml")).save("out", report=False)
    assert caught.value.kept_in == tmp_path / "out-new"
    assert im.read_result(tmp_path / "out-new").verified and not Path("out-new").exists()


def test_a_folder_that_was_worked_in_during_the_solve_costs_neither_side(isles, monkeypatch):
    def solve(*given, solve=api.solve, **keys):
        Path("out/result.xlsx").write_text("mine")
        return solve(*given, **keys)

    monkeypatch.setattr(api, "solve", solve)
    status, said = isles(SOLVE)
    assert (status, Path("out/result.xlsx").read_text()) == (2, "mine")
    assert "out-new" in said and im.read_result("out-new").case.name == "new"


def test_ctrl_c_while_the_command_saves_waits_for_it(isles, monkeypatch):
    def write(*given, write=folders.write_table):
        signal.raise_signal(signal.SIGINT)
        write(*given)

    monkeypatch.setattr(folders, "write_table", write)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert isles(SOLVE)[0] == 130
    finally:
        signal.signal(signal.SIGINT, handler)
    assert im.read_result("out").case.name == "new"


@pytest.mark.parametrize(
    ("words", "locked", "beside"),
    [
        ("export new.yaml model.lp", "model.lp", "model-new.lp"),
        ("report out", "out/report.html", "out-new/report.html"),
        ("compare out out/../out --out both.html", "both.html", "both-new.html"),
        ("scenarios sample load.csv --error load:std=1 --force --out fan.csv", "fan.csv", "fan-new.csv"),
        ("sweep new.yaml --vary set.p_max=8 --out grid", "grid/sweep.csv", "grid-new/sweep.csv"),
        ("bench new.yaml --solver highs --force", "bench/profile.png", "bench/profile-new.png"),
    ],
)
def test_so_does_every_other_file(isles, lock, monkeypatch, words, locked, beside):
    pd.DataFrame({"load": [3, 4]}).to_csv("load.csv", index=False)
    figures = {"objective": 70.0, "bound": 70.0, "build_seconds": 1, "solve_seconds": 1, "peak_memory_mb": 1}
    monkeypatch.setattr(bench_run, "_isolated", lambda *_: figures | {"status": "optimal"})
    monkeypatch.setattr("isles_milp.planners.workers._IN_A_WORKER", type("Here", (), {"get": lambda: True}))
    assert isles(words)[0] == 0
    before = Path(locked).read_bytes()
    lock(locked)
    status, said = isles(words)
    assert (status, Path(locked).read_bytes()) == (2, before)
    assert str(Path(beside).parts[0]) in said and Path(beside).read_bytes()[:40] == before[:40]
    assert not list(Path().rglob(".isles-*"))


def test_a_benchmark_with_a_locked_table_does_not_begin(isles, lock):
    Path("bench").mkdir()
    for name in ("bench.csv", "profile.png"):
        Path("bench", name).write_text("earlier")
    lock("bench/bench.csv")
    status, said = isles("bench new.yaml --solver highs --force")
    assert (status, Path("bench/profile.png").read_text()) == (2, "earlier")
    assert "close it" in said


def test_no_file_is_made_in_a_folder_that_only_its_owner_may_open(isles, monkeypatch):
    """On Windows it would keep those rights when it is moved."""
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: modes.append(mode) or mkdir(path, mode))
    assert isles(SOLVE)[0] == isles("export new.yaml model.mps")[0] == 0
    assert set(modes) == {0o777}
