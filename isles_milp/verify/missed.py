"""The rules that a run on actuals has declared missed. Such a miss is a warning, not a breach."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from isles_milp.system.values import Mask

_KEYS = {"section": str, "start": int, "stop": int, "text": str}


def missed_periods(summary: Mapping[str, Any], section: str, periods: int) -> Mask:
    chosen = np.zeros(periods, dtype=bool)
    for entry in _by_section(summary).get(section, ()):
        chosen[entry["start"] : entry["stop"]] = True
    return chosen


def missed_warnings(summary: Mapping[str, Any]) -> Iterator[str]:
    for section, (first, *rest) in _by_section(summary).items():
        more = f"; `missed` in summary.json lists {len(rest):,} more" * bool(rest)
        yield f"{section} gave way to what happened: {first['text']}{more}"


def _by_section(summary: Mapping[str, Any]) -> dict[str, list[dict[str, Any]]]:
    """An entry that is not well formed excuses nothing."""
    listed, found = summary.get("missed"), dict[str, list[dict[str, Any]]]()
    for entry in listed if isinstance(listed, list) else ():
        if isinstance(entry, dict) and all(isinstance(entry.get(key), kind) for key, kind in _KEYS.items()):
            found.setdefault(entry["section"], []).append(entry)
    return found
