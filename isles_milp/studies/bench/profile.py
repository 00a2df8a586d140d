"""A performance profile (Dolan and Moré, 2002): how often each setup is within a factor of the fastest."""

from collections.abc import Mapping, Sequence
from math import inf, isfinite
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, PercentFormatter

from isles_milp.report.palette import ALARM, BLUE, FAINT, INK, ORANGE
from isles_milp.studies.bench.verdicts import BenchRow, contradiction, seconds_of

Setup = tuple[str, str]  # a solver and a formulation

_COLOURS = (BLUE, ORANGE, "#009e73", INK, "#cc79a7", "#56b4e9", ALARM)
_LINES, _MARKERS = ("-", "--", ":", "-."), "os^Dv"


def ratios(rows: Sequence[BenchRow], run_as: Mapping[tuple[str, str], str]) -> dict[Setup, list[float]]:
    """For each case and seed, a setup's time over the fastest; infinite if it proved no optimum.

    A formulation that was left out as a repeat has the time of the run with the same model.
    """
    times = {
        (row["case"], row["seed"], row["solver"], row["formulation"]): seconds_of(row)
        for row in rows
        if row["status"] == "optimal" and not any(contradiction(row, other) for other in rows)
    }
    found: dict[Setup, list[float]] = {(row["solver"], row["formulation"]): [] for row in rows}
    for case, seed in dict.fromkeys((row["case"], row["seed"]) for row in rows):
        own = {
            (solver, form): times.get((case, seed, solver, run_as[case, form]), inf) for solver, form in found
        }
        fastest = min(own.values())
        for setup, seconds in own.items():
            found[setup].append(seconds / fastest if isfinite(seconds) else inf)
    return found


def save_profile(found: Mapping[Setup, list[float]], path: Path) -> None:
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        draw(found).savefig(path, dpi=130)


def draw(found: Mapping[Setup, list[float]]) -> Figure:
    figure = Figure(figsize=(9, 4.8), layout="constrained")
    ax = figure.add_subplot(xscale="log", xlabel="Time allowed, as a multiple of the fastest setup's")
    end = 1.5 * max([2, *(ratio for own in found.values() for ratio in own if isfinite(ratio))])
    solvers, formulations = (list(dict.fromkeys(names)) for names in zip(*found, strict=True))
    problems = len(next(iter(found.values())))
    for (solver, formulation), own in found.items():
        steps = sorted(filter(isfinite, own))
        shares = [k / problems for k in range(len(steps) + 1)]
        style = formulations.index(formulation)
        ax.step(
            [1, *steps, end],
            [*shares, shares[-1]],
            where="post",
            color=_COLOURS[solvers.index(solver) % len(_COLOURS)],
            linestyle=_LINES[style % len(_LINES)],
            marker=_MARKERS[style % len(_MARKERS)],
            markersize=5,
            markevery=[k + 1 for k, ratio in enumerate(steps) if ratio not in steps[k + 1 :]],
            label=f"{solver} {formulation}: {len(steps)} of {problems}",
        )
    ax.set(xlim=(end**-0.02, end), ylim=(-0.03, 1.03), ylabel="Share of the cases and seeds proven optimal")
    ax.set_title("Performance profile: higher and further left is better", loc="left")
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if end < 2000 else (1,)))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda ratio, _: f"{ratio:,g}×"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(color=FAINT)
    ax.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right center", frameon=False, handlelength=3.5)
    return figure
