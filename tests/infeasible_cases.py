"""Small cases with no schedule, and a check that the changes named in an explanation give one."""

from datetime import datetime, timedelta

import isles_milp as im
from isles_milp.engine.settings import Settings
from isles_milp.explain.probes import without_costs
from isles_milp.explain.run import explain_case
from isles_milp.model.solution import find_schedule
from isles_milp.system.edits import edited


def unit(name="g", p_max=10, **keys):
    return {"name": name, "p_max": p_max, "linear_cost": 1, **keys}


def island(load, *thermal, **keys):
    return im.Case(load=load, thermal=thermal or [unit()], **keys)


def timed(case, start=datetime(2030, 1, 1, 16)):
    time = [start + timedelta(hours=t * case.dt) for t in range(case.periods)]
    return case.replace(profiles={"columns": {"load": case.load}, "time": time}, load="load")


def evening():
    """The example of docs/infeasible.md."""
    fleet = [
        unit("g1", 4, min_down=6, initial_hours=-1),
        unit("g2", 10),
        unit("g3", 5, available=[1, 1, 0, 0, 1, 1]),
    ]
    return timed(island([7, 8, 9.4, 9.4, 8, 7], *fleet, reserve={"up": {"fixed": 2}}))


def has_schedule(case):
    """By the solver alone, with no sums before it."""
    try:
        find_schedule(im.build(without_costs(case)), Settings(gap=0.5, time_limit=30))
    except im.Infeasible:
        return False
    return True


def explained(case, **settings):
    """The explanation, once each change that it names has been made and seen to work."""
    assert not has_schedule(case)
    found = explain_case(case, Settings(**settings), 60)
    assert found.findings and found.remedies and not found.notes, f"{case.name}: {found}"
    changes = [remedy.edits for remedy in found.remedies]
    if found.needs_all:
        changes = [{path: value for edits in changes for path, value in edits.items()}]
    for edits in changes:
        assert has_schedule(edited(without_costs(case), edits)), f"{case.name}: {edits} in {found}"
    return found
