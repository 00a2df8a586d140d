import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from isles_milp.cli.app import app
from isles_milp.errors import Infeasible, IslesWarning, UsageError


def isles(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False).output


def test_the_starter_is_valid_and_validate_says_what_it_read(tmp_path, recwarn):
    assert "isles solve" in isles("new", tmp_path / "my island")
    assert isles("validate", tmp_path / "my island" / "case.yaml").splitlines() == [
        "my-island is a valid case.",
        "  periods       24 of 60 minutes, from 2026-01-15 00:00 to 2026-01-15 23:00",
        "  load          5.4 to 13.6 MW",
        "  thermal       5, up to 17.2 MW in all",
        "  renewables    1, up to 5.1 MW in all",
        "  batteries     1, up to 2 MW in all, with 4 MWh",
        "",
        f"{tmp_path / 'my island' / 'load.csv'}: 2026-01-15 00:00 to 2026-01-15 23:00, every 60 minutes",
        "  load: no unit given, times 1, 5.4 to 13.6 MW",
        "  solar: no unit given, times 1, 0 to 5.1 MW",
    ]
    assert not recwarn.list


def test_the_starter_solves_also_with_its_commented_keys(tmp_path):
    import isles_milp as im

    isles("new", tmp_path)
    path = tmp_path / "case.yaml"
    assert im.solve(im.read_case(path), time_limit=30).summary["verified"]
    path.write_text(path.read_text().replace("# largest_unit", "largest_unit").replace("# lost_", "lost_"))
    assert im.solve(im.read_case(path), gap=0.05, time_limit=30).summary["verified"]


def test_new_overwrites_nothing(tmp_path):
    (tmp_path / "load.csv").write_text("mine")
    with pytest.raises(UsageError, match=r"already has load\.csv; nothing was written"):
        isles("new", tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("load.csv", "mine")]
    with pytest.raises(UsageError, match="is a file"):
        isles("new", tmp_path / "load.csv")


def test_the_starter_refers_editors_to_the_schema(tmp_path):
    isles("new", tmp_path)
    name = (tmp_path / "case.yaml").read_text().splitlines()[0].partition("$schema=")[2]
    assert json.loads((tmp_path / name).read_text()) == json.loads(isles("schema"))


def test_validate_takes_a_built_in_case():
    assert "100, in a tree of" in isles("validate", "azores-3mw")


def test_validate_fails_on_a_case_with_no_schedule_only_if_strict(folder):
    path = folder.write("load: [1, 9]\nthermal: [{name: g, p_max: 4}]")
    with pytest.warns(IslesWarning, match="period 1"):
        isles("validate", path)
    with pytest.raises(Infeasible, match="period 1") as failure:
        isles("validate", path, "--strict")
    assert failure.value.exit_status == 3
    assert "periods       1 of" in isles("validate", path, "--strict", "--to", 1)


def test_validate_shows_what_was_done_to_each_column(folder):
    rows = "".join(
        f"2026-01-15 {k // 2:02}:{k % 2 * 30:02},{x}\n" for k, x in enumerate([0, -2, "", 500, 500, 9], 1)
    )
    path = folder.write(
        "profiles: [a.csv, {file: b.csv, resample: true, fill: 1, clip: true}]\nload: load\n"
        "lost_load_cost: 1\nrenewables: [{name: r, available: PV}]",
        a_csv="time,load\n2026-01-15 00:00,4\n2026-01-15 01:00,5\n",
        b_csv="End time,PV (kWh)\n" + rows,
    )
    with pytest.warns(IslesWarning):
        said = isles("validate", path).replace(str(folder.path / "_")[:-1], "")
    assert said.splitlines()[-5:] == [
        "a.csv: 2026-01-15 00:00 to 2026-01-15 01:00, every 60 minutes",
        "  load: no unit given, times 1, 4 to 5 MW",
        "b.csv: 2026-01-15 00:00 to 2026-01-15 02:30, every 30 minutes, stamps end their period, "
        "averaged over 60 minutes, cut by 0 steps before and 2 after",
        "  PV (column 'PV (kWh)'): in kWh a period, times 0.002, 0 to 0.75 MW, 1 missing period filled by "
        "interpolation, 1 negative reading clipped to 0, the largest -2 in row 3",
        "The tables share 2026-01-15 00:00 to 2026-01-15 01:00.",
    ]


def test_from_and_to_reach_the_solve(tmp_path):
    isles(
        "solve", "kinmen-winter", "--from", 6, "--to", 9, "--no-report", "--time-limit", 30, "--out", tmp_path
    )
    assert len((tmp_path / "system.csv").read_text().splitlines()) == 4


def test_faults_reach_the_terminal_with_status_2_and_no_traceback(folder):
    path = folder.write("load: [1]\nthermal: a.csv\nsolve: {gap: 5}", a_csv="name,p_min,p_max\ng\x1b[2J,,-1")
    command = [sys.executable, "-m", "isles_milp", "validate", path.name]
    done = subprocess.run(command, cwd=folder.path, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.splitlines() == [
        "warning: a.csv: row 2: p_min: is empty, and is taken as 0",
        r"error: a.csv: row 2: thermal 'g\x1b[2J': p_max: should be above 0, not -1",
        "  case.yaml: line 3: solve: gap: should be below 1, not 5; if that is 5%, write 0.05",
    ]
