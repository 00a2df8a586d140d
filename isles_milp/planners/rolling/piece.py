"""A stretch of the schedule: cut from a window, kept as JSON, and joined to the others."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any

import numpy as np

from isles_milp.errors import UsageError
from isles_milp.planners.plan import Beside
from isles_milp.results.outcome import AssetOutcome, Outcome
from isles_milp.system.hold_policy import Eased
from isles_milp.system.values import Array

_SERIES = ("power", "on", "mode", "reserve_up", "reserve_down", "energy")


@dataclass(frozen=True)
class Piece:
    outcome: Outcome
    periods: int
    # The `state` port of each block that has one: an array, or several by name.
    block_states: dict[str, Any] = field(default_factory=dict)
    stopped: str | None = None  # why its window's search ended short of the gap
    floor_share: float = 1.0  # how much of the storage floors its window kept
    facts: dict[str, Any] = field(default_factory=dict)  # of its window's plan
    beside: Beside = field(default_factory=dict)
    eased: dict[str, Eased] = field(default_factory=dict)  # by unit: the rules that it was let off

    def cut(self, start: int, stop: int) -> "Piece":
        return replace(map_arrays(lambda values: values[..., start:stop].copy(), self), periods=stop - start)

    def to_json(self) -> dict[str, Any]:
        plain = map_arrays(lambda values: values.tolist(), self)
        return vars(plain) | {
            "outcome": vars(plain.outcome) | {"assets": [vars(asset) for asset in plain.outcome.assets]}
        }

    @classmethod
    def from_json(cls, keys: dict[str, Any]) -> "Piece":
        outcome = keys["outcome"]
        assets = [AssetOutcome(**_with_arrays(asset)) for asset in outcome.pop("assets")]
        facts = keys.pop("facts")
        return cls(
            **_with_arrays(keys) | {"outcome": Outcome(assets, **_with_arrays(outcome)), "facts": facts}
        )


def map_arrays(change: Callable[[Any], Any], value: Any) -> Any:
    """A copy with every array in it changed, however deep it lies."""
    if isinstance(value, np.ndarray):
        return change(value)
    if isinstance(value, dict):
        return {key: map_arrays(change, inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [map_arrays(change, inner) for inner in value]
    if is_dataclass(value) and not isinstance(value, type):
        return type(value)(*(map_arrays(change, getattr(value, key.name)) for key in fields(value)))
    return value


def check_same_blocks(first: Piece, later: Piece) -> None:
    if differing := {name for name, *_ in _layout(first) ^ _layout(later)}:
        raise UsageError(
            "extend should add the same Devices, with the same ports, to every window; "
            f"this one differs from the first in {', '.join(sorted(differing))}"
        )


def stitch(pieces: Sequence[Piece]) -> Outcome:
    """A cost part that a window had no use for is zero there, and a price that it did not find is unknown."""
    lengths = [piece.periods for piece in pieces]
    outcomes = [piece.outcome for piece in pieces]
    by_name = [{asset.name: asset for asset in outcome.assets} for outcome in outcomes]

    def join(members: Sequence[Any], key: str) -> Any:
        parts = [getattr(member, key) for member in members]
        return None if parts[0] is None else np.concatenate(parts, axis=-1)

    def join_by_key(tables: list[dict[str, Array]], missing: float) -> dict[str, Array]:
        return {
            key: np.concatenate(
                [
                    np.ravel(table.get(key, np.full(n, missing)))
                    for table, n in zip(tables, lengths, strict=True)
                ]
            )
            for key in dict.fromkeys(key for table in tables for key in table)
        }

    assets = []
    for name, first in by_name[0].items():
        runs = [named[name] for named in by_name]
        costs = join_by_key([run.costs for run in runs], 0.0)
        products = join_by_key([run.products for run in runs], 0.0)
        assets.append(
            replace(first, costs=costs, products=products, **{key: join(runs, key) for key in _SERIES})
        )
    return Outcome(
        assets,
        join(outcomes, "lost_load"),
        join(outcomes, "dump"),
        join_by_key([outcome.prices for outcome in outcomes], np.nan),
        join_by_key([outcome.bus_prices for outcome in outcomes], np.nan),
    )


def stitch_beside(pieces: Sequence[Piece]) -> Beside:
    return {
        name: {key: np.concatenate([piece.beside[name][key] for piece in pieces]) for key in columns}
        for name, columns in pieces[0].beside.items()
    }


def _layout(piece: Piece) -> set[tuple[Any, ...]]:
    return {
        (asset.name, asset.kind, asset.bus, *(getattr(asset, key) is None for key in _SERIES))
        for asset in piece.outcome.assets
    }


def _with_arrays(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_arrays(inner) for key, inner in value.items()}
    return np.array(value) if isinstance(value, list) else value
