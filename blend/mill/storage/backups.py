"""Makes a backup of a mill's file, and puts one in its place."""

import datetime
import sqlite3
from pathlib import Path

from blend.domain.errors import InputError, refusal
from blend.i18n import Text
from blend.mill.record import new_token, now
from blend.mill.state import Mill
from blend.mill.storage import versions
from blend.mill.storage.codec import check
from blend.mill.storage.database import Damaged, copy_of, explained, held
from blend.mill.storage.ledger import Ledger
from blend.mill.storage.versions import Entry
from blend.reports.saving import save_ledger

_PERSONAL = ("drafts", "uploads")


def _verified(backup: sqlite3.Connection) -> Mill:
    for (packed,) in backup.execute(
        "SELECT summary FROM records UNION ALL SELECT content FROM records UNION ALL SELECT content FROM parts"
    ):
        check(packed)
    return versions.read(backup)


def backup_of(ledger: Ledger) -> bytes:
    """The mill without anybody's drafts and waiting files, checked as a restore will check it."""
    with copy_of(ledger.as_bytes(), str(ledger.path)) as backup:
        for table in _PERSONAL:
            backup.execute(f"DELETE FROM {table}")
        backup.execute("VACUUM")  # or their text would stay in the free pages
        _verified(backup)
        return backup.serialize()


def _holds_nothing_more(path: Path, ledger: Ledger) -> bool:
    """Is this another file, with an earlier or equal state of the same mill?"""
    try:
        last = Ledger(path).journal(1)
        return bool(last) and last[0] in ledger.journal() and not path.samefile(ledger.path)
    except InputError:
        return False


def write_backup(ledger: Ledger, path: Path) -> None:
    if path.is_file() and not _holds_nothing_more(path, ledger):
        text = Text("This file exists, and is no earlier backup of this mill. Choose another name.")
        raise refusal(str(path), text)
    save_ledger(path, content := backup_of(ledger), ledger.path)
    with explained(str(path)):
        if path.read_bytes() != content:
            path.unlink()
            raise refusal(str(path), Text("The disk did not keep what was written. Choose another disk."))


def restore(ledger: Ledger, content: bytes, name: str, author: str) -> Path | None:
    """Puts the backup in place of the mill, after keeping the file as it was. Returns where that was kept."""
    if not content:
        raise Damaged(name)
    with copy_of(content, name) as backup:
        mill = _verified(backup)
        versions.write(
            backup, mill, mill, Entry(mill.version + 1, new_token(), now(), author, "restore", name)
        )
        stamp = f"{datetime.datetime.now():%Y%m%d-%H%M%S-%f}"
        kept = _damaged_aside(ledger, stamp)
        if not ledger.path.exists():
            save_ledger(ledger.path, backup.serialize(), kept or ledger.path)
            return kept
        with held(ledger.path) as connection:  # so that no command falls between the copy and the restore
            kept = ledger.path.with_name(f"{ledger.path.name}.before-{stamp}")
            save_ledger(kept, before := connection.serialize(), ledger.path)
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
        for table in _PERSONAL:
            backup.execute(f"DELETE FROM {table}")
            backup.executemany(
                f"INSERT INTO {table} VALUES (?, ?, ?)", present.execute(f"SELECT * FROM {table}")
            )
