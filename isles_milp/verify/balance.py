"""The balance of supply and load."""

import numpy as np

from isles_milp.system.case import Case
from isles_milp.system.values import Array
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Tables, total


def check_balance(case: Case, tables: Tables, findings: Findings) -> dict[str, Array]:
    """Returns what the system's columns should hold."""
    load = case.by_scenario(case.load)[:, None]
    power = tables.assets.nodes["power"]
    lost, dump = tables.system.nodes["lost_load"], tables.system.nodes["dump"]
    findings.equal("balance", "supply plus lost load less dump", total(power) + lost - dump, load)
    findings.at_least("lost_load", "lost load", lost, 0.0)
    findings.at_most("lost_load", "lost load", lost, 0.0 if case.lost_load_cost is None else load)
    findings.at_least("dump", "the dump", dump, 0.0)
    findings.at_most("dump", "the dump", dump, 0.0 if case.dump_cost is None else np.inf)
    return {"load": load, "curtailed": tables.total("curtailed")}
