"""Replace a set of files in a folder: all of them, or none."""

import os
import shutil
import signal
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from isles_milp.errors import UsageError

WORKSHOP_PREFIX = ".isles-"


@contextmanager
def workshop(folder: Path) -> Iterator[Path]:
    """An empty folder to prepare files in. It lies inside `folder`, so moving them is only renaming."""
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        path = _hidden_folder(folder, WORKSHOP_PREFIX)
        try:
            yield path
        finally:
            shutil.rmtree(path, ignore_errors=True)
    finally:
        for path_made in made:
            with suppress(OSError):  # it holds something
                path_made.rmdir()


def _hidden_folder(folder: Path, prefix: str) -> Path:
    """Not by `mkdtemp`: on Windows, files that are made in its folders stay closed to all other users."""
    (path := folder / f"{prefix}{uuid4().hex[:12]}").mkdir()
    return path


def replace_files(folder: Path, writers: Mapping[str, Callable[[Path], object]]) -> None:
    """Each writer is given the path of a draft of its file."""
    for name in writers:
        if (folder / name).is_dir():
            raise UsageError(f"{folder / name}: is a folder, and stands where a file should go")
    with workshop(folder) as prepared:
        for name, write in writers.items():
            write(prepared / name)
        swap(folder, [name for name in writers if (folder / name).exists()], prepared, list(writers))


def swap(folder: Path, old: Sequence[str], source: Path, new: Sequence[str]) -> None:
    """Take the `old` files out of `folder`, then move the `new` ones in from `source`, each in order.

    The old files are deleted last. If the power fails before that, they lie in a hidden folder there.
    """
    for name in new:
        with (source / name).open("rb+") as file:
            os.fsync(file.fileno())
    with uninterrupted():
        aside = _hidden_folder(folder, f"{WORKSHOP_PREFIX}earlier-")
        moves = [(folder / name, aside / name) for name in old]
        moves += [(source / name, folder / name) for name in new]
        done = []
        try:
            for origin, target in moves:
                os.replace(origin, target)
                done.append((origin, target))
        except BaseException:
            for origin, target in reversed(done):
                os.replace(target, origin)
            aside.rmdir()
            raise
        shutil.rmtree(aside, ignore_errors=True)  # the new files are in place, whatever holds the old


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and a request to terminate back until the end. Only the main thread gets them."""
    received: list[int] = []
    handlers = {}
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) is not None:
                handlers[number] = signal.signal(number, lambda caught, _: received.append(caught))
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for caught in received:
            signal.raise_signal(caught)
