"""The line that shows a search's cost, bound and gap as it runs, or the search's log in its place."""

import logging
import signal
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from time import perf_counter

from isles_milp.cli.progress import log_shown


@contextmanager
def live_line() -> Iterator[Callable[[float | None, float | None], None] | None]:
    """A function to report progress to, or None if no terminal is watching."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live

    from isles_milp.results.assemble import relative_gap

    began = perf_counter()
    latest: list[float | None] = [None, None]

    def report(cost: float | None, bound: float | None) -> None:
        latest[:] = cost, bound

    def line() -> str:
        cost, bound = latest
        words = [
            f"{perf_counter() - began:.0f} s",
            "no schedule yet" if cost is None else f"cost {cost:,.2f}",
        ]
        if bound is not None:
            words.append(f"bound {bound:,.2f}")
        if cost is not None and bound is not None:
            words.append(f"gap {relative_gap(cost, bound):.3%}")
        return "   ".join([*words, "(stopping…)" if was_pressed() else "(Ctrl-C keeps the best)"])

    with (
        ctrl_c_watched() as was_pressed,
        Live(get_renderable=line, console=Console(stderr=True), transient=True, redirect_stdout=False),
    ):
        yield report


def search_log() -> AbstractContextManager[None]:
    return log_shown("isles_milp.search", logging.StreamHandler(sys.stderr), logging.DEBUG)


@contextmanager
def ctrl_c_watched() -> Iterator[Callable[[], bool]]:
    """Yields a function that says at once if Ctrl-C was pressed. A handler would wait for the solver."""
    reader, writer = socket.socketpair()
    received = bytearray()

    def was_pressed() -> bool:
        with suppress(OSError):
            received.extend(reader.recv(64))
        return signal.SIGINT in received

    with reader, writer:
        reader.setblocking(False)
        writer.setblocking(False)
        earlier = signal.set_wakeup_fd(writer.fileno(), warn_on_full_buffer=False)
        try:
            yield was_pressed
        finally:
            signal.set_wakeup_fd(earlier)
