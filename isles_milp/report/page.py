"""report.html: one file, with no scripts and nothing to fetch."""

from isles_milp.report import headline
from isles_milp.report.markup import fill
from isles_milp.report.origins import origins
from isles_milp.report.readings import Readings
from isles_milp.report.sections import sections
from isles_milp.report.time_axis import horizon
from isles_milp.report.wording import counted, number
from isles_milp.results.tables import ResultTables


def render(result: ResultTables) -> str:
    readings, case = Readings(result), result.case
    over = f", with {counted(len(case.scenarios.names), 'scenario')}" if case.scenarios else ""
    return fill(
        "report.html",
        title=case.name,
        subtitle=horizon(case) + over,
        result=result,
        proof=headline.proof(result),
        notices=headline.notices(readings),
        tiles=headline.tiles(readings),
        sections=sections(readings),
        facts={"The case": case.overview(), "The solve": _solve_facts(result)},
    )


def _solve_facts(result: ResultTables) -> dict[str, str]:
    summary = result.summary
    facts = {key: str(summary[key]) for key in ("solver", "method") if summary.get(key)}
    if rolling := summary.get("rolling"):
        facts["rolling"] = f"windows of {rolling['window']:g} h that advance by {rolling['advance']:g} h"
        if reused := rolling.get("reused"):
            facts["resumed"] = f"{reused:,} of {rolling['windows']:,} windows came from the checkpoint"
    facts |= origins(result)
    if result.verified:
        facts["verified"] = "every rule and the cost were worked out again from the tables, by separate code"
    if result.bound is not None:
        facts["lower bound"] = f"{headline.cost(result.bound)} {result.case.currency or ''}"
    if seconds := summary.get("seconds", {}).get("total"):
        facts["time"] = f"{number(seconds)} s"
    if versions := summary.get("versions"):
        facts["versions"] = ", ".join(f"{name} {release}" for name, release in versions.items())
    return facts
