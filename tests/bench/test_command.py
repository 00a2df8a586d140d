import sys

import pandas as pd
import pytest

from isles_milp.cli.app import main
from isles_milp.engine.external import installed_version
from isles_milp.studies.bench import run
from isles_milp.studies.bench.process import ProcessExit

# Both units run: 2·5 + 12·10.
CASE = """
name: {name}
load: [{load}]
thermal: [{{name: g, count: 2, p_max: 8, no_load_cost: 5, linear_cost: 10}}]
"""
SOLVED = {"status": "optimal", "objective": 130.0, "bound": 130.0, "build_seconds": 1, "solve_seconds": 1}


@pytest.fixture
def bench(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("warnings.showwarning", lambda *_: None)
    for name, load in (("day", 12), ("short", 20)):
        (tmp_path / f"{name}.yaml").write_text(CASE.format(name=name, load=load))

    def command(words):
        monkeypatch.setattr(sys, "argv", ["isles", "bench", *words.split()])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, "".join(capsys.readouterr())

    return command


def stand_in(monkeypatch, *outcomes):
    left = iter(outcomes)

    def isolated(*_):
        if isinstance(outcome := next(left), BaseException):
            raise outcome
        return outcome | {"peak_memory_mb": 1}

    monkeypatch.setattr(run, "_isolated", isolated)


def test_two_solvers_on_a_sound_case_and_an_infeasible_one(bench, tmp_path, need):
    need("cbc", installed_version("cbc"))
    status, said = bench("short.yaml day.yaml day.yaml --solver highs --solver cbc --formulation grouped")
    table = pd.read_csv("bench/bench.csv")
    assert (status, tuple(table)) == (0, run.COLUMNS)
    assert table.status.tolist() == ["infeasible"] * 2 + ["optimal"] * 2
    assert table.objective[2:].tolist() == pytest.approx([130, 130])
    assert table.nodes[:2].isna().all() and table.disagrees_with.isna().all()
    assert (table[["build_seconds", "solve_seconds", "peak_memory_mb", "rows", "integers"]][2:] > 0).all(
        axis=None
    )
    assert table.solver_version[3] == installed_version("cbc")
    assert "130.00" in said
    assert (tmp_path / "bench/profile.png").read_bytes().startswith(b"\x89PNG")


def test_a_run_that_overstays_is_a_row_and_the_rest_go_on(bench, monkeypatch):
    monkeypatch.setattr(run, "GRACE_SECONDS", 0)
    status, said = bench("day.yaml --solver highs --time-limit 0.01")
    assert (status, pd.read_csv("bench/bench.csv").status.tolist()) == (0, ["killed", "killed"])
    assert "still running after 0.011 s" in said


def test_a_crash_is_a_row(bench, monkeypatch):
    monkeypatch.setattr(run, "run_limited", lambda *_: ProcessExit(-11, 1.0, 50.0, "Segmentation fault"))
    assert bench("day.yaml --solver highs --formulation plain")[0] == 0
    row = pd.read_csv("bench/bench.csv").iloc[0]
    assert (row.status, row.note) == ("error", "ended with signal 11. Segmentation fault")


def test_a_disagreement_fails_the_command(bench, monkeypatch):
    stand_in(monkeypatch, SOLVED, {"status": "infeasible"})
    status, said = bench("day.yaml --solver highs")
    assert status == 1
    assert "infeasible: DISAGREES" in said and "highs grouped (seed 1) calls it infeasible" in said
    assert pd.read_csv("bench/bench.csv").disagrees_with[1] == "highs plain (seed 1)"


def test_ctrl_c_keeps_the_rows_and_only_force_replaces_them(bench, monkeypatch):
    stand_in(monkeypatch, SOLVED, KeyboardInterrupt(), SOLVED, SOLVED)
    status, said = bench("day.yaml --solver highs")
    assert status == 4 and "has 1 of 2 runs" in said
    assert bench("day.yaml --solver highs")[0] == 2
    assert len(pd.read_csv("bench/bench.csv")) == 1
    assert bench("day.yaml --solver highs --force")[0] == 0
    assert len(pd.read_csv("bench/bench.csv")) == 2


@pytest.mark.parametrize(
    ("name", "labels"), [("day", ["day.yaml", "other.yaml"]), ("=5%d", ["day", "'=5%d"])]
)
def test_cases_are_told_apart_and_names_stay_text(name, labels, bench, monkeypatch, tmp_path):
    (tmp_path / "other.yaml").write_text(CASE.format(name=name, load=3))
    stand_in(monkeypatch, SOLVED, {"status": "infeasible"})
    assert bench("day.yaml other.yaml --solver highs --formulation plain")[0] == 0
    assert pd.read_csv("bench/bench.csv").case.tolist() == labels
