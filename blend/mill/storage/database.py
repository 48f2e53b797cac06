"""The ledger's SQLite file: its format, its transactions, and what is said when it cannot be used."""

from __future__ import annotations

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from blend.domain.errors import InputError, Place, Remark
from blend.i18n import Text
from blend.mill.storage.codec import Unreadable
from blend.mill.storage.migrations import APPLICATION_ID, MIGRATIONS
from blend.reports.saving import create, save_ledger

WAIT_SECONDS = 30.0
# SQLite has no code of its own for these.
_SIGNS_OF_DAMAGE = (
    "no such table",
    "no such column",
    "Could not decode",
    "unsupported file format",
    "malformed JSON",
)
_whole: dict[Path, tuple[int, int]] = {}  # the time and size at which each file was last found whole
_last_migrated: dict[object, bytes] = {}


class LedgerError(InputError):
    pass


_NO_LEDGER = Text(
    "This is not a ledger, or it is damaged. It was left untouched. Restore a backup on the Data page."
)
_EMPTY = Text(
    "This ledger is damaged: the file is empty. Restore a backup on the Data page, or delete the file to begin a new mill."
)


class Damaged(LedgerError):
    def __init__(self, name: str, text: Text = _NO_LEDGER) -> None:
        super().__init__(Remark(text, Place(name)))


@contextmanager
def explained(name: str) -> Iterator[None]:
    """Turns the failures of SQLite, the disk and stored content into messages. Any other error is ours."""
    try:
        yield
    except Unreadable as error:
        raise Damaged(name) from error
    except (sqlite3.Error, OSError) as error:
        code = getattr(error, "sqlite_errorname", "SQLITE_IOERR" if isinstance(error, OSError) else "")
        if code.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")) or str(error).startswith(_SIGNS_OF_DAMAGE):
            raise Damaged(name) from error
        if code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
            text = Text("The ledger is busy, and nothing was written. Try again in a moment.")
        elif code.startswith(
            ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_PERM")
        ):
            text = Text(
                "The ledger cannot be reached or written, and nothing in it was changed. Check that the disk has room and that the folder may be written to, then try again."
            )
        else:
            raise
        raise LedgerError(Remark(text, Place(name))) from error


def too_new(version: int, name: str) -> LedgerError:
    text = Text(
        "This was saved in format {found}, and this version reads format {known}. Update the program.",
        found=version,
        known=len(MIGRATIONS),
    )
    return LedgerError(Remark(text, Place(name)))


def _version(connection: sqlite3.Connection, name: str) -> int:
    """Returns the file's format version, which is 0 for an empty file."""
    [(version, owner, tables)] = connection.execute(
        "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_master) FROM pragma_user_version, pragma_application_id"
    )
    if (owner != APPLICATION_ID or version < 1) and (tables or version or owner):
        raise Damaged(name)
    if version > len(MIGRATIONS):
        raise too_new(version, name)
    return int(version)


def _check_whole(connection: sqlite3.Connection, name: str) -> None:
    if connection.execute("PRAGMA integrity_check(1)").fetchall() != [("ok",)]:
        raise Damaged(name)


def _migrate(connection: sqlite3.Connection, version: int) -> None:
    for number, steps in enumerate(MIGRATIONS[version:], version + 1):
        for step in (*steps, f"PRAGMA user_version = {number}"):
            if isinstance(step, str):
                connection.execute(step)
            else:
                step(connection)


def _state(path: Path) -> tuple[int, int]:
    stat = path.stat()
    return stat.st_mtime_ns, stat.st_size


def _keep_a_copy(connection: sqlite3.Connection, path: Path, version: int) -> None:
    """Before its format changes, the file is kept as it was, so that the earlier program can still open it."""
    content, kept = connection.serialize(), path.with_name(f"{path.name}.format-{version}")
    if kept.exists() and kept.read_bytes() != content:  # of another file that once had this name
        kept = kept.with_name(f"{kept.name}-{zlib.crc32(content):08x}")
    save_ledger(kept, content, path)


def connect(path: Path | str) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=WAIT_SECONDS, isolation_level=None)


def _migrated(connection: sqlite3.Connection, path: Path, version: int) -> bytes:
    """An older file is read through a copy in today's format until it is first written. That is made once."""
    state = (path, _state(path)) if version else None
    if (content := _last_migrated.get(state)) is None:
        with copy_of(connection.serialize() if version else b"", str(path)) as copy:
            content = copy.serialize()
        _last_migrated.clear()
        _last_migrated[state] = content
    return content


@contextmanager
def transaction(path: Path, write: bool = False) -> Iterator[sqlite3.Connection]:
    """Opens a transaction that happens whole or not at all. Reading never creates or changes the file."""
    with explained(str(path)):
        if path.is_file() and not path.stat().st_size:
            raise Damaged(str(path), _EMPTY)
        if write and not path.exists():  # whole at once, so that only damage leaves an empty file
            path.parent.mkdir(parents=True, exist_ok=True)
            with copy_of(b"", str(path)) as new:
                create(path, new.serialize())
        with closing(connect(path if write or path.exists() else ":memory:")) as connection:
            connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            version = _version(connection, str(path))
            if version and _whole.get(path) != (state := _state(path)):
                _check_whole(connection, str(path))
                _whole[path] = state
            if write or version == len(MIGRATIONS):
                if 0 < version < len(MIGRATIONS):
                    _keep_a_copy(connection, path, version)
                    _last_migrated.clear()
                _migrate(connection, version)
                yield connection
                connection.execute("COMMIT")
                if write:
                    _whole[path] = _state(path)
            else:
                with closing(connect(":memory:")) as copy:
                    copy.deserialize(_migrated(connection, path, version))
                    yield copy


@contextmanager
def held(path: Path) -> Iterator[sqlite3.Connection]:
    """Keeps everybody else out of a sound file, also between transactions."""
    with explained(str(path)), closing(connect(path)) as connection:
        connection.execute("BEGIN EXCLUSIVE")
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        connection.execute("COMMIT")
        yield connection


@contextmanager
def copy_of(content: bytes, name: str) -> Iterator[sqlite3.Connection]:
    """Opens a ledger's bytes in memory, and brings the copy to today's format."""
    with explained(name), closing(connect(":memory:")) as connection:
        if content:
            # These two bytes of the header ask for a write-ahead log, which a database in memory cannot have.
            connection.deserialize(content[:18] + content[18:20].replace(b"\2", b"\1") + content[20:])
        version = _version(connection, name)
        _check_whole(connection, name)
        _migrate(connection, version)
        yield connection
