"""A model as an LP or MPS file, for another program to solve."""

import re
from collections import Counter
from pathlib import Path

import pyomo.environ  # noqa: F401  (registers the writers)
from pyomo.core import Component
from pyomo.opt import ProblemFormat, guess_format

from isles_milp.blocks.asset import Options
from isles_milp.blocks.device import blocks_of
from isles_milp.blocks.lazy import LazyRows
from isles_milp.blocks.square import Square, state_squares
from isles_milp.errors import UsageError
from isles_milp.model.build import build_with
from isles_milp.results.beside import save_file
from isles_milp.system.case import Case


def export(case: Case, path: Path, *, group: bool = True) -> None:
    """The whole model, with nothing left to refine: its optimum is the case's."""
    if path.suffix.lower() not in (".lp", ".mps"):
        raise UsageError(f"{path}: the file's name should end in .lp or .mps")
    model = build_with(case, Options(group))
    if blocks_of(model, Square):
        model = build_with(case, Options(group=False))
        state_squares(model, truly=True)
    for rows in blocks_of(model, LazyRows):
        rows.write_all()
    model.name, form = _plain(case.name), guess_format(path.name.lower())

    def write(draft: Path) -> None:
        options = {"labeler": _Labels()} | (
            {"skip_objective_sense": True} if form == ProblemFormat.mps else {}
        )
        model.write(str(draft), format=form, io_options=options)
        # SCIP reads a power only without the space.
        draft.write_bytes(draft.read_bytes().replace(b" ^ 2\n", b" ^2\n"))

    save_file(path, write)


class _Labels:
    """Names such as thermal(g1).commitment.on(3), which stay apart however alike the assets' names are."""

    def __init__(self) -> None:
        self._uses: Counter[str] = Counter()

    def __call__(self, component: Component) -> str:
        label = _plain(component.getname(fully_qualified=True))
        if len(label) > 90:  # CBC reads no name of over 100 characters
            label = f"{label[:40]}..{label[-48:]}"
        self._uses[label] += 1
        return label if self._uses[label] == 1 else f"{label}#{self._uses[label]}"


def _plain(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.(),]", "_", name.replace("'", "").replace("[", "(").replace("]", ")"))
