"""The section on sizes: what was chosen, what it saves, and how flat the cost is around it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from math import inf, isclose, nan

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from isles_milp.report.chart import chart
from isles_milp.report.figures.canvas import tick_number
from isles_milp.report.headline import cost
from isles_milp.report.markup import HtmlTable
from isles_milp.report.palette import BLUE, MUTED, ORANGE
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.report.view import Section
from isles_milp.report.wording import NOTHING, counted, number, percent, plot_text, with_unit
from isles_milp.results.advice import sizing_stop
from isles_milp.system.size import Chosen

_MOST_CHARTS = 4
_NEAR = 0.1  # a run that is dearer by more than this share would flatten the figures
_ALIKE = 0.01  # sizes that differ by less than this share are drawn as the same
_Ranges = Mapping[str, Mapping[str, list[float]]]


@dataclass(frozen=True)
class _Key:
    asset: str
    key: str
    unit: str

    @property
    def label(self) -> str:
        return with_unit(f"{self.asset} {self.key}", self.unit)

    def of(self, run: "_Run") -> float:
        return run.sizes[self.asset][self.key]


@dataclass(frozen=True)
class _Run:
    """One entry of the summary's `sizing.runs`. Its figures are for a year."""

    sizes: Chosen
    cost: float = nan
    investment: float = nan
    thermal_cost: float = nan
    thermal_energy: float = nan
    renewable_energy: float = nan
    lost_energy: float = nan
    renewable_share: float | None = None
    fuel_used: Mapping[str, float] = field(default_factory=dict)
    note: str = ""

    def share(self, load: float) -> float:
        """A result from before the share was saved has only its energies to go by."""
        if self.renewable_share is not None:
            return self.renewable_share
        rest = max(load - self.thermal_energy - self.lost_energy, 0)
        return min(self.renewable_energy, rest) / load if load else nan


def section(readings: Readings, _: TimeAxis) -> Section | None:
    case, sizing = readings.case, readings.result.summary.get("sizing", {})
    if not any(entry.sizes for entry in case.entries):
        return None
    ranges, runs = sizing.get("ranges", {}), [_Run(**run) for run in sizing.get("runs", ())]
    stopped = sizing_stop(readings.result.summary)
    title = "Best so far" if stopped else "Chosen"
    early = (
        f"The search stopped early ({stopped}), so these sizes may be far from the best." if stopped else ""
    )
    chosen = _chosen(readings, ranges, title)
    hours = case.periods * case.dt
    scaled = "" if 0.99 < case.timeline.years < 1.01 else f"A year is taken to repeat these {hours:,g} hours."
    solved = sorted((run for run in runs if not run.note), key=lambda run: run.cost)
    if not solved:
        how = early or "The sizes were chosen together with the schedule." * bool(ranges)
        return Section("Sizes", f"{how} {scaled}".strip(), tables=[chosen])
    units = {(entry.name, key): entry.declared(key).unit for entry in case.entries for key in entry.sizes}
    best, money = solved[0], case.currency or ""
    keys = [_Key(asset, key, units.get((asset, key), "")) for asset, own in best.sizes.items() for key in own]
    smallest = next((r for r in solved if all(k.of(r) == ranges[k.asset][k.key][0] for k in keys)), None)
    load = float(readings.energy(readings.system("load"))) / case.timeline.years
    lead = [
        early,
        f"These are the cheapest of {counted(len(runs), 'whole run')}.",
        _first_guess(best, keys, ranges) if stopped else "",
        *(() if case.economics else _worth(best, smallest, money, is_final=not stopped)),
        scaled,
    ]
    near = [run for k, run in enumerate(solved) if k < 3 or run.cost - best.cost <= _NEAR * abs(best.cost)]
    charts = [
        chart(
            f"Yearly cost by the {key.key} of {key.asset}",
            partial(_draw, key, keys, near, money, title=title),
        )
        for key in keys[:_MOST_CHARTS]
    ]
    fuels = {name: with_unit(name, case.timeline.resources[name].unit) for name in best.fuel_used}
    tables = [
        chosen,
        *([] if case.economics else [_savings(best, smallest, load, money, fuels, title)]),
        _tried(keys, runs, best, smallest, load, fuels, title),
    ]
    return Section("Sizes", " ".join(filter(None, lead)), charts, tables)


def _first_guess(best: _Run, keys: list[_Key], ranges: _Ranges) -> str:
    ends = [(key.of(best), *ranges[key.asset][key.key]) for key in keys]
    is_middle = all(abs(size - (low + high) / 2) <= 1e-3 * (high - low) for size, low, high in ends)
    return "They are the middle of each range, which is only a first guess." * is_middle


def _chosen(readings: Readings, ranges: _Ranges, title: str) -> HtmlTable:
    rows, total, money = [], 0.0, readings.case.currency
    for entry in readings.case.entries:
        for key, size in entry.sizes.items():
            ends = ranges.get(entry.name, {}).get(key)
            label = _Key(entry.name, key, entry.declared(key).unit).label
            span = " to ".join(f"{end:,g}" for end in ends) if ends else "given"
            each = size.yearly(readings.case.economics)
            rows.append([label, span, number(size.max), f"{round(each, 2):,.10g}", cost(each * size)])
            total += each * size
    headers = ["Size", "Range", title, "Price a year", with_unit("Cost a year", money)]
    return HtmlTable(headers, rows, texts=2, total=["Total", "", "", "", cost(total)])


def _payback(best: _Run, smallest: _Run | None) -> float:
    """Years of savings that pay for one year of the added investment."""
    if smallest is None or (added := best.investment - smallest.investment) <= 0:
        return nan
    saved = smallest.cost - best.cost + added
    return added / saved if saved > 0 else nan


def _worth(best: _Run, smallest: _Run | None, money: str, *, is_final: bool) -> Iterator[str]:
    if smallest is None:
        why = "gave no schedule" if is_final else "have no schedule so far"
        yield f"The smallest sizes {why}, so there is no saving to count from."
    elif smallest is best:
        yield f"Nothing {'' if is_final else 'tried so far '}above the smallest sizes pays for itself."
    else:
        saving = f"{cost(smallest.cost - best.cost)} {money}".rstrip()
        yield f"Against the smallest sizes they save {saving} a year, after their own cost."
    if (years := _payback(best, smallest)) > 0:
        yield (
            f"The running costs that they save repay a year's investment in {number(12 * years, 1)} months. "
            "That counts the price a year, upkeep included, and is no payback time of the purchase."
        )


def _savings(
    best: _Run, smallest: _Run | None, load: float, money: str, fuels: Mapping[str, str], title: str
) -> HtmlTable:
    def figures(run: _Run) -> dict[str, float]:
        unit = f" ({money})" if money else ""
        return {
            f"Total cost{unit}": run.cost,
            f"Investment{unit}": run.investment,
            f"Running costs{unit}": run.cost - run.investment,
            f"Of those, the thermal units'{unit}": run.thermal_cost,
            **{f"Fuel used: {label}": run.fuel_used.get(name, nan) for name, label in fuels.items()},
            "Thermal output (MWh)": run.thermal_energy,
            "Lost load (MWh)": run.lost_energy,
            "Renewable share (%)": 100 * run.share(load),
        }

    before, rows = figures(smallest or _Run({})), []
    for label, after in figures(best).items():
        places = 0 if max(abs(after), abs(before[label])) >= 1000 else 1
        rows.append([label, *(number(x, places) for x in (before[label], after, after - before[label]))])
    return HtmlTable(["", "Smallest sizes", title, "Change"], rows, title="In a year")


def _tried(
    keys: list[_Key],
    runs: list[_Run],
    best: _Run,
    smallest: _Run | None,
    load: float,
    fuels: Mapping[str, str],
    title: str,
) -> HtmlTable:
    """A case that names no fuel has only the thermal units' cost to show for it."""

    def burnt(run: _Run) -> list[float]:
        return [run.fuel_used.get(name, nan) for name in fuels] or [run.thermal_cost]

    def cells(run: _Run) -> list[str]:
        if run.note:
            return ["no schedule", *[NOTHING] * (3 + len(burnt(run)))]
        above = (run.cost - best.cost) / max(abs(best.cost), 1)
        return [
            cost(run.cost),
            title.lower() if run is best else f"{number(100 * above, 2)}%",
            *(number(a - b, 0) for a, b in zip(burnt(smallest or _Run({})), burnt(run), strict=True)),
            percent(run.share(load)) if load else NOTHING,
            number(12 * _payback(run, smallest), 1),
        ]

    ranked = sorted(runs, key=lambda run: inf if run.note else run.cost)
    rows = [[*(f"{key.of(run):,g}" for key in keys), *cells(run)] for run in ranked]
    headers = [
        "Cost a year",
        "Above the best",
        *([f"Saved: {label}" for label in fuels.values()] or ["Thermal cost saved"]),
        "Renewable share",
        "Repaid in (months)",
    ]
    return HtmlTable([*(key.label for key in keys), *headers], rows, texts=0, title="Every run")


def _draw(key: _Key, keys: list[_Key], runs: list[_Run], money: str, ax: Axes, title: str = "Chosen") -> None:
    """`runs` begin with the cheapest. A line through runs that differ in other sizes too would mislead."""
    others = [k for k in keys if k != key]
    in_line = [run for run in runs if all(isclose(k.of(run), k.of(runs[0]), rel_tol=_ALIKE) for k in others)]
    for own, label, style in (
        ([run for run in runs if run not in in_line], "Other sizes differ too", (MUTED, "")),
        (sorted(in_line, key=key.of), f"Other sizes within {_ALIKE:.0%} of the cheapest", (BLUE, "-")),
    ):
        if own:
            sizes, costs = [key.of(run) for run in own], [run.cost for run in own]
            ax.plot(sizes, costs, color=style[0], linestyle=style[1], marker="o", label=label)
    ax.axvline(key.of(runs[0]), color=ORANGE, linestyle="--", label=title)
    ax.set(xlabel=plot_text(key.label), ylabel=plot_text(with_unit("Cost a year", money)))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
        axis.set_major_formatter(FuncFormatter(tick_number))
    ax.legend()
