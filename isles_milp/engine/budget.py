"""When a search has to end: at its time limit, or at Ctrl-C."""

import signal
import threading
from math import inf
from time import perf_counter
from typing import Any, Self


class Countdown:
    """Inside `with`, the first Ctrl-C only asks the search to stop. A second one raises as usual."""

    def __init__(self, seconds: float | None) -> None:
        self.seconds = inf if seconds is None else seconds
        self._began = perf_counter()
        self.deadline = self._began + self.seconds
        self.interrupted = False
        self._outer_handler: Any = None

    def __enter__(self) -> Self:
        in_main_thread = threading.current_thread() is threading.main_thread()
        if in_main_thread and signal.getsignal(signal.SIGINT) not in (None, signal.SIG_IGN):
            self._outer_handler = signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        if self._outer_handler is not None:
            signal.signal(signal.SIGINT, self._outer_handler)
        # A search may close before it sees the Ctrl-C, which is meant for the whole job.
        if isinstance(outer := getattr(self._outer_handler, "__self__", None), Countdown):
            outer.interrupted |= self.interrupted

    @property
    def left(self) -> float:
        return max(self.deadline - perf_counter(), 0.0)

    @property
    def used(self) -> float:
        return perf_counter() - self._began

    def keep_back(self, seconds: float) -> None:
        """For work after the search, but at most a tenth of the time left."""
        self.deadline -= min(seconds, self.left / 10)

    @property
    def is_spent(self) -> bool:
        return self.interrupted or not self.left

    def _interrupt(self, *_: object) -> None:
        if self.interrupted:
            raise KeyboardInterrupt
        self.interrupted = True
