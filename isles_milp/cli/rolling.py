"""The rolling horizon of `isles solve`: its options, and what a stopped run leaves in the result folder."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from isles_milp.cli.progress import progress_bar
from isles_milp.cli.terminal import say
from isles_milp.errors import Infeasible, IslesError, NoSchedule

if TYPE_CHECKING:
    from isles_milp.result import Result

Window = Annotated[
    float | None, typer.Option(metavar="HOURS", help="Solve in windows of this length: a rolling horizon.")
]
Advance = Annotated[
    float | None, typer.Option(metavar="HOURS", help="How much of each window is kept. [default: half]")
]

UNFINISHED, CHECKPOINT = "unfinished", "checkpoint.sqlite"


def checkpoint_in(out: Path | None, window: float | None) -> Path | None:
    return None if out is None or window is None else out / UNFINISHED / CHECKPOINT


@contextmanager
def windows_watched(out: Path | None) -> Iterator[None]:
    """Shows the progress. If the run stops, it saves the periods that are done, and says how to go on."""
    try:
        with progress_bar():
            yield
    except (Infeasible, NoSchedule) as error:
        if error.partial is not None:
            error.args = (f"{error}\n{_keep(error.partial, out)}",)
        raise


def finish_windows(result: Result, out: Path | None) -> None:
    """Call it once the result is saved: it clears away what stopped runs left, and nothing else."""
    if not (facts := result.summary.get("rolling")):
        return
    reused = f"; resumed, with {facts['reused']:,} of them from the checkpoint" if facts["reused"] else ""
    say(f"{facts['windows']:,} windows of {facts['window']:g} h, advancing {facts['advance']:g} h{reused}")
    if facts["short_of_gap"] and facts["widest_gap"] is not None:
        say(f"the widest gap that a window left is {facts['widest_gap']:.4%}")
    if out is None:
        return
    from isles_milp.results.advice import sizing_stop
    from isles_milp.results.folder import SUMMARY, check_destination

    folder = out / UNFINISHED
    if sizing_stop(result.summary) in ("interrupt", "time limit"):
        say(f"The finished runs are kept in {folder}. Run the command again to go on with the search")
        return
    with suppress(OSError, IslesError):
        (folder / CHECKPOINT).unlink()
        check_destination(folder)
        if (folder / SUMMARY).exists():
            summary = json.loads((folder / SUMMARY).read_bytes())
            own = {SUMMARY, *summary.get("files", ())} if summary.get("unfinished") else set()
            for path in [path for path in folder.iterdir() if path.name in own]:
                path.unlink()
        folder.rmdir()


def _keep(partial: Result, out: Path | None) -> str:
    from isles_milp.results.beside import KeptBeside

    done = f"Periods 0 to {partial.case.periods - 1}"
    if out is None:
        return f"{done} were solved; with --out DIR they are kept, and a later run goes on from there"
    try:
        saved = f"saved in {partial.save(out / UNFINISHED, report=False)}"
    except KeptBeside as error:
        saved = f"saved in {error.kept_in}, since {out / UNFINISHED} cannot be written"
    except (OSError, IslesError) as error:
        saved = f"kept in the checkpoint, though not as tables ({error})"
    return f"{done} are {saved}. Run the command again to go on; unchanged windows are not solved twice"
