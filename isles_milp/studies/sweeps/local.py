"""Points solved in processes of this machine."""

import os
import signal
import threading
import time
from collections.abc import Generator, Mapping
from concurrent.futures import as_completed

from isles_milp import __version__
from isles_milp.errors import NoSchedule
from isles_milp.studies.sweeps.point import Row, plugins_of, solve_point
from isles_milp.system.case import Case


def on_processes(
    cases: Mapping[str, Case], settings: dict[str, object], workers: int | None
) -> Generator[tuple[str, Row], None, None]:
    """Rows as they finish. Loky's processes, unlike Python's own, do not run the user's script again."""
    from loky import BrokenProcessPool, ProcessPoolExecutor, cpu_count

    size = min(workers or cpu_count(), len(cases))
    pool = ProcessPoolExecutor(size, initializer=_serve, initargs=(os.getpid(),))
    finished = False
    try:
        keys = {
            pool.submit(solve_point, case, settings, __version__, plugins_of(case)): key
            for key, case in cases.items()
        }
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
