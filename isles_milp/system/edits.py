"""A case with some keys changed, however deep they lie."""

from collections.abc import Mapping
from typing import Any

# Keys from the case down. An entry of a list goes by its position or by its name.
KeyPath = tuple[str | int, ...]
Edits = dict[KeyPath, Any]


def edited(part: Any, edits: Mapping[KeyPath, Any]) -> Any:
    """A case, or a part of one, with a new value at each path. None in place of a whole entry drops it.

    All changes to a record are made at once, since one alone may leave it unsound.
    """
    if not edits or () in edits:
        return edits.get((), part)
    below: dict[Any, Edits] = {}
    for path, value in edits.items():
        below.setdefault(path[0], {})[path[1:]] = value
    if isinstance(part, tuple):
        each = (below.get(k) or below.get(vars(entry).get("name"), {}) for k, entry in enumerate(part))
        return [entry for entry in map(edited, part, each) if entry is not None]
    keys = {key: edited(getattr(part, key, None), own) for key, own in below.items()}
    return keys if part is None else part.replace(**keys)
