"""A sweep's table as a picture: a panel for each figure, along the key that has the most values."""

from math import ceil
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from isles_milp.report.palette import ALARM, BLUE, FAINT, INK, ORANGE
from isles_milp.system.case import Case

MOST_IN_LEGEND = 24
_COLOURS = (BLUE, ORANGE, "#009e73", INK, "#56b4e9")
_MARKERS = "osD^v"


def save_plot(table: pd.DataFrame, case: Case, path: Path) -> None:
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        # A dollar sign in a name or a currency is no formula.
        matplotlib.rcParams.update({"text.parse_math": False, "axes.spines.top": False})
        matplotlib.rcParams["axes.spines.right"] = False
        draw(table, case).savefig(path, dpi=130)


def draw(table: pd.DataFrame, case: Case) -> Figure:
    keys = list(table.columns[: table.columns.get_loc("status")])
    along = max(keys, key=lambda key: (table[key].dtype.kind in "if", table[key].nunique()))
    others = [key for key in keys if key != along]
    is_numeric = table[along].dtype.kind in "if"
    x, names = (table[along].to_numpy(), None) if is_numeric else pd.factorize(table[along].astype(str))
    labels = np.array([", ".join(map(str, row)) for row in table[others].astype(object).to_numpy()])
    lines = list(dict.fromkeys(labels))
    unsolved = table["cost"].isna().to_numpy()
    panels = {title: (x, values) for title, values in _panels(table, case).items()}
    if "renewable_share" in table.columns[len(keys) :]:
        share, money = (100 * table["renewable_share"]).round(5).to_numpy(), case.currency or "money"
        for key, title in (
            ("net_present_cost", f"Net present cost ({money})"),
            ("cost_of_energy", f"Cost of energy ({money}/MWh)"),
        ):
            panels[title] = share, table[key].round(5).to_numpy()
    rows = ceil(len(panels) / 2)
    figure = Figure(figsize=(10, (3 if is_numeric else 4) * rows + 0.9), layout="constrained")
    figure.suptitle(case.name, fontweight="bold")
    for k, (title, (across, values)) in enumerate(panels.items()):
        ax = figure.add_subplot(rows, 2, k + 1, xlabel=along if across is x else "renewable share (%)")
        ax.set_title(title, loc="left", fontsize="medium")
        for n, label in enumerate(lines):
            own = np.flatnonzero(labels == label)
            own = own[np.argsort(x[own], kind="stable")]
            style = {"color": _colour(n, len(lines)), "marker": _MARKERS[n % len(_MARKERS)], "markersize": 5}
            ax.plot(across[own], values[own], label=label, linestyle="-" if is_numeric else ":", **style)
        _dress(ax, *((x, names, x[unsolved]) if across is x else (np.empty(0), None, np.empty(0))))
    handles = list(figure.axes[0].lines[: len(lines)]) if others else []
    # The colours then run in the table's order, so some of the lines tell the rest.
    handles = handles[:: ceil(len(handles) / MOST_IN_LEGEND) or 1]
    if unsolved.any():
        handles.append(
            Line2D([], [], color=ALARM, marker="x", linestyle="", label="a point with no schedule")
        )
    if handles:
        texts = [str(handle.get_label()) for handle in handles]
        place: Any = {"loc": "outside lower center", "ncols": min(len(handles), 6), "frameon": False}
        figure.legend(handles, texts, title=", ".join(others), **place)
    return figure


def _panels(table: pd.DataFrame, case: Case) -> dict[str, Any]:
    money = f" ({case.currency})" if case.currency else ""
    panels = {
        f"Cost{money}": table["cost"],
        f"Fuel and running cost{money}": table["fuel_cost"],
        "Curtailed and dumped (MWh)": table["curtailed_energy"] + table["dumped_energy"],
    }
    emissions = {
        f"{key.removeprefix('emissions_')} (t)": table[key] / 1000
        for key in table.columns[table.columns.get_loc("status") :]
        if key.startswith("emissions_")
    }
    panels |= emissions or {"Thermal output (MWh)": table["thermal_energy"]}
    # Rounded, so that a flat line does not show the solver's noise magnified.
    return {title: values.round(5).to_numpy() for title, values in panels.items()}


def _dress(ax: Any, x: pd.Series, names: pd.Series | None, unsolved: pd.Series) -> None:
    ax.grid(axis="y", color=FAINT)
    ax.margins(y=0.1)
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{round(value, 8):z,.10g}"))
    if not ax.dataLim.y0 and not ax.dataLim.y1:
        ax.set_ylim(-0.1, 1)
    if len(unsolved):
        # On the axis itself, where no one takes them for values.
        on_axis = {"transform": ax.get_xaxis_transform(), "clip_on": False, "zorder": 3}
        ax.plot(unsolved, np.zeros(len(unsolved)), "x", color=ALARM, markersize=8, **on_axis)
    if names is not None:
        ax.set_xticks(range(len(names)), [name if len(name) < 20 else f"{name[:18]}…" for name in names])
        if sum(min(len(name), 19) + 2 for name in names) > 50:
            ax.tick_params(axis="x", labelrotation=90, labelsize="small")
    elif 0 < len(values := np.unique(x)) <= 8 and (np.diff(values) > np.ptp(values) / 12).all():
        ax.set_xticks(values)
    else:
        ax.xaxis.set_major_locator(MaxNLocator(6))


def _colour(number: int, count: int) -> Any:
    if count <= len(_COLOURS):
        return _COLOURS[number]
    return matplotlib.colormaps["viridis"](0.9 * number / count)
