"""summary.json, as strict JSON that any language reads."""

import json
from collections.abc import Mapping
from math import isfinite
from pathlib import Path
from typing import Any

from isles_milp.errors import CaseError
from isles_milp.system.case import FORMAT

_REQUIRED = ("name", "status", "objective", "bound", "gap", "verified", "costs")


class NewerFormat(CaseError):
    """A result that a later release wrote."""


def summary_text(summary: Mapping[str, object]) -> str:
    return json.dumps(_plain(summary), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def read_summary(path: Path) -> dict[str, Any]:
    try:
        # From bytes, json finds out UTF-8, UTF-16 and a byte-order mark by itself.
        summary = json.loads(path.read_bytes(), object_pairs_hook=_unique_keys)
    except UnicodeDecodeError:
        raise CaseError(f"{path}: is not in UTF-8; save it in that encoding") from None
    except (ValueError, RecursionError) as error:
        raise CaseError(f"{path}: is not valid JSON: {error}") from None
    number = summary.get("format") if isinstance(summary, dict) else None
    if type(number) not in (int, float) or number is None or not number >= 1:
        raise CaseError(f"{path}: is not the summary of a result: it has no format number")
    if number > FORMAT:
        raise NewerFormat(
            f"{path}: this is format {number}, and this version reads up to {FORMAT}; upgrade isles-milp"
        )
    if missing := [key for key in _REQUIRED if key not in summary]:
        raise CaseError(*(f"{path}: {key}: is missing" for key in missing))
    if not isinstance(summary.get("files", {}), dict):
        raise CaseError(f"{path}: files: should give the checksum of each file by its name")
    return dict(summary)


def _unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    keys: dict[str, Any] = {}
    for key, value in pairs:
        if key in keys:
            raise ValueError(f"the key {key!r} is repeated")
        keys[key] = value
    return keys


def _plain(value: object) -> object:
    """NumPy's types as Python's, and null for a number that JSON lacks."""
    if isinstance(value, Mapping):
        return {str(key): _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    return None if isinstance(value, float) and not isfinite(value) else value
