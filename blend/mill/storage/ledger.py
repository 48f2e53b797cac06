"""A mill's file, the ledger. No version or record in it is ever changed or deleted: each change is a new one."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path

import platformdirs

from blend.domain.list_row import ListRow
from blend.domain.tags import keys_of
from blend.i18n import Text, storable
from blend.mill.lookup import Issued, Thing
from blend.mill.record import Record
from blend.mill.state import Mill
from blend.mill.storage import codec, issued, versions
from blend.mill.storage.codec import pack, unpack
from blend.mill.storage.database import LedgerError, transaction
from blend.mill.storage.migrations import LATEST, STANDING
from blend.mill.storage.record_codec import OF_SUMMARY, Openings, read_record, write_record, write_summary
from blend.mill.storage.versions import Entry
from blend.mill.summary import Summary

_LARGEST = 2**63 - 1  # that SQLite can be asked for
_MIX = "number = ? AND blend = ? AND mix = ?"


class Conflict(LedgerError):
    """Somebody else got there first."""


def default_path() -> Path:
    return Path(
        os.environ.get("BLEND_LEDGER")
        or platformdirs.user_data_path("cotton-blend", appauthor=False) / "ledger.sqlite"
    )


def _openings(connection: sqlite3.Connection) -> Openings:
    return lambda version: versions.read(connection, version).application


@lru_cache(maxsize=2000)  # every page reads them all, at every click
def _summary(number: int, revision: int, token: str, stored: bytes) -> Summary:
    return Summary(number, revision, token, **codec.read_fields(unpack(stored), OF_SUMMARY))


def _add(connection: sqlite3.Connection, record: Record) -> None:
    at = record.number, record.revision
    connection.execute(
        "INSERT INTO records (number, revision, token, summary, content) VALUES (?, ?, ?, ?, ?)",
        (
            *at,
            record.token,
            pack(write_summary(record)),
            pack(write_record(record, _openings(connection))),
        ),
    )
    if record.voided:
        connection.execute("INSERT INTO voids (number, revision) VALUES (?, ?)", at)
    issued.write(connection, record.number, {} if record.voided else record.by_mix, record.laid_mixes)
    kept = () if record.voided else [mix for mix in record.by_mix if mix not in record.laid_mixes]
    for mix in set(connection.execute("SELECT blend, mix FROM scans WHERE number = ?", at[:1])) - set(kept):
        connection.execute(f"DELETE FROM scans WHERE {_MIX}", (record.number, *mix))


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
        return self._read(f"{STANDING} AND number >= ?", first)

    def record(self, number: int) -> Record | None:
        """The application's latest revision, unless it was voided."""
        if abs(number) > _LARGEST:
            return None
        return next(iter(self._read(f"{STANDING} AND number = ?", number)), None)

    def revisions(self, number: int | None = None) -> list[Record]:
        return self._read("1") if number is None else self._read("number = ?", number)

    def last(self) -> Record | None:
        last = f"(SELECT max(number) FROM records WHERE {STANDING})"
        return next(iter(self._read(f"{STANDING} AND number = {last}")), None)

    def next_revision(self, number: int) -> int:
        with transaction(self.path) as connection:
            [(latest,)] = connection.execute(
                "SELECT coalesce(max(revision), 0) FROM records WHERE number = ?", (number,)
            )
            return int(latest) + 1

    def summaries(self, with_voided: bool = False) -> list[Summary]:
        """One for each release, with today's names of the blends. `outdated` marks those made before an earlier one was corrected."""
        with transaction(self.path) as connection:
            rows = connection.execute(
                f"SELECT number, revision, token, summary FROM records WHERE {LATEST if with_voided else STANDING} ORDER BY number"
            )
            summaries = [_summary(*row) for row in rows]
            if (mill := versions.read(connection)).renames:
                summaries = [each.renamed(partial(mill.name_now, version=each.opening)) for each in summaries]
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

    def issued(self, keys: Iterable[str]) -> list[Issued]:
        """The bales in the standing releases whose numbers have these `tags.bare` forms."""
        with transaction(self.path) as connection:
            return issued.with_keys(connection, keys)

    def issued_in(self, numbers: Iterable[int]) -> list[Issued]:
        with transaction(self.path) as connection:
            return [item for number in numbers for item in issued.read(connection, "number = ?", number)]

    def issued_of(self, thing: Thing) -> list[Issued]:
        with transaction(self.path) as connection:
            if thing.kind == "bale":
                near = issued.with_keys(connection, keys_of(thing.name))
            else:
                where = {"lot": "lot = ?", "location": "instr(location, ?)", "pile": "instr(pile, ?)"}[
                    thing.kind
                ]
                near = issued.read(connection, where, thing.name)
        return list(filter(thing.holds, near))

    def issued_names(self) -> list[Sequence[str | None]]:
        with transaction(self.path) as connection:
            return list(issued.names(connection))

    def ever_in_stock(self, keys: Iterable[str]) -> list[ListRow]:
        with transaction(self.path) as connection:
            return issued.ever_in_stock(connection, keys)

    def scans(self, number: int, blend: str, mix: int) -> list[tuple[str, bool]]:
        """What was scanned of a mix that is being checked, and whether it was insisted on."""
        with transaction(self.path) as connection:
            rows = connection.execute(
                f"SELECT tag, insisted FROM scans WHERE {_MIX} ORDER BY rowid", (number, blend, mix)
            )
            return [(tag, bool(insisted)) for tag, insisted in rows]

    def keep_scan(self, number: int, blend: str, mix: int, tag: str, insisted: bool = False) -> None:
        """Scans are no versions: they change nothing until the mix is recorded as laid."""
        with transaction(self.path, write=True) as connection:
            connection.execute(
                "INSERT INTO scans VALUES (?, ?, ?, ?, ?)", (number, blend, mix, storable(tag), insisted)
            )

    def drop_scans(
        self, number: int, blend: str, mix: int, tag: str | None = None, last_only: bool = False
    ) -> None:
        with transaction(self.path, write=True) as connection:
            connection.execute(
                f"DELETE FROM scans WHERE rowid IN (SELECT rowid FROM scans WHERE {_MIX} AND tag = coalesce(?, tag) ORDER BY rowid DESC LIMIT ?)",
                (number, blend, mix, tag, 1 if last_only else -1),
            )

    def as_bytes(self) -> bytes:
        with transaction(self.path) as connection:
            return connection.serialize()
