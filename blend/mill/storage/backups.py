"""Puts a backup in place of a mill's file."""

import datetime
import sqlite3
from pathlib import Path

from blend.mill.record import new_token, now
from blend.mill.storage import versions
from blend.mill.storage.codec import unpack
from blend.mill.storage.database import Damaged, copy_of, explained, held
from blend.mill.storage.ledger import Ledger
from blend.mill.storage.versions import Entry
from blend.reports.saving import save


def restore(ledger: Ledger, content: bytes, name: str, author: str) -> Path | None:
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
        kept = _damaged_aside(ledger, stamp)
        with held(ledger.path) as connection:  # so that no command falls between the copy and the restore
            if connection.execute("SELECT 1 FROM sqlite_master").fetchone():
                kept = ledger.path.with_name(f"{ledger.path.name}.before-{stamp}")
                save(kept, before := connection.serialize())
                _carry_drafts(before, backup)
            backup.backup(connection)
    return kept


def _damaged_aside(ledger: Ledger, stamp: str) -> Path | None:
    with explained(str(ledger.path)):
        ledger.path.parent.mkdir(parents=True, exist_ok=True)
        try:
            ledger.mill()
        except Damaged:
            return ledger.path.rename(ledger.path.with_name(f"{ledger.path.name}.damaged-{stamp}"))
    return None


def _carry_drafts(content: bytes, backup: sqlite3.Connection) -> None:
    """People's drafts and waiting uploads go on in the restored mill."""
    with copy_of(content, "") as present:
        for table in ("drafts", "uploads"):
            backup.execute(f"DELETE FROM {table}")
            backup.executemany(
                f"INSERT INTO {table} VALUES (?, ?, ?)", present.execute(f"SELECT * FROM {table}")
            )
