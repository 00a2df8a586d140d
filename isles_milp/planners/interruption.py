"""Ctrl-C in a job of many solves."""

from isles_milp.engine.budget import Countdown


class EndsAtCtrlC(Countdown):
    """Inside `with`, Ctrl-C ends the whole job, even if a search takes it and then closes all the same."""

    def __init__(self) -> None:
        super().__init__(None)

    def __exit__(self, *failure: object) -> None:
        super().__exit__()
        if self.interrupted:
            raise KeyboardInterrupt from None

    def _interrupt(self, *_: object) -> None:
        raise KeyboardInterrupt
