"""What only a solver's log tells: the bounds of CBC and GLPK, node counts, and why a solver refused."""

import re
from math import inf

_NUMBER = r"([-+]?\d[\d.]*(?:e[-+]?\d+)?)"
_LICENCE = re.compile(
    r"size-limited licen[sc]e;|size limits exceeded|too many rows and columns|licen[sc]\w* error", re.I
)
_BAD_OPTION = re.compile(
    r"^.*(no match for|invalid option|not a valid parameter|unknown parameter|has no attribute"
    r"|possible options for|is illegal for|valid range is|invalid value|unknown control|in\w+ control"
    r"|control .* not found|value is invalid|unable to set|ignoring unknown"
    r"|error +101[345]|^invalid [a-z ]+ ').*$",
    re.I | re.M,
)
_NODES = {
    # After a restart the first figure is that of the last run only.
    "SCIP": re.compile(r"^Solving Nodes +: (?:\d+ \(total of )?(\d+)", re.M),
    "CBC": re.compile(r"^Enumerated nodes: +(\d+)", re.M),
    # A progress line ends in (open; closed).
    "GLPK": re.compile(r"^\+.*\(\d+; (\d+)\)", re.M),
}


def nodes_in_log(solver: str, log: str) -> int | None:
    """The branch-and-bound nodes as the solver counts them, or None if it does not say."""
    counts = _NODES[solver].findall(log) if solver in _NODES else []
    return int(counts[-1]) if counts else None


def bound_in_log(solver: str, log: str) -> tuple[float | None, bool]:
    """The bound, or None to trust Pyomo's; and whether the gap was reached though Pyomo says otherwise."""
    if solver == "GLPK":
        reached = "GAP TOLERANCE REACHED" in log
        bounds = re.findall(rf"^\+.*>= +{_NUMBER}", log, re.M)
        if reached or "SEARCH TERMINATED" in log:
            return float(bounds[-1]) if bounds else -inf, reached
    if solver == "CBC":
        # After a restart CBC calls its answer optimal even if it only reached the gap.
        cost = re.search(rf"^Objective value: +{_NUMBER}", log, re.M)
        gaps = [float(gap) for gap in re.findall(rf"Exiting as integer gap of {_NUMBER}", log)]
        if cost and gaps:
            return float(cost[1]) - max(gaps), False
        if printed := re.search(rf"^Lower bound: +{_NUMBER}", log, re.M):
            return float(printed[1]) - 0.0005, False  # it is rounded to three decimals
        if cost and "Result - Optimal solution found" in log:
            return float(cost[1]), False
    return None, False


def refusal_in_log(solver: str, said: str, options: list[str]) -> str | None:
    if _LICENCE.search(said):
        return (
            f"the model is too large for {solver}'s free licence, or there is no licence. "
            "HiGHS and SCIP have no such limit"
        )
    if options and (complaint := _BAD_OPTION.search(said)):
        named = [key for key in options if key.lower() in complaint[0].lower()] or options
        keys = " or ".join(map(repr, named))
        return f"{solver} does not take the option {keys} as given: {complaint[0].strip()}"
    return None
