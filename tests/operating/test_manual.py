"""The operator's day of the manual, and the study's days out of sample."""

import re
import shlex
import subprocess
from pathlib import Path

import pytest
from typer.testing import CliRunner

import isles_milp as im
from isles_milp.cli.app import app
from isles_milp.studies.out_of_sample import out_of_sample

PAGE = (Path(__file__).parents[2] / "docs" / "operating.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(f"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_the_day_runs_as_it_is_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    said = ""
    for line in "".join(blocks("sh")).splitlines():
        program, *words = shlex.split(line)
        if program == "cd":
            monkeypatch.chdir(*words)
        elif program == "isles":
            done = CliRunner().invoke(app, words, catch_exceptions=False)
            assert done.exit_code == 0, done.output
            said += done.output
        else:
            subprocess.run(line, shell=True, check=True, timeout=10)
    plan, noon, today, tomorrow = map(im.read_result, ("plan", "noon", "today", "tomorrow"))
    assert noon.schedule.query("period < 2").on.dropna().tolist() == (
        plan.schedule.query("12 <= period < 14").on.dropna().tolist()
    )
    assert f"planned at {today.summary['actuals']['planned_cost']:,.2f} EUR" in said
    assert today.objective > today.summary["actuals"]["planned_cost"]
    assert "Plan and outcome" in Path("today/report.html").read_text(encoding="utf-8")
    assert tomorrow.case.batteries[0].soc_initial == pytest.approx(today.schedule.energy.iloc[-1] / 4)
    names = {}
    exec(*blocks("python"), names)
    assert names["tomorrow"].objective == pytest.approx(tomorrow.objective)


def test_a_spare_unit_for_the_scenarios_pays_on_an_unseen_peak():
    fan = {"names": list("abcd"), "probabilities": [0.25] * 4, "columns": {"load": [[2], [7], [3], [6]]}}
    units = [
        {"name": "base", "p_max": 5, "linear_cost": 100},
        {"name": "spare", "p_max": 3, "no_load_cost": 10, "linear_cost": 200},
    ]
    case = im.Case(scenarios=fan, load="load", thermal=units, lost_load_cost=1000)
    table, finding = out_of_sample(im.solve, case, [2, 3])
    assert table.cost.tolist() == pytest.approx([(310 + 710) / 2, (300 + 1500) / 2, (300 + 710) / 2])
    assert finding.holds
