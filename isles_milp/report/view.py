"""What a kind can add to the report. Each method has a default that adds nothing."""

from dataclasses import dataclass, field

from isles_milp.report.chart import Chart
from isles_milp.report.figures.canvas import Canvas
from isles_milp.report.markup import HtmlTable
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.system.asset import Asset


@dataclass(frozen=True)
class Section:
    title: str
    lead: str
    charts: list[Chart] = field(default_factory=list)
    tables: list[HtmlTable] = field(default_factory=list)


class View:
    comes_early = False  # whether its section follows the commitment, and not the prices
    on_commitment = ""  # a sentence for that section, in a case with scenarios

    def section(self, readings: Readings, axis: TimeAxis) -> Section | None:
        return None

    def stands_out(self, asset: Asset) -> bool:
        """Whether a store gets a figure of its own even among many."""
        return False

    def draw_over_store(self, canvas: Canvas, readings: Readings, asset: Asset) -> None:
        """Add to the figure of one store's level."""


def views(readings: Readings) -> dict[str, View]:
    """The `View` of each kind that the case has, by the kind's name."""
    case = readings.case
    return {kind.name: (kind.part("view") or View)() for kind, _ in (*case.sections, *case.rule_sections)}
