"""The manual's examples, as they are written. Pages with a test of their own have their Python run there."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import typer
import yaml
from typer.testing import CliRunner

import isles_milp as im
from isles_milp.cli.app import app
from isles_milp.errors import IslesError

ROOT = Path(__file__).parents[2]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def blocks(page, language=r"\w+"):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(f"(?ms)^```({language})\n(.*?)^```", text)


def commands(code):
    lines = code.replace("\\\n", "").splitlines()
    calls = [line.removeprefix("$ ") for line in lines if line.removeprefix("$ ").startswith("isles ")]
    return [shlex.split(call, comments=True)[1:] for call in calls]


def isles(words):
    try:
        done = CliRunner().invoke(app, words, catch_exceptions=False)
    except IslesError as error:
        return f"error: {error}"
    assert done.exit_code == 0, done.output
    return done.output


def is_among(shown, said):
    """The same words, and figures as near as two schedules within the gap may have them."""

    def parts(line):
        return NUMBER.sub("#", line).split(), [float(n.replace(",", "")) for n in NUMBER.findall(line)]

    words, figures = parts(shown)
    return (words, pytest.approx(figures, rel=0.002, abs=0.011)) in map(parts, said.splitlines())


def follow(page, capsys):
    """Do as a tutorial says. Its text is of the last output or of the case, and its YAML adds to the case."""
    names, said = {}, ""
    for language, code in blocks(page):
        case = next(Path().glob("*/case.schema.json"), Path("none")).with_name("case.yaml")
        if language == "sh":
            said = "".join(isles(words + ["--workers=1"] * ("sweep" in words)) for words in commands(code))
        elif language == "python":
            exec(code, names)
            said = capsys.readouterr().out
        elif language == "yaml":
            case.write_text(case.read_text(encoding="utf-8") + code, encoding="utf-8")
        elif language == "text":
            known = said + "\n" + (case.read_text(encoding="utf-8") if case.exists() else "")
            assert [line for line in code.splitlines() if line and not is_among(line, known)] == [], said
    return said


def test_the_first_command_in_a_process_of_its_own():
    """No earlier import can then hide a circular one."""
    subprocess.run([sys.executable, "-m", "isles_milp", "new", "island"], check=True, timeout=60)
    assert Path("island/fleet.csv").exists()


def test_the_first_schedule(capsys):
    said = follow("first-schedule.md", capsys)
    assert "Starts in outage against plan" in said
    assert im.read_result("outage").objective - im.read_result("plan").objective == pytest.approx(
        11_750, abs=15
    )
    assert Path("plan/report.html").exists()


def test_the_first_study(capsys):
    said = follow("first-study.md", capsys)
    assert max(map(len, said.splitlines())) <= 110
    assert all(words in said for words in ("payback (years)", "renewable share (%)", "battery energy (MWh)"))
    assert all(figure in said.split() for figure in ("100.00", "11.56"))
    cheap, dear = (row for _, row in pd.read_csv("prices/sweep.csv").iterrows())
    kept = ["size_solar.size", "size_wind.size", "size_battery.power"]
    assert dear[kept].tolist() == pytest.approx(cheap[kept].tolist(), rel=0.002)
    figures = dear[["size_battery.energy", "unit_hours", "payback_years"]].tolist()
    assert figures == pytest.approx([11.6, 0, 3.5], abs=0.06)
    assert Path("sized/result.xlsx").exists()


def test_the_first_block(capsys):
    assert follow("first-block.md", capsys) == "1600 [1, 1, 1, 1]\n"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_command_has_its_options_and_its_built_in_case(page):
    """Many take minutes or need the reader's own files, so these are parsed and not run."""
    for words in (words for _, code in blocks(page, "sh|console") for words in commands(code)):
        command = typer.main.get_command(app)
        while hasattr(command, "commands") and words[0] in command.commands:
            command = command.commands[words.pop(0)]
        if "--plugin" in words:  # which would register its kind for the other tests
            del words[words.index("--plugin") : words.index("--plugin") + 2]
        given = command.make_context("isles", words).params
        case = str(given.get("case", "."))
        assert "." in case or case in im.cases.names()


def test_the_figures_and_the_saved_result(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    Path("docs").mkdir()
    names = {}
    exec(blocks("report.md", "python")[0][1], names)
    assert Path("docs/kinmen.png").stat().st_size > 10_000
    names["result"].save("winter", report=False)
    assert is_among(blocks("results.md", "console")[0][1].splitlines()[-1], isles(["check", "winter"]))
    exec(blocks("results.md", "python")[0][1], names)
    assert names["result"].verified


@pytest.mark.filterwarnings("ignore:overloads")
def test_the_three_buses():
    case = yaml.safe_load(blocks("security.md", "yaml")[0][1])
    for enforce, cheap in [("none", 90), ("intact", 60), ("n-1", 40)]:
        case["network"]["enforce"] = enforce
        power = im.solve(im.Case(**case)).schedule.query("asset == 'cheap'")["power"]
        assert power.iloc[1] == pytest.approx(cheap)


@pytest.mark.parametrize(
    ("page", "section"),
    [("case-format.md", name) for name in ("renewables", "pumped_hydro", "reserve", "events")]
    + [("security.md", "frequency")],
)
def test_a_section_fits_a_small_case(page, section):
    case = {
        "profiles": {"time": ["2026-03-04 10:00", "2026-03-04 11:00"], "mast": [6, 9], "river": [1, 1]},
        "load": 3,
        "thermal": [{"name": "diesel", "count": 3, "p_max": 4, "linear_cost": 200, "inertia": 9}],
        "batteries": [{"name": "battery", "power": 2, "energy": 4}],
    }
    code = next(code for _, code in blocks(page, "yaml") if code.startswith(f"{section}:"))
    Path("case.yaml").write_text(yaml.safe_dump(case) + code, encoding="utf-8")
    assert im.solve(im.read_case("case.yaml")).verified


def test_the_flow_battery_and_the_wind():
    assert im.Case(**yaml.safe_load(blocks("flow-battery.md", "yaml")[0][1])).batteries[0].physics
    names = {}
    exec(blocks("flow-battery.md", "python")[0][1], names)
    assert (names["speed"].argmax() + 1, names["wind"].max()) == (15, 0.075)


def test_the_sizes(capsys):
    for _, code in blocks("sizing.md", "yaml"):
        profiles = {"pv_per_mw": [0, 1], "wind_per_mw": [1, 0.5]}
        assert im.solve(
            im.Case(load=[0.5, 0.5], lost_load_cost=1e4, profiles=profiles, **yaml.safe_load(code))
        ).summary["sizes"]
    exec(blocks("sizing.md", "python")[0][1], {})
    assert "'pss'" in capsys.readouterr().out


def test_the_citation_and_the_changes_are_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"] == im.__version__
    assert f"\n## {im.__version__}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
