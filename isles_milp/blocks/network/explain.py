"""Line ratings, as rules that give way."""

from collections.abc import Callable, Iterable

from pyomo.core import Constraint

from isles_milp.blocks.lazy import Linear
from isles_milp.blocks.network.block import FULL, INTACT, Limit, LineLimits
from isles_milp.blocks.network.data import Network
from isles_milp.explain.explanation import Remedy
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.reasons import with_reasons
from isles_milp.explain.shortfalls import worst_spot
from isles_milp.explain.slack import Diagnosis, Slack
from isles_milp.explain.words import about, figure, listed, rounded_up, runs
from isles_milp.model.ports import CaseModel
from isles_milp.results.outcome import Outcome
from isles_milp.system.edits import Edits


def slacks(network: Network) -> list[Slack]:
    return [] if network.enforce == "none" else [Lines()]


class _WatchedLimits(LineLimits):
    """Hands each limit to `on_written` as the search brings it in."""

    on_written: Callable[[Limit, Constraint], None]

    def _write(self, limits: Iterable[Limit]) -> None:
        super()._write(limits := list(limits))
        for limit in limits:
            if (row := self._written[limit]) is not None:
                self.on_written(limit, row)


class Lines(Slack):
    """One amount for each line and node: the MW by which a circuit is overloaded in its worst outage."""

    cause = "line"
    weight = 3.0

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        case = model.case
        network, nodes = case.network, len(model.nodes)
        self.network, self.rows = network, dict[Limit, Constraint]()
        model.del_component("line_limits")
        model.line_limits = limits = _WatchedLimits(network, case.timeline, case.by_scenario(case.load))
        # The search takes in new rows only from the block that grew.
        self._open(limits, len(network.lines) * nodes)

        def widen(limit: Limit, row: Constraint) -> None:
            line, _, n = limit
            self.rows[limit] = row
            self._widen(row, FULL / network.lines[line].rating * self.block.amount[line * nodes + n])

        limits.on_written = widen
        return self._total()

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        names, paths = self.network.line_names, reach.case.tree.paths
        findings, changes = [], []
        edits: Edits = {}
        for k, at_nodes in enumerate(self._amounts().reshape(len(names), -1)):
            if not at_nodes.any():
                continue
            excess, rating = at_nodes[paths], self.network.lines[k].rating
            for start, stop in runs(excess.any(axis=0)):
                part = excess[:, start:stop]
                s, t = worst_spot(excess, start, stop)
                text = (
                    f"line {names[k]} is {'up to ' * (part.size > 1)}{about(part.max())} MW over its rating "
                )
                text += f"of {figure(rating)} MW{self._after(self._worst_outage(k, paths[s, t]))}"
                text = with_reasons(text, self.cause, reach, range(start, stop), (s, t))
                findings.append(reach.finding(self.cause, start, stop, text, part.any(axis=1)))
            edits["network", "lines", k, "rating"] = needed = rounded_up(rating + at_nodes.max())
            changes.append(f"of line {names[k]} from {figure(rating)} to {figure(needed)} MW")
        remedy = Remedy(self.cause, f"raise the rating {listed(changes, len(changes))}", edits)
        return findings, [remedy] if edits else []

    def _after(self, outage: int) -> str:
        if outage == INTACT:
            return ""
        part = "a circuit of " * (self.network.lines[outage].circuits > 1)
        return f" if {part}line {self.network.line_names[outage]} trips"

    def _worst_outage(self, line: int, node: int) -> int:
        flows = {out: abs(row.body()) for (k, out, n), row in self.rows.items() if (k, n) == (line, node)}
        return max(flows, key=flows.__getitem__, default=INTACT)
