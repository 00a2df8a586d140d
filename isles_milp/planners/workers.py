"""Many cases at once, in processes of this machine or on a Dask cluster. A worker touches no file."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, Executor, as_completed
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar
from warnings import warn

from isles_milp import __version__
from isles_milp.errors import IslesWarning, NoSchedule, UsageError
from isles_milp.planners.interruption import EndsAtCtrlC
from isles_milp.system.case import Case
from isles_milp.system.kind import Kind
from isles_milp.system.registry import is_plugin, register

if TYPE_CHECKING:
    from distributed import Client

_Answer = TypeVar("_Answer")
Job = tuple[Callable[[Case], _Answer], Case]
DIED = "every worker that took this point died"

# Pyomo and Python's warning filters are not made for threads, and a Dask worker may run several.
_ONE_AT_A_TIME = threading.Lock()
_SAFE_PATH = "PYTHONSAFEPATH"  # without it, a random.py in the working folder would hide Python's own
_IN_A_WORKER = ContextVar("in_a_worker", default=False)


def check_workers(workers: object, scheduler: object) -> None:
    if workers is not None and (isinstance(workers, bool) or not isinstance(workers, int) or workers < 1):
        raise UsageError(f"workers should be a whole number of at least 1, not {workers!r}")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise UsageError(f"scheduler should be an address such as tcp://HOST:8786, not {scheduler!r}")
    if workers is not None and scheduler is not None:
        raise UsageError("workers counts local processes; a scheduler has workers of its own")


def plugins_of(case: Case) -> list[Kind]:
    return [kind for kind, _ in (*case.sections, *case.rule_sections) if is_plugin(kind)]


class Workers(ExitStack):
    """Inside `with`, they start when they are first needed and serve each further `run`.

    A job that is itself in a worker does its own jobs there, one by one, as it does with `stay_here`.
    """

    def __init__(
        self, count: int | None, scheduler: str | None, most: int, *, stay_here: bool = False
    ) -> None:
        """No more than `most` local processes start, since no `run` has more jobs."""
        super().__init__()
        self._count, self._address, self._most = count, scheduler, most
        self._stays_here = stay_here or _IN_A_WORKER.get()

    def run(self, jobs: Mapping[str, Job[_Answer]]) -> Iterator[tuple[str, _Answer | None]]:
        """Each key and answer as it finishes; None if its job killed every worker that took it."""
        if not jobs or self._stays_here:
            return ((key, _here(work, case)) for key, (work, case) in jobs.items())
        return self._on_cluster(jobs) if self._address else self._on_processes(jobs)

    @cached_property
    def _pool(self) -> Executor:
        """Loky's processes, unlike Python's own, do not run the user's script again."""
        from loky import ProcessPoolExecutor, cpu_count

        size = min(self._count or cpu_count(), self._most)
        pool = ProcessPoolExecutor(size, initializer=_serve, initargs=(os.getpid(),), env={_SAFE_PATH: "1"})
        self.push(lambda failure, *_: pool.shutdown(kill_workers=failure is not None))
        return pool

    def _on_processes(self, jobs: Mapping[str, Job[_Answer]]) -> Iterator[tuple[str, _Answer]]:
        from loky import BrokenProcessPool

        try:
            with _safe_path():
                keys = {
                    self._pool.submit(_carry_out, work, case, __version__, plugins_of(case)): key
                    for key, (work, case) in jobs.items()
                }
            for future in as_completed(keys):
                yield keys.pop(future), future.result()
        except BrokenProcessPool:
            raise NoSchedule("a worker process died; if memory ran out, use fewer workers") from None

    @cached_property
    def _client(self) -> "Client":
        try:
            from distributed import Client
        except ImportError:
            raise UsageError("a scheduler needs Dask: pip install 'isles-milp[dask]'") from None
        try:
            client = self.enter_context(Client(self._address, set_as_default=False))
        except (OSError, ValueError) as error:
            raise UsageError(f"no Dask scheduler answers at {self._address}: {error}") from None
        if not client.nthreads():
            warn(f"{self._address} has no workers yet; the job waits for one", IslesWarning, stacklevel=2)
        return client

    def _on_cluster(self, jobs: Mapping[str, Job[_Answer]]) -> Iterator[tuple[str, _Answer | None]]:
        """Dask gives the job of a worker that dies to another."""
        client = self._client
        from distributed import KilledWorker, as_completed

        futures = {
            key: client.submit(_carry_out, work, case, __version__, plugins_of(case), pure=False)
            for key, (work, case) in jobs.items()
        }
        keys = {future.key: key for key, future in futures.items()}
        for future in as_completed(futures.values(), loop=client.loop):
            try:
                answer = future.result()
            except KilledWorker:
                answer = None
            except (CancelledError, OSError) as error:
                raise NoSchedule(f"the job lost its scheduler at {self._address}: {error}") from None
            except ImportError as error:
                raise UsageError(
                    f"the scheduler and each worker need isles-milp installed: {error}"
                ) from None
            yield keys[future.key], answer


@contextmanager
def _safe_path() -> Iterator[None]:
    """Set a safe import path for the pool's resource trackers, which inherit this process's environment."""
    before, os.environ[_SAFE_PATH] = os.environ.get(_SAFE_PATH), "1"
    try:
        yield
    finally:
        if before is None:
            os.environ.pop(_SAFE_PATH, None)
        else:
            os.environ[_SAFE_PATH] = before


def _here(work: Callable[[Case], _Answer], case: Case) -> _Answer:
    with EndsAtCtrlC():
        return work(case)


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
