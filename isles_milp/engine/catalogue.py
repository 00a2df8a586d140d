"""What we know of each solver: Pyomo's name for it, its names for the common options, and how to get it."""

from dataclasses import dataclass

from isles_milp.engine.settings import Settings
from isles_milp.errors import UsageError


@dataclass(frozen=True)
class Family:
    title: str
    interface: str
    gap: str
    time_limit: str
    threads: str | None
    seed: str
    install: str
    takes_miqp: bool = False
    free: bool = True


FAMILIES = {
    "highs": Family(
        "HiGHS", "highs", "mip_rel_gap", "time_limit", "threads", "random_seed", "pip install highspy"
    ),
    "scip": Family(
        "SCIP",
        "scip_direct",
        "limits/gap",
        "limits/time",
        "lp/threads",
        "randomization/randomseedshift",
        "pip install pyscipopt",
        takes_miqp=True,
    ),
    "cbc": Family(
        "CBC",
        "cbc",
        "ratioGap",
        "sec",
        "threads",
        "randomCbcSeed",
        "apt install coinor-cbc, brew install cbc or conda install coincbc",
    ),
    "glpk": Family(
        "GLPK",
        "glpk",
        "mipgap",
        "tmlim",
        None,
        "seed",
        "apt install glpk-utils, brew install glpk or conda install glpk",
    ),
    "gurobi": Family(
        "Gurobi",
        "gurobi_direct",
        "MIPGap",
        "TimeLimit",
        "Threads",
        "Seed",
        "pip install gurobipy",
        takes_miqp=True,
        free=False,
    ),
    "cplex": Family(
        "CPLEX",
        "cplex_direct",
        "mip_tolerances_mipgap",
        "timelimit",
        "threads",
        "randomseed",
        "pip install cplex",
        takes_miqp=True,
        free=False,
    ),
    "xpress": Family(
        "Xpress",
        "xpress_direct",
        "miprelstop",
        "timelimit",
        "threads",
        "randomseed",
        "pip install xpress",
        takes_miqp=True,
        free=False,
    ),
}


def family_of(solver: str) -> Family | None:
    """Also for Pyomo's other ways into a solver, such as `gurobi_persistent` and `appsi_highs`."""
    return next((FAMILIES[word] for word in solver.split("_") if word in FAMILIES), None)


def refuse_what_cannot_be_honoured(settings: Settings) -> None:
    family = family_of(settings.solver)
    if family is None:
        for name in ("time_limit", "threads", "seed"):
            if getattr(settings, name) is not None:
                raise UsageError(
                    f"what {settings.solver!r} calls {name} is not known; pass it as a solver option"
                )
        return
    if family.threads is None and settings.threads not in (None, 1):
        raise UsageError(f"{family.title} runs on one thread only")
    if settings.quadratic == "miqp" and not family.takes_miqp:
        raise UsageError(
            f"{family.title} does not take a MIQP; its tangents reach the same gap on the true cost"
        )
    for name in ("gap", "time_limit", "threads", "seed"):
        # The search sets the first two anew in each round.
        clashes = name in ("gap", "time_limit") or getattr(settings, name) is not None
        for key in settings.options:
            if clashes and str(key).lower() == str(getattr(family, name)).lower():
                flag = name.replace("_", "-")
                raise UsageError(f"the solver option {key!r} is set through --{flag} (`{name}` in Python)")
