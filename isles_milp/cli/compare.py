"""`isles compare`."""

from pathlib import Path
from typing import Annotated

import typer

from isles_milp.cli.terminal import complain, print_table, say
from isles_milp.errors import CheckFailed, UsageError

_MOST_COLUMNS, _MOST_MOVES = 4, 30


def compare(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR", help="Two or more folders that `isles solve --out` wrote.")
    ],
    out: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Also write a page.")] = None,
) -> None:
    """Set saved results side by side.

    Each is checked anew, and its cost and starts are set against those of the first.
    """
    from isles_milp.report import comparison
    from isles_milp.report.saved import plainly_failing, read_checked
    from isles_milp.results.beside import save_file

    labels = _labels(folders)
    if out is not None:
        from isles_milp.report.comparison_page import check_page_path, render_comparison

        check_page_path(out)
    results = {label: read_checked(folder) for label, folder in zip(labels, folders, strict=True)}
    found = comparison.compare(results)
    for first in range(0, len(labels), _MOST_COLUMNS):
        columns = slice(first, first + _MOST_COLUMNS)
        rows: list[list[object]] = []
        for heading, group in found.groups.items():
            rows.append([heading, *(None for _ in labels[columns])])
            rows += [[f"  {label}", *map(_cell, values[columns])] for label, values in group.items()]
        print_table(["", *labels[columns]], rows)
        say()
    for label, (lead, moves) in found.moves.items():
        say(f"Starts in {label} against {labels[0]}: {lead}")
        if moves:
            print_table(["unit", f"in {labels[0]}", f"in {label}", "change"], moves[:_MOST_MOVES])
        say(f"and {len(moves) - _MOST_MOVES:,} more\n" if len(moves) > _MOST_MOVES else "")
    for caution in found.cautions:
        complain("warning", caution)
    if out is not None:
        write = plainly_failing(lambda path: path.write_text(render_comparison(results, found), "utf-8"))
        save_file(out, write)
        say(f"Written to {out}")
    if not all(result.verified for result in results.values()):
        raise CheckFailed("not every result is verified")


def _labels(folders: list[Path]) -> list[str]:
    """As little of the end of each path as tells them apart."""
    if len(folders) < 2:
        raise UsageError("give two result folders or more")
    paths = [folder.absolute().parts for folder in folders]
    for length in range(1, max(map(len, paths)) + 1):
        labels = [str(Path(*parts[-length:])) for parts in paths]
        if len(set(labels)) == len(labels):
            return labels
    twice = next(folder for folder, parts in zip(folders, paths, strict=True) if paths.count(parts) > 1)
    raise UsageError(f"{twice}: is given more than once")


def _cell(value: object) -> object:
    """Two decimals would show a small gap as none."""
    if isinstance(value, float) and 1e-6 < abs(value) < 0.1:
        return f"{value:.6f}".rstrip("0")
    return f"{value:,}" if isinstance(value, int) else value
