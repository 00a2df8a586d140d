"""Points solved on a Dask cluster. Cases go out and rows come back over its connections."""

import warnings
from collections.abc import Generator, Mapping
from concurrent.futures import CancelledError

from isles_milp import __version__
from isles_milp.errors import IslesWarning, NoSchedule, UsageError
from isles_milp.studies.sweeps.point import Row, plugins_of, solve_point
from isles_milp.system.case import Case


def on_cluster(
    cases: Mapping[str, Case], settings: dict[str, object], address: str
) -> Generator[tuple[str, Row], None, None]:
    """Rows as they finish. Dask gives the point of a worker that dies to another."""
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
            warnings.warn(
                f"{address} has no workers yet; the sweep waits for one", IslesWarning, stacklevel=2
            )
        futures = {
            key: client.submit(solve_point, case, settings, __version__, plugins_of(case), pure=False)
            for key, case in cases.items()
        }
        keys = {future.key: key for key, future in futures.items()}
        for future in as_completed(futures.values(), loop=client.loop):
            try:
                row = future.result()
            except KilledWorker:
                row = {"status": "no schedule", "note": "every worker that took this point died"}
            except (CancelledError, OSError) as error:
                raise NoSchedule(f"the sweep lost its scheduler at {address}: {error}") from None
            except ImportError as error:
                raise UsageError(
                    f"the scheduler and each worker need isles-milp installed: {error}"
                ) from None
            yield keys[future.key], row
