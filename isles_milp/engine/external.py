"""Any solver that Pyomo knows."""

import io
import logging
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from math import inf, isfinite
from time import perf_counter
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.common.log import LoggingIntercept
from pyomo.common.tee import capture_output
from pyomo.core import Block
from pyomo.opt import OptSolver, SolverResults
from pyomo.opt import TerminationCondition as Ending
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from isles_milp.blocks.square import squares_stated
from isles_milp.engine.attempt import Attempt, Task, Watcher
from isles_milp.engine.catalogue import FAMILIES, family_of
from isles_milp.engine.highs import UNBOUNDED
from isles_milp.engine.parts import Parts
from isles_milp.engine.settings import Settings
from isles_milp.engine.solver_log import bound_in_log, nodes_in_log, refusal_in_log
from isles_milp.errors import NoSchedule, UsageError, did_you_mean
from isles_milp.system.values import Array

_OPTIMAL = (Ending.optimal, Ending.globallyOptimal)
_INFEASIBLE = (Ending.infeasible, Ending.infeasibleOrUnbounded)


def open_solver(name: str) -> OptSolver:
    family = family_of(name)
    interface = FAMILIES[name].interface if name in FAMILIES else name
    with LoggingIntercept(io.StringIO(), "pyomo"), capture_output(io.StringIO(), capture_fd=True):
        solver = pyo.SolverFactory(interface)
        if solver.available(exception_flag=False):
            return solver
    if family:
        raise UsageError(f"the solver {name!r} is not installed. To get {family.title}: {family.install}")
    if name in pyo.SolverFactory:
        raise UsageError(
            f"the solver {name!r} is not installed, or not on the PATH; `isles solvers` lists those that are"
        )
    raise UsageError(
        f"there is no solver {name!r}" + (did_you_mean(name, FAMILIES) or "; see `isles solvers`")
    )


def installed_version(name: str) -> str | None:
    try:
        solver = open_solver(name)
    except UsageError:
        return None
    if name == "scip":
        from pyscipopt import Model

        scip = Model()  # Pyomo gives the version of the Python package
        return f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"
    with capture_output(io.StringIO(), capture_fd=True):
        return ".".join(map(str, (solver.version() or ("yes",))[:3]))


class PyomoSolver:
    takes_boxes = False  # so that a benchmark of another solver measures that solver

    def __init__(self, model: Block, parts: Parts, settings: Settings) -> None:
        self.model, self.parts, self.matrix, self.settings = model, parts, parts.matrix, settings
        self.family = family_of(settings.solver)
        self.title = self.family.title if self.family else settings.solver

    def solve(self, task: Task, watcher: Watcher) -> Attempt:
        watcher.should_stop(inf, -inf)
        if self.matrix.breaks_a_constant_row():
            return Attempt(finished=True)
        with ExitStack() as changes:
            changes.enter_context(self._relaxing(task))
            if self.parts.is_stated_truly:
                changes.enter_context(squares_stated(self.model, truly=True))
            began = perf_counter()
            try:
                results, log = self._run(task)
            except InfeasibleConstraintException:
                return Attempt(finished=True)
            ending = results.solver.termination_condition
            nodes = nodes_in_log(self.title, log)
            if ending in (*_INFEASIBLE, Ending.unbounded):
                return self._infeasible(task, ending, perf_counter() - began, nodes)
            values = self._values(results, task)
        if values is None and ending in _OPTIMAL:
            raise NoSchedule(f"{self.title} gave an answer that breaks the model's rules; try another solver")
        if values is not None and self.parts.is_stated_truly:
            values = self.parts.squares.made_true(values)
        bound, proved = bound_in_log(self.title, log)
        if bound is None:
            bound = _number(results.problem.lower_bound)
        return Attempt(
            values is not None and (proved or ending in _OPTIMAL), values, bound, nodes, str(ending)
        )

    def _infeasible(self, task: Task, ending: Ending, seconds: float, nodes: int | None) -> Attempt:
        """Solvers mix up infeasible and unbounded, and say either when their time runs out in presolve."""
        if seconds >= self._seconds(task):
            return Attempt(finished=False, nodes=nodes, message="time limit")
        if ending in _INFEASIBLE and not self.matrix.may_be_unbounded():
            return Attempt(finished=True, nodes=nodes)
        rest = replace(task, seconds=task.seconds - seconds)
        began = perf_counter()
        with _without_cost(self.model):
            results, _ = self._run(rest)
        if results.solver.termination_condition in _OPTIMAL:
            raise UsageError(UNBOUNDED)
        is_proven = results.solver.termination_condition in _INFEASIBLE
        return Attempt(
            is_proven and perf_counter() - began < self._seconds(rest), nodes=nodes, message=str(ending)
        )

    def _seconds(self, task: Task) -> float:
        """The time limit as the solver is given it. GLPK counts whole seconds."""
        if self.title == "GLPK" and isfinite(task.seconds):
            return max(int(task.seconds), 1)
        return max(task.seconds, 0.01)

    def _run(self, task: Task) -> tuple[SolverResults, str]:
        solver = open_solver(self.settings.solver)
        for key, value in self._options(task).items():
            solver.options[key] = value
        log = io.StringIO()
        try:
            with (
                LoggingIntercept(log, "pyomo", logging.WARNING),
                capture_output(log, capture_fd=True),
                _plainly_named(self.model),
            ):
                if isinstance(solver, PersistentSolver):
                    solver.set_instance(self.model)
                results = solver.solve(self.model, load_solutions=False, tee=True)
        except InfeasibleConstraintException:
            raise
        except Exception as error:  # each solver's library has exceptions of its own
            said = f"{log.getvalue()}\n{type(error).__name__}: {error}"
            raise self._refusal(said) or NoSchedule(f"{self.title} failed: {_last_lines(said)}") from error
        if refusal := self._refusal(log.getvalue()):
            raise refusal
        return results, log.getvalue()

    def _refusal(self, said: str) -> UsageError | None:
        reason = refusal_in_log(self.title, said, list(self.settings.options))
        return UsageError(reason) if reason else None

    def _options(self, task: Task) -> dict[str, Any]:
        options: dict[Any, Any] = {}
        if family := self.family:
            options = {
                family.gap: task.gap,
                family.threads: self.settings.threads,
                family.seed: self.settings.seed,
            }
            if isfinite(task.seconds):
                options[family.time_limit] = self._seconds(task)
            if family.title == "CBC":
                options["timeMode"] = "elapsed"
            if family.title == "SCIP":
                # With these reductions SCIP 10.0 calls a dearer schedule optimal in some cases with ramps.
                options["misc/allowweakdualreds"] = False
        chosen = {key: value for key, value in options.items() if key is not None and value is not None}
        return chosen | dict(self.settings.options)

    @contextmanager
    def _relaxing(self, task: Task) -> Iterator[None]:
        relaxed = [self.matrix.variables[k] for k in np.flatnonzero(self.matrix.integer & ~task.integer)]
        for variable in relaxed:
            variable.domain = pyo.UnitInterval
        try:
            yield
        finally:
            for variable in relaxed:
                variable.domain = pyo.Binary

    def _values(self, results: SolverResults, task: Task) -> Array | None:
        """The solution, if any. At a time limit some solvers pass off a fractional point as one."""
        if not len(results.solution):
            return None
        for variable in self.matrix.variables:
            if not variable.fixed:
                variable.set_value(None)
        results.solver.status = pyo.SolverStatus.ok
        with LoggingIntercept(io.StringIO(), "pyomo"):
            self.model.solutions.load_from(results)
        self.model.solutions.clear()
        values = self.matrix.loaded()
        whole = np.allclose(values[task.integer], values[task.integer].round(), rtol=0, atol=1e-4)
        return values if whole and (self.parts.is_stated_truly or self.matrix.admits(values)) else None


@contextmanager
def _plainly_named(model: Block) -> Iterator[None]:
    """Pyomo writes the name into the solver's file, in a code page that may lack some of its letters."""
    name, model._name = model._name, "model"
    try:
        yield
    finally:
        model._name = name


@contextmanager
def _without_cost(model: pyo.Block) -> Iterator[None]:
    objective = next(model.component_data_objects(pyo.Objective, active=True))
    cost = objective.expr
    objective.set_value(0)
    try:
        yield
    finally:
        objective.set_value(cost)


def _number(bound: float | None) -> float:
    return float(bound) if bound is not None and abs(float(bound)) < 1e19 else -inf


def _last_lines(text: str) -> str:
    return " ".join(re.split(r"\s*\n\s*", text.strip())[-3:])
