"""Saved results in, pages and workbooks out, with every other file left as it is."""

from collections.abc import Callable
from pathlib import Path

from isles_milp.errors import CaseError, UsageError
from isles_milp.results.folder import SUMMARY, read_tables
from isles_milp.results.tables import ResultTables
from isles_milp.verify.claims import is_number
from isles_milp.verify.review import review


def read_checked(folder: Path) -> ResultTables:
    """Checked anew, so that a report never vouches for a folder that has changed."""
    saved = read_tables(folder)
    costs = saved.costs.values() if isinstance(saved.costs, dict) else [None]
    proof = [value for value in (saved.bound, saved.gap) if value is not None]
    if not all(map(is_number, [saved.objective, *proof, *costs])):
        raise CaseError(f"{folder / SUMMARY}: objective, bound, gap and each of costs should be numbers")
    edited = saved.summary.get("edited")
    if not edited and saved.summary.get("breaches"):
        return saved  # it may have failed under --strict, which the folder does not record
    checked = review(saved)
    if edited:
        checked.summary["edited"] = edited
    return checked


def plainly_failing(write: Callable[[Path], object]) -> Callable[[Path], None]:
    """A result that was edited can hold anything, and that should give no traceback."""

    def guarded(path: Path) -> None:
        try:
            write(path)
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
            cause = f"{type(error).__name__}: {error}"
            raise UsageError(f"{path.name} could not be made ({cause}). No file has changed") from error

    return guarded
