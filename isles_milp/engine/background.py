"""A solver's run on a thread of its own, so that Ctrl-C need not wait for it.

HiGHS can go for many seconds without a callback. What it asks meanwhile is still answered on the caller's
thread, and it waits for the answer, so a search takes the same course every time.
"""

import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue

POLL_SECONDS = 0.1
_NAME = "isles solver"


class Background:
    def __init__(self) -> None:
        self.is_abandoned = False
        self._questions: SimpleQueue[Callable[[], bool] | None] = SimpleQueue()
        self._answers: SimpleQueue[bool] = SimpleQueue()

    def ask(self, should_stop: Callable[[], bool]) -> bool:
        """For the solver's thread: the caller's answer, which is always yes once it has left."""
        if self.is_abandoned:
            return True
        self._questions.put(should_stop)
        return self._answers.get()

    def run(self, work: Callable[[], object], gives_up: Callable[[], bool]) -> bool:
        """Whether the work came to its end. If not, it is left to stop at its next question."""
        raised: list[Exception] = []

        def carry_out() -> None:
            try:
                work()
            except Exception as error:
                raised.append(error)
            finally:
                self._questions.put(None)

        thread = threading.Thread(target=carry_out, name=_NAME)
        try:
            thread.start()
            while True:
                try:
                    question = self._questions.get(timeout=POLL_SECONDS)
                except Empty:
                    if gives_up():
                        return False
                    continue
                if question is None:
                    break
                self._answers.put(question())
        finally:
            self.is_abandoned = True
            self._answers.put(True)
        thread.join()
        if raised:
            raise raised[0]
        return True


class InPlace:
    """The same on the caller's thread, for a model whose steps are too short to pay for another."""

    def __init__(self) -> None:
        self._raised: list[BaseException] = []

    def ask(self, should_stop: Callable[[], bool]) -> bool:
        try:
            return bool(self._raised) or should_stop()
        except BaseException as error:  # HiGHS would swallow it, and report an error of its own
            self._raised.append(error)
            return True

    def run(self, work: Callable[[], object], gives_up: Callable[[], bool]) -> bool:
        work()
        if self._raised:
            raise self._raised[0]
        return True


def is_winding_down() -> bool:
    """Whether a solver that was left behind still runs. Python would wait for it before it exits."""
    return any(thread.name == _NAME for thread in threading.enumerate())
