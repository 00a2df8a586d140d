"""The balance and the final levels, as rules that give way."""

import numpy as np

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.device import blocks_of
from isles_milp.blocks.lazy import Linear
from isles_milp.explain.explanation import Finding, Remedy
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.shortfalls import shortfall_findings
from isles_milp.explain.slack import Diagnosis, Slack
from isles_milp.explain.words import about, figure, measure, rounded_down
from isles_milp.model.ports import CaseModel
from isles_milp.results.outcome import Outcome
from isles_milp.system.values import Array

# Storage can move a shortfall in time. This much of a preference puts it where the system is most strained.
LEANING = 0.05


class AtNodes(Slack):
    """A slack with one amount in MW at each node."""

    def _leaning(self, reach: SystemReach, room: Array) -> Linear:
        """The sum of the amounts, each a little dearer where the system has more `room`."""
        room = np.where(np.isfinite(room), room, 0.0)
        ease = (room - room.min()) / max(float(np.ptp(room)), 1e-9)
        return self._total(reach.case.tree.at_nodes(1 + LEANING * ease))

    def _missing(self, reach: SystemReach) -> Array:
        return np.asarray(self._amounts()[reach.case.tree.paths])


class Balance(AtNodes):
    """A slack in the power balance: lost load (cause `load`), or a dump load (cause `surplus`)."""

    weight = 100.0

    def __init__(self, cause: str) -> None:
        self.cause, self.sign = cause, 1 if cause == "load" else -1

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        self._open(model, len(model.nodes))
        load = reach.case.tree.at_nodes(reach.load)
        for n, row in model.balance.items():
            if self.sign > 0:
                self.block.amount[n].setub(load[n])
            row.set_value((row.lower, row.body + self.sign * self.block.amount[n], row.upper))
        return self._leaning(reach, reach.headroom if self.sign > 0 else reach.footroom)

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        missing = self._missing(reach)
        if not missing.any():
            return [], []
        energy = "up to " * bool(reach.case.scenarios) + about(missing.sum(axis=1).max() * reach.case.dt)
        key, effect = (
            ("lost_load_cost", "of load may be shed")
            if self.sign > 0
            else ("dump_cost", "may be burnt in a dump load")
        )
        text = f"set {key}, so that {energy} MWh {effect} {reach.clock.during(missing.any(axis=0))}"
        remedy = Remedy(self.cause, text, {(key,): 1.0})
        return shortfall_findings(self.cause, missing, reach, outcome), [remedy]


class FinalLevels(Slack):
    """One amount for each store, in MWh, so that it is the worst over the scenarios."""

    cause = "final level"
    weight = 2.0

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        self.stores = [block for block in blocks_of(model, AssetBlock) if block.asset.store]
        self._open(model, len(self.stores))
        for k, store in enumerate(self.stores):
            for block in store.block_data_objects():
                for row in getattr(block, "final_energy", {}).values():
                    self._widen(row, self.block.amount[k])
        return self._total()

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        findings: list[Finding] = []
        remedies = []
        rows = {asset.name: asset for asset in outcome.assets}
        for block, missing in zip(self.stores, self._amounts().tolist(), strict=True):
            if not missing:
                continue
            asset = block.asset.at_sizes(block.chosen_sizes())
            store, row = asset.store, rows[asset.name]
            assert store and row.level is not None
            key, end = store.final_key, reach.case.periods
            is_short = np.broadcast_to(row.level, reach.load.shape)[:, -1] < store.final - missing / 2
            default = f", which equals {store.initial_key} unless it is set" * (getattr(asset, key) is None)
            text = f"{asset.name} ends {about(missing)} MWh short of its {key}{default}"
            findings.append(
                reach.finding(self.cause, end - 1, end, text, is_short if is_short.any() else None)
            )
            level = rounded_down(store.as_key(store.final - missing))
            asked = figure(store.as_key(store.final))
            text = f"lower {key} of {asset.name} from {asked} to {figure(level)}{measure(asset, key)}"
            section = block.parent_component().local_name
            remedies.append(Remedy(self.cause, text, {(section, asset.name, key): level}))
        return findings, remedies
