"""A mill's versions in its file. Each holds only what its command changed, and any of them can be read again."""

from __future__ import annotations

import datetime
import json
import sqlite3
import threading
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from blend.domain.bale_list import BaleList
from blend.i18n import storable
from blend.mill.state import Mill
from blend.mill.storage import codec
from blend.reading.memory import uncollected

KEPT_MILLS = 8  # in memory; versions of one mill share their rows


class Entry(NamedTuple):
    """One line of the journal."""

    version: int
    token: str
    time: datetime.datetime
    author: str
    command: str
    detail: str


_PARTS = codec.kinds_of(Mill, but=("version", "token", "rows"))  # each is stored when it changes
_kept: dict[str, Mill] = {}
_lock = threading.Lock()


def remember(mill: Mill) -> Mill:
    with _lock:
        _kept.pop(mill.token, None)
        _kept[mill.token] = mill
        for token in list(_kept)[:-KEPT_MILLS]:
            del _kept[token]
    return mill


def journal(connection: sqlite3.Connection, most: int = -1) -> list[Entry]:
    """The latest entry comes first."""
    rows = connection.execute(
        "SELECT version, token, time, author, command, detail FROM journal ORDER BY version DESC LIMIT ?",
        (most,),
    )
    return [
        Entry(version, token, codec.read(time, datetime.datetime), *rest)
        for version, token, time, *rest in rows
    ]


def _token_of(connection: sqlite3.Connection, version: int) -> str:
    row = connection.execute("SELECT token FROM journal WHERE version = ?", (version,)).fetchone()
    return row[0] if row else ""


@uncollected()
def read(connection: sqlite3.Connection, version: int | None = None) -> Mill:
    """By default the latest. It starts from the nearest version in memory, so only what differs is read."""
    if version is None:
        [(version,)] = connection.execute("SELECT coalesce(max(version), 0) FROM journal")
        assert version is not None
    if not (token := _token_of(connection, version)):
        return Mill()
    with _lock:
        kept = list(_kept.values())
    related = [mill for mill in kept if _token_of(connection, mill.version) == mill.token]
    base = min(related, key=lambda mill: abs(mill.version - version), default=Mill())
    if base.token == token:
        return remember(base)
    span = {"now": version, "low": min(version, base.version), "high": max(version, base.version)}
    parts = {}
    for (name,) in connection.execute(
        "SELECT DISTINCT name FROM parts WHERE version > :low AND version <= :high", span
    ).fetchall():
        stored = connection.execute(
            "SELECT content FROM parts WHERE name = ? AND version <= ? ORDER BY version DESC LIMIT 1",
            (name, version),
        ).fetchone()
        parts[name] = codec.read(codec.unpack(stored[0]), _PARTS[name]) if stored else getattr(Mill(), name)
    return remember(
        replace(base, version=version, token=token, rows=_rows(connection, base.rows, span), **parts)
    )


def _rows(connection: sqlite3.Connection, known: BaleList, span: Mapping[str, int]) -> BaleList:
    there = "since <= :now AND coalesce(until > :now, 1)"
    # From nothing, the rows that have come and gone need not be looked at.
    moved = "(since > :low AND since <= :high) OR (until > :low AND until <= :high)" if span["low"] else there
    changed = connection.execute(
        f"SELECT entry, CASE WHEN {there} THEN content END FROM stock WHERE {moved}", span
    ).fetchall()
    if not changed:
        return known
    touched = {entry for entry, _content in changed}
    with codec.decoding():
        stored = json.loads(f"[{','.join(content for _entry, content in changed if content)}]")
        rows = [*(row for row in known if row.entry not in touched), *map(codec.read_row, stored)]
    return BaleList(sorted(rows, key=lambda row: row.entry))


def write(connection: sqlite3.Connection, before: Mill, after: Mill, entry: Entry) -> Mill:
    """Stores `after` as the version that follows `before`."""
    connection.execute(
        "INSERT INTO journal (version, token, time, author, command, detail) VALUES (?, ?, ?, ?, ?, ?)",
        (entry.version, entry.token, entry.time.isoformat(), *map(storable, entry[3:])),
    )
    for name, kind in _PARTS.items():
        value, was = getattr(after, name), getattr(before, name)
        if value != was or (isinstance(value, Mapping) and list(value) != list(was)):
            content = codec.pack(codec.write(value, kind))
            connection.execute(
                "INSERT INTO parts (name, version, content) VALUES (?, ?, ?)", (name, entry.version, content)
            )
    if after.rows is not before.rows:
        old, new = ({row.entry: row for row in mill.rows} for mill in (before, after))
        assert len(new) == len(after.rows) and 0 not in new, "every row needs an entry number of its own"
        same = {number for number, row in new.items() if old.get(number) is row or old.get(number) == row}
        connection.executemany(
            "UPDATE stock SET until = ? WHERE entry = ? AND until IS NULL",
            ((entry.version, number) for number in old if number not in same),
        )
        connection.executemany(
            "INSERT INTO stock (entry, since, content) VALUES (?, ?, ?)",
            (
                (number, entry.version, codec.as_json(codec.write_row(row)))
                for number, row in new.items()
                if number not in same
            ),
        )
    return replace(after, version=entry.version, token=entry.token)
