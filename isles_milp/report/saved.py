"""Saved results in, pages and workbooks out, with every other file left as it is."""

from collections.abc import Callable, Mapping
from pathlib import Path

from isles_milp.errors import CaseError, UsageError
from isles_milp.results.folder import SUMMARY, read_tables
from isles_milp.results.swap import swap, workshop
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


def replace_files(folder: Path, writers: Mapping[str, Callable[[Path], object]]) -> None:
    """All of them, or none."""
    for name in writers:
        if (folder / name).is_dir():
            raise UsageError(f"{folder / name}: is a folder, and stands where a file should go")
    with workshop(folder) as prepared:
        for name, write in writers.items():
            try:
                write(prepared / name)
            except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
                cause = f"{type(error).__name__}: {error}"
                raise UsageError(f"{name} could not be made ({cause}). {folder} is as it was") from error
        swap(folder, [name for name in writers if (folder / name).exists()], prepared, list(writers))
