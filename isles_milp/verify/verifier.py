"""Every rule and the cost, recomputed from the case and the result tables alone.

Nothing here comes from the model or from the code that fills the tables. Even defaults that follow other keys
and the scenario tree are worked out afresh, so that a mistake there cannot vouch for itself.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from isles_milp.results.tables import ResultTables
from isles_milp.verify.balance import check_balance
from isles_milp.verify.claims import check_claims, check_exemptions
from isles_milp.verify.costs import UNCHECKED_RULES, check_costs
from isles_milp.verify.events import with_events_applied
from isles_milp.verify.figures import stale_figures
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Checked, Tables, read_tables, total
from isles_milp.verify.missed import missed_periods, missed_warnings
from isles_milp.verify.scenarios import check_scenarios
from isles_milp.verify.sizes import check_sizes

_BOOKKEEPING = ("total", "expected")


class Verdict(NamedTuple):
    breaches: list[str]
    warnings: list[str]
    whole: bool  # whether the tables were in good enough order for the rules to be judged
    obeys_rules: bool = False  # whether any breaches are only in the costs and totals saved with the schedule


def verify(result: ResultTables) -> Verdict:
    given, case = result.case, with_events_applied(result.case)
    result = replace(result, case=case)
    findings = Findings(case.scenarios.names if case.scenarios else None)
    check_exemptions(case, result.summary, findings)
    if findings.breaches or (tables := read_tables(result, findings)) is None:
        return Verdict(findings.breaches, [], whole=False)
    check_sizes(given, result.summary, findings)
    # An absurd cell may overflow, and is then a breach like any other.
    with np.errstate(over="ignore", invalid="ignore"):
        obeys_rules = _check_rules(result, tables, findings)
    warnings = [] if findings.breaches else stale_figures(case, result.summary, tables)
    warnings += [warning for checked in tables.checked.values() for warning in checked.warnings]
    return Verdict(findings.breaches, [*missed_warnings(result.summary), *warnings], True, obeys_rules)


def _check_rules(result: ResultTables, tables: Tables, findings: Findings) -> bool:
    """Returns whether the operating rules hold. They come first, since one wrong cell upsets many totals."""
    case = result.case
    for kind, rows in tables.kinds:
        if kind.check:
            missed = missed_periods(result.summary, kind.section, case.periods)
            own = findings.excusing(missed, kind.may_miss.__contains__)
            tables.checked[kind.name] = kind.part("check")(case, rows, own) or Checked()
    assets_obey = not findings.breaches
    load = case.by_scenario(case.load)[:, None]
    in_system = findings.about((), np.maximum(load, total(np.abs(tables.assets.nodes["power"]))))
    totals = check_balance(case, tables, in_system)
    for kind, _ in case.rule_sections:
        if kind.check:
            missed = missed_periods(result.summary, kind.section, case.periods)
            own = in_system.excusing(missed, lambda rule: rule not in _BOOKKEEPING)
            tables.checked[kind.name] = kind.part("check")(case, tables, own) or Checked()
            totals |= tables.checked[kind.name].ports
    if case.scenarios:
        check_scenarios(case, tables, findings)
    obeys_rules = assets_obey and findings.rules <= {"total"}
    totals["cost"], parts = check_costs(case, tables, findings)
    file = "scenario_system.csv" if case.scenarios else "system.csv"
    in_totals = findings.about((), totals["load"])
    for column, due in totals.items():
        in_totals.equal("total", f"{column} in {file}", tables.system.nodes[column], due)
    by_part = all(kind.check for kind, _ in case.sections) and UNCHECKED_RULES not in parts
    check_claims(result.summary, parts, findings, by_part=by_part)
    return obeys_rules
