"""What a result took from earlier ones, and from what happened: a line for the terminal and the page."""

from isles_milp.results.tables import ResultTables


def origins(result: ResultTables) -> dict[str, str]:
    summary, lines = result.summary, {}
    if after := summary.get("after"):
        lines["after"] = f"begins from the state of {after['result']}, {after['hours']:g} h into it"
    if hold := summary.get("hold"):
        lines["held"] = f"the commitment of {hold['result']}, for {hold['hours']:g} h"
    if actuals := summary.get("actuals"):
        money = f" {result.case.currency}" if result.case.currency else ""
        lines["actuals"] = (
            f"run on the actual {', '.join(actuals['columns'])}; "
            f"planned at {actuals['planned_cost']:z,.2f}{money}, it cost {result.objective:z,.2f}{money}"
        )
    return lines
