"""Finished pieces of a long job, kept on disk so that they outlast a kill.

Each is JSON in an SQLite file, under a fingerprint of all that it depends on. So a piece is found again only
while its inputs are unchanged, and reading one runs no code.
"""

import hashlib
import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, Self

from isles_milp import __version__
from isles_milp.errors import UsageError

_APPLICATION_ID = int.from_bytes(b"isle")


def fingerprint(*inputs: object) -> str:
    return hashlib.sha256(
        json.dumps([__version__, *inputs], sort_keys=True, default=repr).encode()
    ).hexdigest()


class Journal:
    """One job at a time holds the file. With no path nothing is kept."""

    def __init__(self, path: str | PathLike[str] | None) -> None:
        self.path = None if path is None else Path(path)
        self._database: sqlite3.Connection | None = None

    def __enter__(self) -> Self:
        if self.path is None:
            return self
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self._plain_errors():
            # The absolute path, since SQLite gives the name ":memory:" a meaning.
            database = sqlite3.connect(self.path.absolute(), timeout=1, isolation_level=None)
            try:
                self._claim(database)
            except BaseException:
                database.close()
                raise
        self._database = database
        return self

    def __exit__(self, *_: object) -> None:
        if self._database is not None:
            self._database.close()

    def get(self, key: str) -> Any:
        """The piece of work kept under this key. None if there is none, or if it is damaged."""
        if self._database is None:
            return None
        with self._plain_errors():
            row = self._database.execute(
                "SELECT CAST(json AS BLOB), checksum FROM pieces WHERE key = ?", [key]
            ).fetchone()
        return json.loads(row[0]) if row and row[1] == hashlib.sha256(row[0] or b"").hexdigest() else None

    def put(self, key: str, piece: object) -> None:
        if self._database is not None:
            text = json.dumps(piece, separators=(",", ":"))
            with self._plain_errors():
                row = [key, text, hashlib.sha256(text.encode()).hexdigest()]
                self._database.execute("REPLACE INTO pieces VALUES (?, ?, ?)", row)

    def _claim(self, database: sqlite3.Connection) -> None:
        database.execute("PRAGMA locking_mode = EXCLUSIVE")
        database.execute("BEGIN EXCLUSIVE")
        if not database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
            database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            database.execute("CREATE TABLE pieces (key TEXT PRIMARY KEY, json TEXT, checksum TEXT)")
        elif database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            raise sqlite3.DatabaseError("another program made it")
        database.execute("COMMIT")

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            busy = getattr(error, "sqlite_errorname", "") == "SQLITE_BUSY"
            fault = "another run is using it" if busy else f"progress cannot be kept there: {error}"
            raise UsageError(f"{self.path}: {fault}") from None
        except sqlite3.DatabaseError as error:
            raise UsageError(
                f"{self.path}: is damaged, or is no checkpoint ({error}); move it away to start afresh"
            ) from None
