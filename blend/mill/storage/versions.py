"""A mill's versions in its file. Each holds only what its command changed, and any of them can be read again."""

from __future__ import annotations

import datetime
import json
import sqlite3
import threading
from collections.abc import Callable, Mapping
from dataclasses import asdict, fields, replace
from typing import Any, NamedTuple

from blend.domain.bale_list import BaleList
from blend.domain.settings import Settings
from blend.mill.state import Mill, OfferFile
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


class _Coding(NamedTuple):
    write: Callable[[Any], Any] = lambda value: value
    read: Callable[[Any], Any] = lambda stored: stored


def _by_number(coding: _Coding) -> _Coding:
    return _Coding(
        lambda by_number: [[number, coding.write(value)] for number, value in by_number.items()],
        lambda stored: {number: coding.read(value) for number, value in stored},
    )


# A field of the mill that is not named here is plain JSON.
_CODINGS: Mapping[str, _Coding] = {
    "blends": _Coding(codec.write_blends, codec.read_blends),
    "scheme": _Coding(codec.write_scheme, codec.read_scheme),
    "previous": _Coding(codec.write_mixes, codec.read_mixes),
    "settings": _Coding(asdict, lambda stored: Settings(**stored)),
    "demand": _by_number(_Coding()),
    "dates": _by_number(_Coding(datetime.date.isoformat, datetime.date.fromisoformat)),
    "arrivals": _by_number(_Coding(codec.write_piles, codec.read_piles)),
    "arrival_prices": _Coding(codec.write_piles, codec.read_piles),
    "deliveries": _by_number(
        _Coding(
            lambda rows: list(map(codec.write_row, rows)),
            lambda stored: BaleList(map(codec.read_row, stored)),
        )
    ),
    "offers": _Coding(
        lambda files: [[file.name, file.content.hex(), list(file.answers.items())] for file in files],
        lambda stored: tuple(
            OfferFile(name, bytes.fromhex(content), {tuple(subject): said for subject, said in answers})
            for name, content, answers in stored
        ),
    ),
    "received": _Coding(read=tuple),
    "history": _Coding(bytes.hex, bytes.fromhex),
}
_PARTS = [field.name for field in fields(Mill) if field.name not in ("version", "token", "rows")]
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
        Entry(version, token, datetime.datetime.fromisoformat(time), *rest)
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
        parts[name] = (
            _CODINGS.get(name, _Coding()).read(codec.unpack(stored[0])) if stored else getattr(Mill(), name)
        )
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
    stored = json.loads(f"[{','.join(content for _entry, content in changed if content)}]")
    rows = [*(row for row in known if row.entry not in touched), *map(codec.read_row, stored)]
    return BaleList(sorted(rows, key=lambda row: row.entry))


def write(connection: sqlite3.Connection, before: Mill, after: Mill, entry: Entry) -> Mill:
    """Stores `after` as the version that follows `before`."""
    connection.execute(
        "INSERT INTO journal (version, token, time, author, command, detail) VALUES (?, ?, ?, ?, ?, ?)",
        entry._replace(time=entry.time.isoformat()),  # type: ignore[arg-type]
    )
    for name in _PARTS:
        value, was = getattr(after, name), getattr(before, name)
        if value != was or (isinstance(value, Mapping) and list(value) != list(was)):
            content = codec.pack(_CODINGS.get(name, _Coding()).write(value))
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
