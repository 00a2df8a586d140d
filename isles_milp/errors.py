"""What can go wrong, each with the exit status that the command gives it."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

CLOSE_IT = "If it is open in another program, close it"

NO_SCHEDULE = "no schedule obeys every rule of the case"


class IslesError(Exception):
    """Base of every error that this package raises on purpose."""

    exit_status = 2
    partial: Any = None  # a Result of the periods that a rolling horizon had solved when it stopped


class UsageError(IslesError, ValueError):
    """An option, a solver or a change to the model that cannot be honoured."""


class CaseError(IslesError, ValueError):
    """Bad input. Each argument is one problem, and names its place."""

    @property
    def problems(self) -> tuple[str, ...]:
        return self.args

    def __str__(self) -> str:
        return "\n".join(self.problems)


class CheckFailed(IslesError):
    """A schedule broke a rule. `result` holds it, marked as not verified."""

    exit_status = 1

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


class Infeasible(IslesError):
    """No schedule obeys the case."""

    exit_status = 3


class NoSchedule(IslesError):
    """The search ended with no schedule, and no proof that there is none.

    `stopped` is what cut it short, as in a result's summary, such as "time limit" or "interrupt". It is None
    if the method failed by itself.
    """

    exit_status = 4

    def __init__(self, *args: object, stopped: str | None = None) -> None:
        super().__init__(*args)
        self.stopped = stopped


class IslesWarning(UserWarning):
    """A likely mistake in a case, or a weakness of a schedule that breaks no rule."""


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A hint to end a message with, or nothing if no choice is near."""
    nearest = get_close_matches(str(word).lower(), list(choices), n=1, cutoff=0.5)
    return f"; did you mean {nearest[0]!r}?" if nearest else ""
