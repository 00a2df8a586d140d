"""Which runs a benchmark has."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import isfinite

from isles_milp.blocks.asset import Options
from isles_milp.blocks.thermal.grouping import unit_groups
from isles_milp.blocks.thermal.parts import FORMULATIONS as PARTS
from isles_milp.engine.catalogue import FAMILIES, family_of
from isles_milp.engine.external import installed_version
from isles_milp.engine.run import check_solver
from isles_milp.engine.settings import DEFAULT_GAP, Settings
from isles_milp.errors import UsageError, did_you_mean
from isles_milp.model.build import for_rules
from isles_milp.system.case import Case

# Of those that give the same model, the first is run. A thermal part's name is a formulation too.
FORMULATIONS = ("plain", "grouped", "miqp")


@dataclass(frozen=True)
class BenchRun:
    case: str
    solver: str
    formulation: str
    seed: int
    requested_gap: float
    time_limit: float
    threads: int
    own_methods: bool = False

    def __str__(self) -> str:
        return f"{self.solver} {self.formulation} (seed {self.seed})"


@dataclass(frozen=True)
class BenchPlan:
    cases: Mapping[str, Case]
    runs: list[BenchRun]
    # By case and formulation asked for: the one that is run, which has the same model.
    run_as: Mapping[tuple[str, str], str]
    left_out: list[str]


def make_plan(
    cases: Mapping[str, Case],
    solvers: Sequence[str] = (),
    formulations: Sequence[str] = (),
    *,
    seeds: int = 1,
    gap: float | None = None,
    time_limit: float = 60,
    threads: int = 1,
    own_methods: bool = False,
) -> BenchPlan:
    """With no solvers, all that are installed; with no formulations, all. Bad settings are refused here."""
    for name in formulations:
        parts_of(name)
    if seeds < 1:
        raise UsageError(f"seeds should be at least 1, not {seeds}")
    if not isfinite(time_limit):
        raise UsageError("a benchmark needs a finite time limit")
    solvers = list(dict.fromkeys(solvers)) or [name for name in FAMILIES if installed_version(name)]
    for solver in solvers:
        check_solver(Settings(DEFAULT_GAP if gap is None else gap, time_limit, solver, threads, seed=seeds))
    asked = [name for name in FORMULATIONS if name in formulations or not formulations]
    asked += [name for name in dict.fromkeys(formulations) if name not in FORMULATIONS]
    run_as, left_out = _without_repeats(cases, asked)
    linear_only = [name for name in solvers if not ((family := family_of(name)) and family.takes_miqp)]
    if linear_only and "miqp" in run_as.values():
        left_out.append(f"miqp on solvers that take none: {', '.join(linear_only)}")
    gaps = {
        label: next(given for given in (gap, case.solve.gap, DEFAULT_GAP) if given is not None)
        for label, case in cases.items()
    }
    # Seeds come outermost, so that a stopped benchmark is still a fair one. CBC takes seed 0 from the clock.
    runs = [
        BenchRun(label, solver, formulation, seed, gaps[label], time_limit, threads, own_methods)
        for seed in range(1, seeds + 1)
        for label in cases
        for solver in solvers
        for formulation in asked
        if run_as[label, formulation] == formulation and not (formulation == "miqp" and solver in linear_only)
    ]
    if not runs:
        raise UsageError(f"nothing is left to run without {'; '.join(left_out)}")
    return BenchPlan(cases, runs, run_as, left_out)


def parts_of(formulation: str) -> dict[str, str]:
    """Names of thermal parts may be joined by `+`."""
    homes = {name: part for part, named in PARTS.items() for name in named}
    parts: dict[str, str] = {}
    for name in () if formulation in FORMULATIONS else formulation.split("+"):
        if name not in homes:
            known = [*FORMULATIONS, *homes]
            hint = did_you_mean(name, known) or f"; choose from {', '.join(known)}"
            raise UsageError(f"there is no formulation {name!r}{hint}")
        if parts.setdefault(homes[name], name) != name:
            raise UsageError(f"{formulation}: has two formulations of {homes[name]}")
    return parts


def _without_repeats(
    cases: Mapping[str, Case], asked: list[str]
) -> tuple[dict[tuple[str, str], str], list[str]]:
    run_as: dict[tuple[str, str], str] = {}
    for label, case in cases.items():
        groups = unit_groups(case.settled.thermal, case.timeline, for_rules(case, Options())).values()
        differs = {
            "plain": False,
            "grouped": any(group.count > 1 for group in groups),
            "miqp": any(group.is_quadratic for group in groups),
        }
        alike = [name for name in asked if not differs.get(name, True)]
        run_as |= {(label, name): name if differs.get(name, True) else alike[0] for name in asked}
    left_out = []
    for name, lacks in (("grouped", "no units can be grouped"), ("miqp", "no cost is quadratic")):
        if labels := [label for label in cases if run_as.get((label, name), name) != name]:
            left_out.append(f"{name} where {lacks}: {', '.join(labels)}")
    return run_as, left_out
