"""The example plug-ins, everywhere that a built-in kind goes. Each run has a registry of its own."""

import json
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from textwrap import dedent

import pandas as pd
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
# 6 MWh drawn make 4.8 of hydrogen. The offtake leaves 4.2, which give 2.1 MWh in place of diesel.
COST = 200 * (20 - 2.1) + 10 * 2.1
PLUGIN = ("--plugin", "hydrogen")


@pytest.fixture
def run(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)

    def python(*words, status=0, **environment):
        done = subprocess.run(
            [sys.executable, *words],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            timeout=120,
            env=os.environ | environment,
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    return python


def isles(run, *words, **keys):
    return run("-P", "-m", "isles_milp", *words, **keys)


def script(run, code):
    return run("-c", f"import hydrogen, isles_milp as im\ncase = im.read_case('island.yaml')\n{dedent(code)}")


def test_it_is_solved_checked_and_reported_and_opens_without_the_plugin(run, tmp_path):
    said = isles(run, "solve", "island.yaml", status=2)
    assert "hydrogen: unknown key" in said and "--plugin" in said
    isles(run, "solve", "island.yaml", "--out", "out", *PLUGIN)
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert (summary["objective"], summary["costs"]["hydrogen"]) == pytest.approx((COST, 21))
    assert (summary["verified"], summary["unchecked"]) == (True, [])
    page = (tmp_path / "out/report.html").read_text()
    assert "Tank (% of 10 MWh)" in page and "Hydrogen upkeep" in page and "#0f9d8a" in page

    said = isles(run, "check", "out")
    assert "'hydrogen' is not installed" in said and "Taken as reported: h2" in said
    isles(run, "check", "out", "--strict", status=1)
    isles(run, "report", "out")
    assert "not installed" in run(
        "-c",
        "import isles_milp as im; r = im.read_result('out'); r.save('again'); im.solve(r.case)",
        status=1,
    )
    assert "Taken as reported" not in isles(run, "check", "again", *PLUGIN)

    schedule = pd.read_csv(tmp_path / "out/schedule.csv")
    schedule.loc[(schedule.asset == "h2") & (schedule.period == 2), "energy"] += 1
    schedule.to_csv(tmp_path / "out/schedule.csv", index=False)
    assert "asset 'h2', period 2: tank: the level is" in isles(run, "check", "out", *PLUGIN, status=1)


def test_an_entry_point_needs_no_option_and_a_table_serves(run, tmp_path):
    package = tmp_path / "h2-1.dist-info"
    package.mkdir()
    (package / "METADATA").write_text("Metadata-Version: 2.1\nName: h2\nVersion: 1\n")
    (package / "entry_points.txt").write_text("[isles_milp.kinds]\nhydrogen = hydrogen:KIND\n")
    case = (tmp_path / "island.yaml").read_text().partition("hydrogen:\n")[0]
    (tmp_path / "tables.yaml").write_text(f"{case}hydrogen: h2.csv\nprofiles: ferry.csv\n")
    (tmp_path / "ferry.csv").write_text("ferry (kW)\n" + "100\n" * 6)
    header = "name;electrolyser (kW);fuel cell;tank;electrolyser efficiency;offtake;tank initial;upkeep"
    (tmp_path / "h2.csv").write_text(f"{header}\nh2;3000;2;10;0,8;ferry;1;10\n")
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    assert f"cost {COST:,.2f}" in isles(run, "solve", "tables.yaml", PYTHONPATH=path)


def test_windows_trees_bare_models_and_the_explanation(run):
    code = """
        import pyomo.environ as pyo
        print(im.solve(case, window=5, advance=1).objective)
        sun = [[0, 8, 8, 0, 0, 0], [0, 8, 6, 0, 0, 0]]
        fan = {"names": ["a", "b"], "probabilities": [0.5, 0.5], "columns": {"sun": sun}}
        tree = im.solve(case.replace(scenarios=fan, renewables=[{"name": "sun", "available": "sun"}]))
        print(tree.objective, im.evaluate_plan(tree, fan).cost)
        m = pyo.ConcreteModel()
        m.h2 = im.block(case.hydrogen[0], case.timeline)
        m.gain = pyo.Objective(expr=m.h2.energy[5], sense=pyo.maximize)
        print(im.optimise(m).objective)
        try:
            im.solve(case.replace(hydrogen=[case.hydrogen[0].replace(electrolyser=1, tank_final=9)]))
        except im.Infeasible as error:
            print(error)
    """
    rolled, tree, bare, *said = script(run, code).splitlines()
    assert float(rolled) == pytest.approx(COST)
    # With 1 MWh less drawn, the second scenario gives 0.4 MWh less.
    assert list(map(float, tree.split())) == pytest.approx([COST + 0.5 * 0.4 * 190] * 2)
    assert float(bare) == pytest.approx(10)
    assert "lower tank_final of h2 from 9 to 5.2 MWh" in said[-1]


def test_sweeps_and_benchmarks_take_it_to_their_workers(run, tmp_path, need):
    need("Dask", find_spec("distributed"))
    isles(
        run, "sweep", "island.yaml", "--vary", "h2.upkeep=10,20", "--workers", "1", "--out", "sweep", *PLUGIN
    )
    assert pd.read_csv(tmp_path / "sweep/sweep.csv").cost.tolist() == pytest.approx([COST, COST + 21])
    isles(run, "bench", "island.yaml", "--solver", "highs", *PLUGIN)
    assert pd.read_csv(tmp_path / "bench/bench.csv").objective.tolist() == pytest.approx([COST])
    code = """
        from distributed import LocalCluster
        with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None, silence_logs=50) as cluster:
            table = im.sweep(case, {"h2.upkeep": [20]}, scheduler=cluster.scheduler_address)
        print("cost", table.cost[0])
    """
    assert float(script(run, code).partition("cost ")[2].split()[0]) == pytest.approx(COST + 21)


def test_a_kind_with_no_check_is_taken_as_reported_and_older_cases_still_work(run):
    code = """
        from dataclasses import replace
        import isles_milp as im
        old = im.Case(load=[1], thermal=[{"name": "g", "p_max": 2, "linear_cost": 5}])
        import hydrogen
        im.register(replace(hydrogen.KIND, check=None))
        print(im.solve(im.read_case("island.yaml")).summary["unchecked"])
        print(im.read_result(im.solve(old, window=1).save("old", report=False)).case.thermal == old.thermal)
        for taken in ({"section": "batteries"}, {"name": "other", "section": "load"}, {"record": dict}):
            try:
                im.register(replace(hydrogen.KIND, **taken))
            except im.UsageError:
                print("refused")
    """
    assert run("-W", "error::UserWarning", "-c", dedent(code)).split() == ["['h2']", "True", *["refused"] * 3]


@pytest.mark.parametrize(
    ("module", "said"), [("no_such", "cannot be imported"), ("json", "neither holds a Kind")]
)
def test_a_module_that_is_no_plugin_is_refused(run, module, said):
    assert said in isles(run, "validate", "island.yaml", "--plugin", module, status=2)


def test_the_example_rule_is_solved_and_checked_and_opens_without_the_plugin(run, tmp_path):
    limit = ("--plugin", "renewable_limit")
    # The diesel gives 1, 2, 1.5 and 1.25 MW, on one unit.
    assert "cost 1,190.00" in isles(run, "solve", "windy.yaml", "--out", "out", *limit)
    code = "import isles_milp as im; r = im.read_result('out'); r.save('again'); im.solve(r.case)"
    assert "'renewable_limit' is not installed; load its plug-in" in run("-c", code, status=1)
    assert "the rule 'renewable_limit' is not installed" in isles(run, "check", "again")
    case = tmp_path / "again/case.yaml"
    assert case.read_text() == (tmp_path / "out/case.yaml").read_text()
    case.write_text(case.read_text().replace("0.75", "0.7"))
    assert "period 0: renewable_limit: the plants' output is 3" in isles(
        run, "check", "again", *limit, status=1
    )
