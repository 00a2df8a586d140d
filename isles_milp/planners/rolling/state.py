"""What one window hands to the next: the initial keys of each asset, and the state of a user's blocks."""

from dataclasses import dataclass, field
from typing import Any

from isles_milp.errors import UsageError
from isles_milp.planners.rolling.piece import Piece, map_arrays
from isles_milp.system.case import Case


@dataclass(frozen=True)
class State:
    """The state between two windows. Each mapping is by name, and empty before period 0."""

    keys: dict[str, dict[str, object]] = field(default_factory=dict)
    blocks: dict[str, Any] = field(default_factory=dict)
    sums: dict[str, float] = field(default_factory=dict)  # of summed rules and budgets, so far

    def after(self, case: Case, piece: Piece) -> "State":
        """The state once this piece of the schedule has run."""
        runs, keys = {run.name: run for run in piece.outcome.assets}, {}
        for asset in case.assets:
            before = self.keys.get(asset.name, {})
            keys[asset.name] = asset.state_after(runs[asset.name], case.dt, before)
            if runs[asset.name].energy is not None and not keys[asset.name] and asset.store is None:
                raise UsageError(
                    f"{asset.name!r} has `energy`, but its record has no `store`, so each window "
                    "would start it afresh"
                )
        for name in runs.keys() - keys.keys() - piece.block_states.keys():
            if runs[name].energy is not None:
                raise UsageError(f"{name!r} has `energy`, so to go through windows it must be an asset")
        return State(keys, map_arrays(lambda values: float(values[-1]), piece.block_states))
