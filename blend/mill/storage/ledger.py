"""A mill's file, the ledger. No version or record in it is ever changed or deleted: each change is a new one."""

from __future__ import annotations

import datetime
import getpass
import os
import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import platformdirs

from blend.digest import digest
from blend.i18n import Text
from blend.mill.lookup import Issued
from blend.mill.record import Record, new_token, now
from blend.mill.state import Mill
from blend.mill.storage import versions
from blend.mill.storage.codec import pack, unpack
from blend.mill.storage.database import Damaged, LedgerError, copy_of, explained, held, transaction
from blend.mill.storage.record_codec import Openings, read_record, write_record
from blend.mill.storage.versions import Entry
from blend.mill.summary import Summary, read_summary, write_summary
from blend.reports.saving import save

_LATEST = "revision = (SELECT max(revision) FROM records AS other WHERE other.number = records.number)"
_STANDING = f"{_LATEST} AND (number, revision) NOT IN voids"


class Conflict(LedgerError):
    """Somebody else got there first."""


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
    rules = [
        (b.name, b.size, sorted(b.mean_ranges.items()), sorted(b.limits.items()))
        + ((sorted(b.targets.items()), b.max_lot_pct) if b.targets or b.max_lot_pct else ())
        for b in blends
    ]
    return digest(repr(rules), 16)


def _openings(connection: sqlite3.Connection) -> Openings:
    return lambda version: versions.read(connection, version).application


def _add(connection: sqlite3.Connection, record: Record) -> None:
    at = record.number, record.revision
    connection.execute(
        "INSERT INTO records (number, revision, token, summary, content) VALUES (?, ?, ?, ?, ?)",
        (
            *at,
            record.token,
            pack(write_summary(record, _rules(record))),
            pack(write_record(record, _openings(connection))),
        ),
    )
    connection.execute("DELETE FROM issued WHERE number = ?", (record.number,))
    if record.voided:
        connection.execute("INSERT INTO voids (number, revision) VALUES (?, ?)", at)
    else:
        issued = (
            (record.number, row.lot, row.bale, row.bales) for row in record.rows_taken if row.lot or row.bale
        )
        connection.executemany("INSERT INTO issued (number, lot, bale, bales) VALUES (?, ?, ?, ?)", issued)


@dataclass(frozen=True)
class Ledger:
    path: Path

    def mill(self, version: int | None = None) -> Mill:
        """The mill as it is now, or as it was at a version. A file that does not exist holds an empty one."""
        with transaction(self.path) as connection:
            return versions.read(connection, version)

    def name(self) -> str:
        with transaction(self.path) as connection:
            rows = connection.execute(
                "SELECT content FROM parts WHERE name = 'name' ORDER BY version DESC LIMIT 1"
            )
            return next((unpack(content) for (content,) in rows), "")

    def journal(self, most: int = -1) -> list[Entry]:
        with transaction(self.path) as connection:
            return versions.journal(connection, most)

    def commit(
        self, seen: Mill, changed: Mill, entry: Entry, records: Sequence[Record] = (), drafted_by: str = ""
    ) -> Mill:
        """Stores all of it or none, and only if the mill is still as it was seen.

        The records take the place of the drafts that `drafted_by` had of them.
        """
        with transaction(self.path, write=True) as connection:
            latest = versions.journal(connection, 1)
            if (latest[0].token if latest else "") != seen.token:
                raise Conflict(
                    Text(
                        "{person} changed the mill meanwhile, so this was not saved. Look again, and repeat it if it still holds.",
                        person=(latest and latest[0].author) or Text("Somebody"),
                    )
                )
            mill = versions.write(connection, seen, changed, entry)
            for record in records:
                _add(connection, record)
                connection.execute(
                    "DELETE FROM drafts WHERE owner = ? AND number = ?", (drafted_by, record.number)
                )
        return versions.remember(mill)

    def _read(self, where: str, *values: object) -> list[Record]:
        with transaction(self.path) as connection:
            rows = connection.execute(
                f"SELECT content FROM records WHERE {where} ORDER BY number, revision", values
            )
            return [read_record(unpack(content), _openings(connection)) for (content,) in rows.fetchall()]

    def records(self, first: int = 0) -> list[Record]:
        """The releases that stand, from the application `first` on, each in its latest revision."""
        return self._read(f"{_STANDING} AND number >= ?", first)

    def record(self, number: int) -> Record | None:
        """The application's latest revision, unless it was voided."""
        return next(iter(self._read(f"{_STANDING} AND number = ?", number)), None)

    def revisions(self, number: int | None = None) -> list[Record]:
        return self._read("1") if number is None else self._read("number = ?", number)

    def last(self) -> Record | None:
        return next(
            iter(self._read(f"{_STANDING} AND number = (SELECT max(number) FROM records WHERE {_STANDING})")),
            None,
        )

    def next_revision(self, number: int) -> int:
        with transaction(self.path) as connection:
            [(latest,)] = connection.execute(
                "SELECT coalesce(max(revision), 0) FROM records WHERE number = ?", (number,)
            )
            return int(latest) + 1

    def summaries(self, with_voided: bool = False) -> list[Summary]:
        """One for each release. `outdated` marks those made before an earlier one was corrected."""
        with transaction(self.path) as connection:
            rows = connection.execute(
                f"SELECT number, revision, token, summary FROM records WHERE {_LATEST if with_voided else _STANDING} ORDER BY number"
            )
            summaries = [
                read_summary(number, revision, token, unpack(summary))
                for number, revision, token, summary in rows
            ]
        corrections = [summary for summary in summaries if summary.corrected_after > summary.number]
        return [
            replace(summary, outdated=True)
            if any(
                c.number < summary.number <= c.corrected_after and (summary.opening or 0) <= c.corrected_at
                for c in corrections
            )
            else summary
            for summary in summaries
        ]

    def issued(self) -> list[Issued]:
        """The numbered bales and the lots that the standing releases took."""
        with transaction(self.path) as connection:
            return list(
                map(
                    Issued._make,
                    connection.execute("SELECT number, lot, bale, bales FROM issued ORDER BY number"),
                )
            )

    def backup(self) -> bytes:
        with transaction(self.path) as connection:
            return connection.serialize()

    def restore(self, content: bytes, name: str, author: str) -> Path | None:
        """Puts the backup in place of the mill, after keeping the file as it was. Returns where that was kept."""
        if not content:
            raise Damaged(name)
        with copy_of(content, name) as backup:
            mill = versions.read(backup)
            for (packed,) in backup.execute(
                "SELECT summary FROM records UNION ALL SELECT content FROM records UNION ALL SELECT content FROM parts"
            ):
                unpack(packed)  # each has a checksum
            versions.write(
                backup, mill, mill, Entry(mill.version + 1, new_token(), now(), author, "restore", name)
            )
            stamp = f"{datetime.datetime.now():%Y%m%d-%H%M%S-%f}"
            kept = self._damaged_aside(stamp)
            with held(self.path) as connection:  # so that no command falls between the copy and the restore
                if connection.execute("SELECT 1 FROM sqlite_master").fetchone():
                    kept = self.path.with_name(f"{self.path.name}.before-{stamp}")
                    save(kept, before := connection.serialize())
                    _carry_drafts(before, backup)
                backup.backup(connection)
        return kept

    def _damaged_aside(self, stamp: str) -> Path | None:
        with explained(str(self.path)):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            try:
                self.mill()
            except Damaged:
                return self.path.rename(self.path.with_name(f"{self.path.name}.damaged-{stamp}"))
        return None


def _carry_drafts(content: bytes, backup: sqlite3.Connection) -> None:
    """People's drafts and waiting uploads go on in the restored mill."""
    with copy_of(content, "") as present:
        for table in ("drafts", "uploads"):
            backup.execute(f"DELETE FROM {table}")
            backup.executemany(
                f"INSERT INTO {table} VALUES (?, ?, ?)", present.execute(f"SELECT * FROM {table}")
            )


@dataclass(frozen=True)
class Desk:
    """Who gives a command, and the mill as they last saw it."""

    ledger: Ledger
    mill: Mill
    author: str
    owner: str = ""  # of their drafts

    def save(
        self, changed: Mill, command: str, detail: str = "", records: Sequence[Record] = (), token: str = ""
    ) -> Mill:
        entry = Entry(self.mill.version + 1, token or new_token(), now(), self.author, command, detail)
        return self.ledger.commit(self.mill, changed, entry, records, self.owner)
