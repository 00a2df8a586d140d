"""Finished work whose place cannot be written is kept beside it.

On Windows, a file that is open in a spreadsheet can be neither replaced nor moved.
"""

import os
import tempfile
from collections.abc import Callable
from itertools import count
from pathlib import Path

from isles_milp.errors import CLOSE_IT, IslesError, UsageError
from isles_milp.results.swap import replace_files

Write = Callable[[Path], object]


class KeptBeside(IslesError, PermissionError):
    """The place is as it was, and the new work is in `kept_in`."""

    kept_in: Path


def save_folder(folder: Path, write: Write) -> None:
    """Save a folder. `write` must fill the one that it is given wholly or not at all."""
    _save(folder, write, suffix="")


def save_file(path: Path, write: Write) -> None:
    """Save a file. If `write` fails half way, an earlier file stays whole."""
    _save(path, lambda place: replace_files(place.parent, {place.name: write}), path.suffix)


def keep_beside(target: Path, write: Write, suffix: str = "") -> Path | None:
    """Write under a free name next to `target`, or else among the temporary files. None if both fail."""
    whole = Path(os.path.abspath(target))
    stem = whole.name.removesuffix(suffix) or "isles"
    for home in (whole.parent, Path(tempfile.gettempdir())):
        paths = (home / f"{stem}-new{f'-{k}' * (k > 1)}{suffix}" for k in count(1))
        place = next(path for path in paths if not os.path.lexists(path))
        try:
            write(place)
        except (OSError, UsageError):
            continue
        return place
    return None


def _save(target: Path, write: Write, suffix: str) -> None:
    try:
        write(target)
    except OSError as error:
        if (place := keep_beside(target, write, suffix)) is None:
            raise
        # The error names the hidden draft of a file, or the file itself.
        name = Path(os.fsdecode(error.filename)).name if error.filename else ""
        culprit = target / name if name and os.path.lexists(target / name) else target
        advice = f". {CLOSE_IT}" if isinstance(error, PermissionError) else ""
        kept = KeptBeside(
            f"{culprit}: cannot be written: {error.strerror or error}{advice}\n"
            f"{target} is as it was, and nothing is lost: the new one is in {place}"
        )
        kept.kept_in = place
        raise kept from error
