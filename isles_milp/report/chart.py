"""A matplotlib figure taken apart for the page.

Only the plot's area is a picture, and it stretches. Ticks, titles and the legend become the page's own text,
so they keep their size on a phone, and the browser finds a font for names in any script.
"""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import matplotlib
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from isles_milp.report.wording import from_plot_text

_INCHES = (10, 3.2)


@dataclass(frozen=True)
class LegendEntry:
    label: str
    shape: str  # area, hatched, or a CSS line style
    colour: str
    stripes: str = ""


@dataclass(frozen=True)
class Chart:
    title: str
    picture: Markup
    x_title: str
    y_title: str
    x_ticks: list[tuple[float, str]]  # each with its place, in % from the left or from the bottom
    y_ticks: list[tuple[float, str]]
    keys: list[LegendEntry]
    rows: int  # 0 unless the figure has a row for each unit or line


def chart(title: str, draw: Callable[[Axes], object]) -> Chart:
    with matplotlib.rc_context():
        # The page looks the same whatever style its author has set.
        matplotlib.rcdefaults()
        matplotlib.rcParams["hatch.linewidth"] = 0.8
        figure = Figure(figsize=_INCHES)
        ax = figure.add_axes((0, 0, 1, 1))
        draw(ax)
        top, bottom = ax.get_ylim()[::-1]
        rows = round(bottom - top) if ax.yaxis_inverted() else 0
        figure.set_figheight(min(max(rows / 8, _INCHES[1]), 12))
        titles = from_plot_text(ax.get_xlabel()), from_plot_text(ax.get_ylabel())
        x_ticks, y_ticks, keys = _ticks(ax.xaxis), _ticks(ax.yaxis), _take_legend(ax)
        ax.set_axis_off()
        # Ids are then the same on every run, and differ between the figures of a page.
        matplotlib.rcParams["svg.hashsalt"] = ascii((title, titles))
        return Chart(title, _picture(figure), *titles, x_ticks, y_ticks, keys, rows)


def _ticks(axis: Any) -> list[tuple[float, str]]:
    first, last = axis.get_view_interval()
    values = axis.get_majorticklocs()
    places = [round(100 * float(value - first) / (last - first), 3) for value in values]
    labels = map(from_plot_text, axis.get_major_formatter().format_ticks(values))
    return [(place, label) for place, label in zip(places, labels, strict=True) if 0 <= place <= 100]


def _take_legend(ax: Axes) -> list[LegendEntry]:
    if (legend := ax.get_legend()) is None:
        return []
    legend.remove()
    pairs = zip(legend.get_texts(), legend.legend_handles, strict=True)
    return [_key(from_plot_text(text.get_text()), sample) for text, sample in pairs]


def _key(label: str, sample: Any) -> LegendEntry:
    if isinstance(sample, Line2D):
        shape = {"--": "dashed", ":": "dotted", "None": "dotted"}.get(str(sample.get_linestyle()), "solid")
        return LegendEntry(label, shape, to_hex(sample.get_color()))
    colour = to_hex(sample.get_facecolor(), keep_alpha=True)
    shape = "hatched" if sample.get_hatch() else "area"
    return LegendEntry(label, shape, colour, to_hex(sample.get_edgecolor()))


def _picture(figure: Figure) -> Markup:
    """The plot as inline SVG. It has shapes and no text, so nothing in it needs escaping."""
    file = io.StringIO()
    figure.savefig(file, format="svg", transparent=True, dpi=150)
    svg = file.getvalue()
    svg = svg[svg.index("</metadata>") + len("</metadata>") :]
    svg = re.sub(r"<style.*?</style>", "", svg, flags=re.DOTALL)
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)  # the same in every figure
    svg = re.sub(r' d="[^"]*"', lambda path: re.sub(r"(\.\d\d)\d+", r"\1", path[0]), svg)
    width, height = figure.get_size_inches() * 72
    opening = f'<svg viewBox="0 0 {width:g} {height:g}" preserveAspectRatio="none" aria-hidden="true">'
    return Markup(opening + re.sub(r"\s+", " ", svg))
