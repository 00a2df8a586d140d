"""The file, and the row or line, that a message about a case concerns."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from isles_milp.errors import CaseError
from isles_milp.readers.problems import MOST_LISTED
from isles_milp.readers.yaml_values import Keys


class Places:
    """Messages begin with the keys that lead to a fault, as in `thermal 'diesel': p_max: …`."""

    def __init__(self, path: Path, keys: dict[str, object]) -> None:
        self.path, self._keys = path, keys
        self._entries: dict[str, tuple[str, object]] = {}

    def add(self, start: str, place: str, keys: object = None) -> None:
        """Messages that begin with `start` are about `place`, or about the line of one of its `keys`."""
        self._entries[start] = place, keys

    def of(self, message: str) -> str:
        for start, (place, keys) in self._entries.items():
            if message.startswith(start):
                return self.line(keys, message.removeprefix(start)) or place
        return self.line(self._keys, message) or str(self.path)

    def placed(self, message: str) -> str:
        return f"{self.of(message)}: {message}"

    @contextmanager
    def placing(self, start: str = "") -> Iterator[None]:
        """Place each problem of a CaseError that the block raises, whose keys lie below those of `start`."""
        try:
            yield
        except CaseError as error:
            problems = error.problems[: MOST_LISTED + 1]
            raise CaseError(*(self.placed(start + problem) for problem in problems)) from None

    def line(self, keys: object, message: str) -> str | None:
        """The line of the key that a message begins with."""
        line = None
        for step in message.split(": "):
            key = step if isinstance(keys, Keys) and step in keys else step.partition(" ")[0]
            if not isinstance(keys, Keys) or key not in keys:
                break
            line, keys = keys.lines[key], keys[key]
        return f"{self.path}: line {line}" if line else None
