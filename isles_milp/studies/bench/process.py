"""A command under a time limit that it cannot overstay, nor can any process that it starts."""

import os
import signal
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter

import psutil

SAMPLE_SECONDS = 0.05


@dataclass(frozen=True)
class ProcessExit:
    exit_status: int | None  # None if it was killed at the limit
    seconds: float
    peak_memory_mb: float
    last_words: str


def run_limited(command: Sequence[str], seconds: float, folder: Path) -> ProcessExit:
    """Its output and temporary files go to `folder`. Its standard input closes only if this process dies."""
    log = folder / "output.log"
    began, peak, status = perf_counter(), 0, None
    with (
        log.open("wb") as output,
        subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            env=os.environ | {"TMPDIR": str(folder)},
            start_new_session=True,
        ) as process,
    ):
        try:
            while status is None and perf_counter() - began < seconds:
                peak = max(peak, _resident_bytes(process.pid))
                with suppress(subprocess.TimeoutExpired):
                    status = process.wait(SAMPLE_SECONDS)
        finally:
            kill_with_descendants(process.pid, is_running=status is None)
    lines = log.read_text(encoding="utf-8", errors="replace").strip().splitlines()
    return ProcessExit(status, perf_counter() - began, peak / 1e6, lines[-1] if lines else "")


def kill_with_descendants(pid: int, *, is_running: bool = True) -> None:
    """`pid` leads a process group, which also holds the children that a crash has orphaned."""
    for member in reversed(_family(pid) if is_running else []):
        with suppress(psutil.Error):
            member.kill()
    if os.name == "posix":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)


def _family(pid: int) -> list[psutil.Process]:
    try:
        root = psutil.Process(pid)
        return [root, *root.children(recursive=True)]
    except psutil.Error:
        return []


def _resident_bytes(pid: int) -> int:
    # By address space: until it starts its own program, a child shows its parent's memory.
    spaces = {}
    for member in _family(pid):
        with suppress(psutil.Error):
            memory = member.memory_info()
            spaces[memory.vms] = memory.rss
    return sum(spaces.values())
