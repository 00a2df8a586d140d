"""How far a long job has come: a bar on a terminal, and a line for each tenth in a log."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import Any

# A job that is over sooner leaves a log clean.
QUIET_SECONDS = 2.0


class _Display(logging.Handler):
    """Each record's arguments are the number done and the total."""

    def __init__(self, bar: Any) -> None:
        super().__init__()
        self.bar, self.task = bar, bar.add_task("starting", total=None)
        self.began, self.tenths = perf_counter(), 0

    def emit(self, record: Any) -> None:
        done, total = record.args
        self.bar.update(self.task, description=record.getMessage(), completed=done, total=total)
        seconds, tenths = perf_counter() - self.began, 10 * done // total
        if self.bar.disable and tenths > self.tenths and seconds > QUIET_SECONDS:
            self.tenths = tenths
            print(f"{record.getMessage()}, {seconds:.0f} s", file=sys.stderr, flush=True)


@contextmanager
def log_shown(name: str, handler: logging.Handler, level: int) -> Iterator[None]:
    log = logging.getLogger(name)
    level_before = log.level
    log.addHandler(handler)
    log.setLevel(level)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level_before)


@contextmanager
def progress_bar() -> Iterator[None]:
    from rich.console import Console
    from rich.progress import Progress

    is_watched = sys.stderr.isatty()
    console = Console(stderr=True, quiet=not is_watched)
    with (
        Progress(console=console, transient=True, redirect_stdout=False, disable=not is_watched) as bar,
        log_shown("isles_milp.progress", _Display(bar), logging.INFO),
    ):
        yield
