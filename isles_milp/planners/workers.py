"""Many cases at once, in processes of this machine or on a Dask cluster. A worker touches no file."""

import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import CancelledError, as_completed
from contextvars import ContextVar
from typing import TypeVar
from warnings import warn

from isles_milp import __version__
from isles_milp.errors import IslesWarning, NoSchedule, UsageError
from isles_milp.system.case import Case
from isles_milp.system.kind import Kind
from isles_milp.system.registry import is_plugin, register

_Answer = TypeVar("_Answer")
Job = tuple[Callable[[Case], _Answer], Case]
DIED = "every worker that took this point died"

# Pyomo and Python's warning filters are not made for threads, and a Dask worker may run several.
_ONE_AT_A_TIME = threading.Lock()
_IN_A_WORKER = ContextVar("in_a_worker", default=False)


def check_workers(workers: object, scheduler: object) -> None:
    if workers is not None and (isinstance(workers, bool) or not isinstance(workers, int) or workers < 1):
        raise UsageError(f"workers should be a whole number of at least 1, not {workers!r}")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise UsageError(f"scheduler should be an address such as tcp://HOST:8786, not {scheduler!r}")
    if workers is not None and scheduler is not None:
        raise UsageError("workers counts local processes; a scheduler has workers of its own")


def plugins_of(case: Case) -> list[Kind]:
    return [kind for kind, _ in (*case.sections, *case.rules) if is_plugin(kind)]


def side_by_side(
    jobs: Mapping[str, Job[_Answer]], workers: int | None, scheduler: str | None
) -> Generator[tuple[str, _Answer | None], None, None]:
    """Each job's key and answer as it finishes; None if it killed every worker of a cluster that took it.

    A job that is itself in a worker does its own jobs there, one by one.
    """
    if scheduler:
        return _on_cluster(jobs, scheduler)
    if _IN_A_WORKER.get():
        return one_by_one(jobs)
    return _on_processes(jobs, workers)


def one_by_one(jobs: Mapping[str, Job[_Answer]]) -> Generator[tuple[str, _Answer], None, None]:
    return ((key, work(case)) for key, (work, case) in jobs.items())


def _carry_out(work: Callable[[Case], _Answer], case: Case, version: str, plugins: Sequence[Kind]) -> _Answer:
    """The `plugins` travel with the case, so a worker needs no option of its own for them."""
    if version != __version__:
        raise UsageError(f"a worker has isles-milp {__version__}, and the job has {version}")
    with _ONE_AT_A_TIME:
        for kind in plugins:
            register(kind)
        Case.prepare()
        before = _IN_A_WORKER.set(True)
        try:
            return work(case)
        finally:
            _IN_A_WORKER.reset(before)


def _on_processes(
    jobs: Mapping[str, Job[_Answer]], workers: int | None
) -> Generator[tuple[str, _Answer], None, None]:
    """Loky's processes, unlike Python's own, do not run the user's script again."""
    from loky import BrokenProcessPool, ProcessPoolExecutor, cpu_count

    size = min(workers or cpu_count(), len(jobs))
    pool = ProcessPoolExecutor(size, initializer=_serve, initargs=(os.getpid(),))
    finished = False
    try:
        keys = {pool.submit(_carry_out, *job, __version__, plugins_of(job[1])): k for k, job in jobs.items()}
        for future in as_completed(keys):
            yield keys[future], future.result()
        finished = True
    except BrokenProcessPool:
        raise NoSchedule("a worker process died; if memory ran out, use fewer workers") from None
    finally:
        pool.shutdown(kill_workers=not finished)


def _serve(parent: int) -> None:
    """Ctrl-C is for the parent to act on, and a killed parent leaves no solve running."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    # On Windows a virtual environment puts a launcher between the two, and a parent's id never changes.
    if os.name == "posix":
        threading.Thread(target=follow, daemon=True).start()


def _on_cluster(
    jobs: Mapping[str, Job[_Answer]], address: str
) -> Generator[tuple[str, _Answer | None], None, None]:
    """Dask gives the job of a worker that dies to another."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise UsageError("a scheduler needs Dask: pip install 'isles-milp[dask]'") from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        if not client.nthreads():
            warn(f"{address} has no workers yet; the job waits for one", IslesWarning, stacklevel=2)
        futures = {
            key: client.submit(_carry_out, *job, __version__, plugins_of(job[1]), pure=False)
            for key, job in jobs.items()
        }
        keys = {future.key: key for key, future in futures.items()}
        for future in as_completed(futures.values(), loop=client.loop):
            try:
                answer = future.result()
            except KilledWorker:
                answer = None
            except (CancelledError, OSError) as error:
                raise NoSchedule(f"the job lost its scheduler at {address}: {error}") from None
            except ImportError as error:
                raise UsageError(
                    f"the scheduler and each worker need isles-milp installed: {error}"
                ) from None
            yield keys[future.key], answer
