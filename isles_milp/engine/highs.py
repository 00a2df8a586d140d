"""HiGHS through highspy, since Pyomo's interfaces lose the best schedule at Ctrl-C and show no progress."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from math import inf
from time import perf_counter
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from isles_milp.engine.attempt import Attempt, Task, Watcher
from isles_milp.engine.background import Background, InPlace
from isles_milp.engine.budget import Countdown
from isles_milp.engine.matrix import Matrix
from isles_milp.engine.settings import Settings
from isles_milp.errors import NoSchedule, UsageError, did_you_mean
from isles_milp.system.values import Array

Status = highspy.HighsModelStatus
UNBOUNDED = "the cost has no least value: a variable that was added to the model needs a bound"
FEW_NODES = 100
SMALL, LARGE = 10_000, 200_000  # nonzeros
OVERRUN = 0.02  # of its time. A large model is then left running, as HiGHS seldom looks at the clock
_STOPS = (
    Status.kTimeLimit,
    Status.kInterrupt,
    Status.kSolutionLimit,
    Status.kObjectiveTarget,
    Status.kIterationLimit,
)

# With a first schedule in hand these heuristics cost more than they find. RINS, in the tree, still pays.
LEAN: dict[str, object] = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_effort": 0.3,
}


def silent() -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    return highs


def load(matrix: Matrix, integer: NDArray[np.bool_] | None = None) -> highspy.Highs:
    """A silent HiGHS that holds the matrix: as a linear programme, unless `integer` marks some columns."""
    highs = silent()
    kinds = np.zeros(len(matrix.cost)) if integer is None else integer
    status = highs.passModel(
        len(matrix.cost), len(matrix.row_lower), len(matrix.entries),
        highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMinimize, matrix.offset,
        matrix.cost, matrix.lower, matrix.upper, matrix.row_lower, matrix.row_upper,
        matrix.row_starts[:-1], matrix.entry_columns, matrix.entries, kinds.astype(np.int32),
    )  # fmt: skip
    if status == highspy.HighsStatus.kError:
        raise UsageError("HiGHS refused the model: it holds a number too large to solve with (above 1e15)")
    if not len(matrix.cost):
        highs.addVar(0, 0)  # with no column, HiGHS does not look at the rows
    return highs


def add_new_rows(highs: highspy.Highs, matrix: Matrix, first: int) -> None:
    """Hand over the matrix's rows from `first` on, and any new columns, keeping the simplex basis."""
    if (known := highs.getNumCol()) < len(matrix.cost):
        highs.addVars(len(matrix.cost) - known, matrix.lower[known:], matrix.upper[known:])
    begin = matrix.row_starts[first]
    highs.addRows(
        len(matrix.row_lower) - first, matrix.row_lower[first:], matrix.row_upper[first:],
        len(matrix.entries) - begin, matrix.row_starts[first:-1] - begin,
        matrix.entry_columns[begin:], matrix.entries[begin:],
    )  # fmt: skip


def run(highs: highspy.Highs, seconds: float) -> highspy.HighsModelStatus:
    """Solve, and return the model's status. HiGHS counts its time limit from an object's first run."""
    highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == Status.kNotset:
        # The process has one pool of threads, and HiGHS refuses to run if it is of another size than asked.
        highspy.Highs.resetThreadScheduler(True)
        highs.run()
    return highs.getModelStatus()


def heed_ctrl_c(highs: highspy.Highs, budget: Countdown) -> None:
    """For a linear programme, which calls back at every step."""
    for steps in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
        steps.subscribe(lambda event: budget.interrupted and event.interrupt())


def solution(highs: highspy.Highs, matrix: Matrix) -> Array:
    return np.array(highs.getSolution().col_value)[: len(matrix.cost)]


class HighsSolver:
    takes_boxes = True

    def __init__(self, matrix: Matrix, settings: Settings, *, has_tangents: bool) -> None:
        if matrix.nonlinear:
            raise UsageError(
                f"HiGHS solves linear models, and {matrix.nonlinear[0]} is not linear; try solver='scip'"
            )
        self.matrix, self.has_tangents = matrix, has_tangents
        chosen = {"threads": settings.threads, "random_seed": settings.seed}
        self.options = {key: int(value) for key, value in chosen.items() if value is not None}
        self.options |= settings.options

    def _prepared(self, task: Task, *, lean: bool) -> highspy.Highs:
        highs = load(self.matrix, task.integer)
        highs.setOptionValue("mip_rel_gap", task.gap)
        highs.setOptionValue("mip_abs_gap", task.gap)
        if task.strict_integers:
            highs.setOptionValue("mip_feasibility_tolerance", 1e-9)
        if task.box:
            highs.changeColsBounds(len(task.box.columns), *task.box)
        tuned = dict(LEAN) if lean else {}
        if task.rounds_lp:
            tuned["mip_heuristic_run_rens"] = True
        if task.for_bound:
            tuned |= {"mip_heuristic_run_rins": False, "mip_heuristic_effort": 0.0}
        if task.cuts:
            task.cuts.add_to(highs)
            tuned["mip_lp_solver"] = "ipx"
        # A restart repeats the root's cuts. That pays only where presolve can then drop many tangents.
        tuned["mip_allow_restart"] = self.has_tangents and (task.most_nodes or inf) > FEW_NODES
        if task.most_nodes:
            tuned["mip_max_nodes"] = task.most_nodes
        known = {key: value for key, value in tuned.items() if _has_option(highs, key)}  # releases differ
        _set_options(highs, known | self.options)
        return highs

    def _whole_start(self, task: Task, watcher: Watcher) -> dict[int, float]:
        """The start, with a value for every integer; empty if none is found.

        HiGHS would complete it in a search of its own, and report that search's bound as the model's.
        """
        integers = np.flatnonzero(task.integer).tolist()
        if not task.start or task.start.keys() >= set(integers):
            return dict(task.start)
        highs, values = self._prepared(task, lean=True), list(task.start.values())
        highs.changeColsBounds(len(values), list(task.start), values, values)
        highs.setOptionValue("mip_max_nodes", highs.getOptionValue("mip_max_start_nodes")[1])
        abandoned = _run_watched(highs, len(task.integer), watcher, task.seconds, is_the_task=False)
        if abandoned or highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return {}
        found = solution(highs, self.matrix)
        return {k: round(found[k]) for k in integers}

    def solve(self, task: Task, watcher: Watcher) -> Attempt:
        deadline = perf_counter() + task.seconds
        start = self._whole_start(task, watcher)
        highs = self._prepared(task, lean=bool(start or task.box))
        if start:
            highs.setSolution(len(start), list(start), list(start.values()))
        if so_far := _run_watched(highs, len(task.integer), watcher, max(deadline - perf_counter(), 0.0)):
            return so_far
        status = highs.getModelStatus()
        if status == Status.kUnboundedOrInfeasible:
            status = _tell_apart(highs, max(deadline - perf_counter(), 0.0))
            if status in _STOPS:
                return Attempt(finished=False, message=highs.modelStatusToString(status))
        if status == Status.kUnbounded:
            raise UsageError(UNBOUNDED)
        if status == Status.kInfeasible:
            return Attempt(finished=True, nodes=max(highs.getInfo().mip_node_count, 0))
        message, info = highs.modelStatusToString(status), highs.getInfo()
        if status != Status.kOptimal and status not in _STOPS:
            raise NoSchedule(f"HiGHS failed with the status {message!r}")
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        if task.integer.any():
            bound = info.mip_dual_bound
        else:
            bound = info.objective_function_value if status == Status.kOptimal else -inf
        values = solution(highs, self.matrix) if found else None
        return Attempt(status == Status.kOptimal, values, bound, max(info.mip_node_count, 0), message)


def check_options(options: Mapping[str, object]) -> None:
    _set_options(silent(), options)


def _has_option(highs: highspy.Highs, key: str) -> bool:
    return bool(highs.getOptionType(key)[0] == highspy.HighsStatus.kOk)


def _set_options(highs: highspy.Highs, options: Mapping[str, object]) -> None:
    for key, value in options.items():
        if not _has_option(highs, key):
            known = [name for name in dir(highs.getOptions()) if not name.startswith("_")]
            raise UsageError(f"HiGHS has no option {key!r}" + did_you_mean(key, known))
        text = str(value).lower() if isinstance(value, bool) else str(value)
        if not _reads_as(highs.getOptionValue(key)[1], text) or (
            highs.setOptionValue(key, text) != highspy.HighsStatus.kOk
        ):
            raise UsageError(f"HiGHS does not take {value!r} for its option {key!r}")


def _reads_as(default: Any, text: str) -> bool:
    """HiGHS itself would read a word as the number 0."""
    try:
        type(default)(text)
    except ValueError:
        return False
    return True


def _run_watched(
    highs: highspy.Highs, columns: int, watcher: Watcher, seconds: float, *, is_the_task: bool = True
) -> Attempt | None:
    """None once HiGHS has ended. After Ctrl-C or its time it may be left running, and this is what it had.

    The watcher is told nothing of a search that only prepares the task, but can stop it.
    """
    background = InPlace() if highs.getNumNz() < SMALL else Background()
    so_far, highs_is_large = Attempt(finished=False, message="interrupt"), highs.getNumNz() > LARGE

    def improved(event: highspy.highs.HighsCallbackEvent) -> None:
        values = np.array(event.data_out.mip_solution)[:columns]
        background.ask(partial(take, values))

    def take(values: Array) -> bool:
        nonlocal so_far
        so_far = replace(so_far, values=values)
        watcher.improved(values)
        return False

    def tick(event: highspy.highs.HighsCallbackEvent) -> None:
        known = event.data_out
        cost, bound = (known.mip_primal_bound, known.mip_dual_bound) if is_the_task else (inf, -inf)
        if background.ask(partial(should_stop, cost, bound, known.mip_node_count)):
            event.interrupt()

    def should_stop(cost: float, bound: float, nodes: int) -> bool:
        nonlocal so_far
        so_far = replace(so_far, bound=bound, nodes=nodes)
        return watcher.should_stop(cost, bound)

    if is_the_task:
        highs.cbMipImprovingSolution.subscribe(improved)
    highs.cbMipInterrupt.subscribe(tick)
    overdue = perf_counter() + (1 + OVERRUN) * seconds + 1

    def gives_up() -> bool:
        return watcher.is_interrupted() or (highs_is_large and perf_counter() > overdue)

    if not background.run(partial(run, highs, seconds), gives_up):
        return so_far
    highs.clearCallbacks()
    return None


def _tell_apart(highs: highspy.Highs, seconds: float) -> highspy.HighsModelStatus:
    """Infeasible or unbounded? With no cost it cannot be unbounded."""
    columns = highs.getNumCol()
    highs.changeColsCost(columns, np.arange(columns), np.zeros(columns))
    status = run(highs, seconds)
    return {Status.kOptimal: Status.kUnbounded, Status.kUnboundedOrInfeasible: Status.kInfeasible}.get(
        status, status
    )
