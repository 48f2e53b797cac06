"""Keeps records. None is ever changed or deleted: a correction is a new revision."""

from __future__ import annotations

import datetime
import getpass
import hashlib
import json
import os
import sqlite3
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import platformdirs

from blend.i18n import Text
from blend.mill import codec
from blend.mill.database import Damaged, LedgerError, copy_of, explained, transaction
from blend.mill.record import Record
from blend.mill.scores import Summary, read_summary, write_summary

_LATEST = "revision = (SELECT max(revision) FROM records AS other WHERE other.number = records.number)"


class Conflict(LedgerError):
    """Somebody else recorded this application or revision first."""


def pack(content: Any) -> bytes:
    """Compresses a value for storage, which also gives it a checksum."""
    return zlib.compress(json.dumps(content, separators=(",", ":")).encode())


def unpack(packed: bytes) -> Any:
    return json.loads(zlib.decompress(packed))


def default_path() -> Path:
    return Path(
        os.environ.get("BLEND_LEDGER")
        or platformdirs.user_data_path("cotton-blend", appauthor=False) / "ledger.sqlite"
    )


def user_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return ""


def _rules(record: Record) -> str:
    blends = sorted(record.application.blends.values(), key=lambda blend: blend.name)
    specifications = [
        (blend.name, blend.size, sorted(blend.mean_ranges.items()), sorted(blend.limits.items()))
        for blend in blends
    ]
    return hashlib.sha256(repr(specifications).encode()).hexdigest()[:16]


def _records(connection: sqlite3.Connection, where: str, *values: object) -> list[Record]:
    rows = connection.execute(f"SELECT content FROM records WHERE {where} ORDER BY number, revision", values)
    return [codec.read_record(unpack(content)) for (content,) in rows]


@dataclass(frozen=True)
class Ledger:
    path: Path

    @property
    def practice(self) -> Ledger:
        """Returns the ledger that takes the records made on the sample."""
        return Ledger(self.path.with_name(f"{self.path.stem}-practice{self.path.suffix}"))

    def add(self, records: Sequence[Record]) -> int:
        """Adds all the records or none, and returns how many were new. One sent twice is kept once."""
        rows = [
            (record, pack(write_summary(record, _rules(record))), pack(codec.write_record(record)))
            for record in records
        ]
        added = 0
        with transaction(self.path, write=True) as connection:
            for record, summary, content in rows:
                if connection.execute("SELECT 1 FROM records WHERE token = ?", (record.token,)).fetchone():
                    continue
                [(latest,)] = connection.execute(
                    "SELECT coalesce(max(revision), 0) FROM records WHERE number = ?", (record.number,)
                )
                if record.revision != latest + 1:
                    raise Conflict(
                        Text(
                            "The ledger holds another record of application {number:d}, so nothing was added.",
                            number=record.number,
                        )
                    )
                connection.execute(
                    "INSERT INTO records (number, revision, token, summary, content) VALUES (?, ?, ?, ?, ?)",
                    (record.number, record.revision, record.token, summary, content),
                )
                added += 1
        return added

    def state(self) -> int:
        """Returns a number that grows with each record or revision."""
        with transaction(self.path) as connection:
            return int(connection.execute("SELECT count(*) FROM records").fetchone()[0])

    def _read(self, where: str, *values: object) -> list[Record]:
        with transaction(self.path) as connection:
            return _records(connection, where, *values)

    def records(self) -> list[Record]:
        """Returns the latest revision of each application."""
        return self._read(_LATEST)

    def revisions(self, number: int | None = None) -> list[Record]:
        return self._read("1") if number is None else self._read("number = ?", number)

    def last(self, before: int = 2**62) -> Record | None:
        revisions = self._read("number = (SELECT max(number) FROM records WHERE number < ?)", before)
        return revisions[-1] if revisions else None

    def summaries(self) -> list[Summary]:
        with transaction(self.path) as connection:
            rows = connection.execute(
                f"SELECT number, revision, token, summary FROM records WHERE {_LATEST} ORDER BY number"
            )
            return [
                read_summary(number, revision, token, unpack(summary))
                for number, revision, token, summary in rows
            ]

    def backup(self) -> bytes:
        with transaction(self.path) as connection:
            return connection.serialize()

    def restore(self, content: bytes, name: str) -> int:
        """Adds the backup's records that are missing, so nothing newer is lost. A damaged file is set aside."""
        if not content:
            raise Damaged(name)
        with copy_of(content, name) as connection:
            records = _records(connection, "1")
        try:
            self.revisions()
            self.summaries()
        except Damaged:
            with explained(str(self.path)):
                self.path.rename(
                    self.path.with_name(f"{self.path.name}.damaged-{datetime.datetime.now():%Y%m%d-%H%M%S}")
                )
        return self.add(records)
