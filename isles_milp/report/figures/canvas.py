"""What the figures share: axes over time, steps, bands and the legend."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike

from isles_milp.report.palette import FAINT
from isles_milp.report.time_axis import TimeAxis
from isles_milp.report.wording import plot_text
from isles_milp.system.values import Array


class Canvas:
    def __init__(self, ax: Axes, axis: TimeAxis) -> None:
        self.ax, self.axis = ax, axis
        self._keys: dict[str, Artist] = {}

    def area(self, low: ArrayLike, high: ArrayLike, label: str | None, colour: str, **style: Any) -> None:
        """Each of `low` and `high` is one value, or one a bin."""
        style = {"facecolor": colour, "linewidth": 0, **style}
        self.ax.fill_between(self.axis.edges, self._held(low), self._held(high), step="post", **style)
        self.key(label, Patch(**style))

    def band(self, low: Array, high: Array, label: str, colour: str) -> None:
        """Between two lines that have a value at each edge."""
        style: dict[str, Any] = {"facecolor": colour, "linewidth": 0, "alpha": 0.2}
        self.ax.fill_between(self.axis.edges, low, high, **style)
        self.key(label, Patch(**style))

    def steps(self, values: ArrayLike, label: str | None, colour: str, **style: object) -> None:
        self.line(self.axis.edges, self._held(values), label, colour, drawstyle="steps-post", **style)

    def line(self, hours: Array, values: Array, label: str | None, colour: str, **style: Any) -> None:
        style = {"color": colour, "linewidth": 1.4 if len(hours) > 200 else 1.8, **style}
        self.ax.plot(hours, values, **style)
        self.key(label, Line2D([], [], **style))

    def key(self, label: str | None, sample: Artist) -> None:
        if label is not None:
            # An asset may have the name of one of our own keys, such as "Load".
            while label in self._keys:
                label += " "
            self._keys[label] = sample

    def value_axis(self, label: str, *, from_zero: bool = True) -> None:
        ax = self.ax
        ax.set_ylabel(plot_text(label))
        low, high = ax.dataLim.intervaly if np.isfinite(ax.dataLim.intervaly).all() else (0.0, 0.0)
        if from_zero:
            low, high = min(low, 0), max(high, 0)
        margin = 0.05 * (high - low) if high - low > 1e-9 else 1.0
        ax.set_ylim(0 if -1e-9 <= low < margin else low - margin, high + margin)
        ax.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))
        ax.yaxis.set_major_formatter(FuncFormatter(tick_number))
        ax.grid(axis="y", color=FAINT)

    def finish(self, *, stacked: bool = False) -> Axes:
        """The legend of a stack runs from the top down, as the layers do."""
        ax, labels = self.ax, list(self._keys)[:: -1 if stacked else 1]
        ticks, title = self.axis.ticks()
        ax.set_xticks(list(ticks), list(ticks.values()))
        ax.set_xlim(*self.axis.edges[[0, -1]])
        ax.set_xlabel(title)
        ax.set_axisbelow(True)
        ax.spines[["top", "right"]].set_visible(False)
        if self._keys:
            samples = [self._keys[label] for label in labels]
            legend = ax.legend(
                samples, ["key"] * len(samples), loc="upper left", bbox_to_anchor=(1, 1), frameon=False
            )
            # Set afterwards, since matplotlib may drop a label that begins with an underscore.
            for text, label in zip(legend.get_texts(), labels, strict=True):
                text.set_text(plot_text(label.rstrip(" ")))
        return ax

    def _held(self, values: ArrayLike) -> Array:
        values = np.broadcast_to(values, len(self.axis.edges) - 1)
        return np.append(values, values[-1])


def tick_number(value: float, _: object = None) -> str:
    return f"{round(value, 9):z,.12g}".replace("-", "−")
