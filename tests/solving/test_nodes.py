import pytest
from by_eye import BACKUP, unit

import isles_milp as im
from isles_milp.engine import external
from isles_milp.engine.solver_log import nodes_in_log

CASE = im.Case(load=[4, 9, 2], thermal=[unit(count=2, p_min=3, no_load_cost=5, startup_cost=7), BACKUP])


@pytest.mark.parametrize(
    ("solver", "log", "nodes"),
    [
        ("SCIP", "Solving Time (sec) : 0.31\nSolving Nodes      : 17\n", 17),
        ("SCIP", "Solving Nodes      : 5 (total of 8 nodes in 3 runs)\n", 8),
        ("CBC", "Enumerated nodes:               0\nTotal iterations:               2430\n", 0),
        (
            "GLPK",
            "+ 9: mip = not found yet >= -inf (1; 0)\n+ 45: mip = 4.6e+03 >= tree is empty 0.0% (0; 39)",
            39,
        ),
        ("GLPK", "OPTIMAL LP SOLUTION FOUND\n", None),
        ("Xpress", "Solving Nodes      : 17\n", None),
    ],
)
def test_nodes_in_a_log(solver, log, nodes):
    assert nodes_in_log(solver, log) == nodes


@pytest.mark.parametrize("solver", ["highs", "scip", "cbc", "glpk"])
def test_each_free_solver_tells_its_nodes(solver, need):
    need(solver, external.installed_version(solver))
    assert isinstance(im.solve(CASE, solver=solver, time_limit=30).summary["search"]["nodes"], int)


def test_an_unknown_count_is_not_zero(need, monkeypatch):
    need("glpk", external.installed_version("glpk"))
    monkeypatch.setattr(external, "nodes_in_log", lambda *_: None)
    assert im.solve(CASE, solver="glpk", time_limit=30).summary["search"]["nodes"] is None


def test_the_version_of_scip_is_not_that_of_its_python_package(need):
    need("scip", version := external.installed_version("scip"))
    from pyscipopt import Model

    assert version.startswith(f"{Model().version()}.")
