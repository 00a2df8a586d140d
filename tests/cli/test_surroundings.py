"""The command in a process of its own: old code pages, and scripts in the working folder."""

import io
import os
import shutil
import subprocess
import sys

import pytest
from typer.main import get_command

import isles_milp as im
from isles_milp.cli.app import app, main

NAME = "Lānaʻi 金門"
UNIT = {"name": NAME, "p_max": 9, "linear_cost": 10, "initial_hours": -1}
CASE = f"name: {NAME}\ncurrency: ₩\nload: [3, 4]\nthermal: [{UNIT}]"
ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def run(folder, words, **environment):
    (folder / "case.yaml").write_text(CASE, encoding="utf-8")
    command = [sys.executable, "-m", "isles_milp", *words.split()]
    done = subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, timeout=100)
    assert done.returncode == 0 and b"Traceback" not in done.stderr
    return done.stdout.decode()


def commands(group=None, words=()):
    group = group or get_command(app)
    yield words
    for name, command in getattr(group, "commands", {}).items():
        yield from commands(command, (*words, name))


def test_every_command_prints_in_plain_ascii(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("warnings.showwarning", lambda *_: None)
    (tmp_path / "case.yaml").write_text(CASE, encoding="utf-8")
    im.solve(im.read_case("case.yaml")).save("金", report=False)
    uses = [
        "solve case.yaml --out 門 --no-report",
        "validate case.yaml",
        "check 門",
        "compare 金 門",
        "cases",
    ]
    for words in [*map(str.split, uses), *((*words, "--help") for words in commands())]:
        monkeypatch.setattr(sys, "stdout", screen := io.TextIOWrapper(io.BytesIO(), "ascii"))
        monkeypatch.setattr(sys, "argv", ["isles", *words])
        with pytest.raises(SystemExit, match=r"^0$"):
            main()
        screen.seek(0)
        assert (said := screen.read()) and "\\[" not in said


@pytest.mark.parametrize(("solver", "program"), [("cbc", "cbc"), ("glpk", "glpsol")])
def test_a_solver_that_reads_a_file_takes_any_name(tmp_path, need, solver, program):
    need(program, shutil.which(program))
    lines = run(tmp_path, f"solve case.yaml --solver {solver}", **ASCII).splitlines()
    assert lines[0] == r"L\u0101na\u02bbi \u91d1\u9580: optimal, verified"
    header = next(k for k, line in enumerate(lines) if line.startswith("asset"))
    assert len(lines[header]) == len(lines[header + 2])


def test_no_process_runs_a_script_of_the_working_folder(tmp_path):
    for name in ("random", "signal", "argparse", "pandas"):
        (tmp_path / f"{name}.py").write_text("open('ran', 'w').close()")
    assert "70.00" in run(tmp_path, "sweep case.yaml --scale load=1 --workers 1")
    assert not (tmp_path / "ran").exists()
