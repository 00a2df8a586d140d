"""Every page's examples run as they are written, and give what the page says of them."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pandas as pd
import pytest

import isles_milp as im

ROOT = Path(__file__).parents[2]
PAGES = [
    page for page in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]) if b"```" in page.read_bytes()
]
EXTRAS = {"papers.md": "pvlib", "pypsa.md": "pypsa", "bench.md": "pyscipopt"}
CLAIMS = {}


def claims_of(page):
    assert page in [known.name for known in PAGES]
    return lambda check: CLAIMS.setdefault(page, check)


@pytest.mark.filterwarnings("ignore:overloads", "ignore:battery 'vrb' cannot follow", "ignore:size of")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page(page, reader, need):
    if extra := EXTRAS.get(page.name):
        need(extra, find_spec(extra))
    reader.follow(page)
    if check := CLAIMS.get(page.name):
        check(reader)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("```sh\nisles solve missing.yaml\n```", "missing.yaml"),
        ("```sh\nisles solve island.yaml --no-such-option\n```", "--no-such-option"),
        ("```sh\nmake\n```", "NOT_RUN"),
        ("```python\nprint(100)\n```\n```text\n101\n```", "100"),
        ("```yaml\nrules: [on(south) >= 1]\n```", "south"),
    ],
)
def test_a_wrong_example_is_noticed(text, fault, reader):
    Path("page.md").write_text(text)
    with pytest.raises((AssertionError, im.CaseError), match=fault):
        reader.follow(Path("page.md"))


def test_the_first_command_in_a_process_of_its_own(tmp_path):
    """No earlier import can then hide a circular one."""
    subprocess.run([sys.executable, "-m", "isles_milp", "new", tmp_path / "island"], check=True, timeout=60)
    assert (tmp_path / "island/fleet.csv").exists()


@claims_of("README.md")
def readme(reader):
    assert (reader.names["result"].status, reader.names["result"].verified) == ("optimal", True)
    assert Path("out/report.html").exists()


@claims_of("first-schedule.md")
def first_schedule(reader):
    assert "Starts in outage against plan" in reader.outputs[-1]
    extra_cost = im.read_result("outage").objective - im.read_result("plan").objective
    assert extra_cost == pytest.approx(11_750, abs=15)
    assert Path("plan/report.html").exists()


@claims_of("first-study.md")
def first_study(reader):
    said = next(output for output in reader.outputs if "sweep.csv" in output)
    assert max(map(len, said.splitlines())) <= 110
    assert all(words in said for words in ("payback (years)", "renewable share (%)", "battery energy (MWh)"))
    assert all(figure in said.split() for figure in ("100.00", "11.56"))
    cheap, dear = (row for _, row in pd.read_csv("prices/sweep.csv").iterrows())
    kept = ["size_solar.size", "size_wind.size", "size_battery.power"]
    assert dear[kept].tolist() == pytest.approx(cheap[kept].tolist(), rel=0.002)
    figures = dear[["size_battery.energy", "unit_hours", "payback_years"]].tolist()
    assert figures == pytest.approx([11.6, 0, 3.5], abs=0.06)
    assert Path("sized/result.xlsx").exists()


@claims_of("operating.md")
def operating(reader):
    plan, noon, today, tomorrow = map(im.read_result, ("plan", "noon", "today", "tomorrow"))
    assert noon.schedule.query("period < 2").on.dropna().tolist() == (
        plan.schedule.query("12 <= period < 14").on.dropna().tolist()
    )
    assert f"planned at {today.summary['actuals']['planned_cost']:,.2f} EUR" in "".join(reader.outputs)
    assert today.objective > today.summary["actuals"]["planned_cost"]
    assert "Plan and outcome" in Path("today/report.html").read_text(encoding="utf-8")
    assert tomorrow.case.batteries[0].soc_initial == pytest.approx(today.schedule.energy.iloc[-1] / 4)
    assert reader.names["tomorrow"].objective == pytest.approx(tomorrow.objective)


@claims_of("report.md")
def report(reader):
    assert Path("docs/kinmen.png").stat().st_size > 10_000
    assert Path("winter/result.xlsx").exists() and Path("seasons.html").exists()


@claims_of("results.md")
def results(reader):
    assert reader.names["result"].verified


@claims_of("rolling.md")
def rolling(reader):
    gas = reader.names["result"].schedule.query("asset == 'biogas'")
    assert gas["power"].sum() + gas["energy"].iloc[-1] == pytest.approx(3 + 0.5 * 72)


@claims_of("sweeps.md")
def sweeps(reader):
    assert reader.names["table"]["saving"].gt(0).tolist() == [False, True, True, True]


@claims_of("sizing.md")
def sizing(reader):
    assert all(result.summary["sizes"] for result in reader.results)
    assert "'pss'" in "".join(reader.outputs)


@claims_of("stochastic.md")
def stochastic(reader):
    names = reader.names
    assert [pd.read_csv(f"{name}.csv").scenario.nunique() for name in ("all", "fan", "tree")] == [100, 10, 8]
    assert len(names["case"].scenarios.names) == 6
    assert names["trial"].failed == []
    assert names["trial"].cost > names["result"].objective
    assert min(names["worth"].vss, names["worth"].evpi) > 0


@claims_of("security.md")
def security(reader):
    case = reader.results[0].case
    for enforce, cheap in [("none", 90), ("intact", 60), ("n-1", 40)]:
        result = im.solve(case.replace(network=case.network.replace(enforce=enforce)))
        assert result.schedule.query("asset == 'cheap'")["power"].iloc[1] == pytest.approx(cheap)


@claims_of("flow-battery.md")
def flow_battery(reader):
    assert reader.results[0].replay is not None
    assert (reader.names["speed"].argmax() + 1, reader.names["wind"].max()) == (15, 0.075)


@claims_of("own-block.md")
def own_block(reader):
    names = reader.names
    assert names["found"].objective == pytest.approx(180 * 19.5 + 5 * 19.5**2 / 12, rel=1e-3)
    assert names["classic"].objective == names["mine"].objective == pytest.approx(180 * 19.5)
    result, rows = names["result"], names["rows"]
    assert result.verified
    assert result.summary["unchecked"] == ["desalination"]
    assert rows["power"].sum() == pytest.approx(-20)
    supply = result.schedule.groupby("period")["power"].sum()
    assert supply.tolist() == pytest.approx(result.system["load"].tolist())
    assert result.costs["desalination"] == pytest.approx(0.2 * rows["on"].sum())
    assert sum(result.costs.values()) == pytest.approx(result.objective)
    assert im.read_result(result.save("out", report=False)).costs == result.costs

    running = names["one_start_an_hour"].schedule.query("asset.str.startswith('phase2')")
    assert running.groupby("period")["on"].sum().diff().max() <= 1
    assert names["with_a_test_run"].schedule.query("asset == 'phase1_1' and period == 18")["on"].item() == 1


@claims_of("blocks.md")
def blocks(reader):
    model = reader.names["model"]
    model.commitment.on[1].value, model.output.above_min[1].value = 2, 7
    assert model.output.power[1]() == 9
    assert model.running.cost[1]() == 810


@claims_of("papers.md")
def papers(reader):
    names = reader.names
    assert names["per_kwh"] == pytest.approx(0.092377, abs=1e-6)
    assert len(names["pv"]) == 8
    assert names["pv"].mean() == pytest.approx(names["sensor"].mean() / 10, rel=0.01)
