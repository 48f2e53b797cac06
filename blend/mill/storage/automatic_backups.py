"""The backups that nobody has to remember: where they lie, when one is due, and which are kept."""

from __future__ import annotations

import contextlib
import datetime
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from blend.domain.errors import refusal
from blend.i18n import Text
from blend.mill.storage.backups import write_backup
from blend.mill.storage.database import explained
from blend.mill.storage.ledger import Ledger
from blend.reports.saving import PARTIAL, save

SWITCH = "BLEND_BACKUPS"  # an environment variable; set to "off", none are made
PAUSE = datetime.timedelta(hours=1)
MOST_CHANGES = 200  # that wait for the end of a pause
DAYS, WEEKS, MONTHS = 7, 5, 12
_NAME = re.compile(r"(\d{4}-\d\d-\d\d-\d{6})-(\w+)\.sqlite")
_TIME = "%Y-%m-%d-%H%M%S"
_ELSEWHERE = "elsewhere.txt"  # names another place. It is not kept in the ledger, which may be what was lost


class Backup(NamedTuple):
    time: datetime.datetime
    mark: str  # of the last change that it holds
    path: Path

    def content(self) -> bytes:
        with explained(str(self.path)):
            return self.path.read_bytes()


def is_on() -> bool:
    return os.environ.get(SWITCH) != "off"


def _usual_folder(ledger: Ledger) -> Path:
    return ledger.path.with_name(f"{ledger.path.name}.backups")


def place_of_backups(ledger: Ledger) -> str:
    """Empty unless another was chosen."""
    try:
        return _unquoted((_usual_folder(ledger) / _ELSEWHERE).read_text("utf-8-sig", errors="replace"))
    except OSError:
        return ""


def folder_of(ledger: Ledger) -> Path:
    return ledger.path.parent / place_of_backups(ledger) / _usual_folder(ledger).name


def keep_backups_in(ledger: Ledger, place: str) -> None:
    """`place` is a folder's whole path, or empty for the ledger's own. Earlier backups stay where they are."""
    place = _unquoted(place)
    if place:
        if not (Path(place).is_absolute() and os.path.isdir(place)):  # noqa: PTH112 (Path's may raise)
            text = Text("There is no such folder. Give its whole path, and check that the disk is connected.")
            raise refusal(place, text)
        _make(Path(place) / _usual_folder(ledger).name)
    with explained(str(ledger.path)):
        _usual_folder(ledger).mkdir(parents=True, exist_ok=True)
    save(_usual_folder(ledger) / _ELSEWHERE, place.encode())


def _unquoted(place: str) -> str:
    """Windows puts quotation marks around a path that is copied."""
    return place.strip().strip('"')


def _make(folder: Path) -> None:
    try:
        folder.mkdir(exist_ok=True)  # not its parents, which are missing when their disk is
    except (OSError, ValueError) as error:
        text = Text("No automatic backup can be made here. Check that the disk is connected and has room.")
        raise refusal(str(folder), text) from error


def _mark(token: str) -> str:
    return re.sub(r"\W", "", token)[-12:]


def kept_backups(ledger: Ledger) -> list[Backup]:
    """In the folder that is in use, and from before another was chosen. The latest comes first."""
    folders = {folder_of(ledger), _usual_folder(ledger)}
    return sorted((backup for folder in folders for backup in _backups_in(folder)), reverse=True)


def _backups_in(folder: Path) -> list[Backup]:
    found = []
    with contextlib.suppress(OSError, ValueError):
        for path in folder.iterdir():
            with contextlib.suppress(ValueError):
                if name := _NAME.fullmatch(path.name):
                    found.append(Backup(datetime.datetime.strptime(name[1], _TIME), name[2], path))
    return found


def check_place(ledger: Ledger) -> None:
    """A disk may be taken away long before the next backup is due."""
    if is_on() and place_of_backups(ledger):
        _make(folder_of(ledger))


def due_in(ledger: Ledger, now: datetime.datetime) -> datetime.timedelta | None:
    """None if the last change is in a backup. A day's first change is backed up at once, and later ones hourly."""
    marks = [_mark(entry.token) for entry in ledger.journal(MOST_CHANGES)] if is_on() else []
    backups = [backup for backup in _backups_in(folder_of(ledger)) if backup.mark in marks]
    if not marks or marks[0] in (backup.mark for backup in backups):
        return None
    waits = (backup.time + PAUSE - now for backup in backups if backup.time.date() == now.date())
    return max([datetime.timedelta(), *(wait for wait in waits if wait <= PAUSE)])


def back_up_if_due(ledger: Ledger, now: datetime.datetime) -> None:
    if due_in(ledger, now) != datetime.timedelta():
        return
    folder, marks = folder_of(ledger), [_mark(entry.token) for entry in ledger.journal()]
    _make(folder)
    write_backup(ledger, folder / f"{now:{_TIME}}-{marks[0]}.sqlite")
    # A backup of another mill, or of days that a restore took back, holds what nothing else does.
    contained = [backup for backup in _backups_in(folder) if backup.mark in marks]
    with contextlib.suppress(OSError):  # the next backup tries again
        for backup in _surplus(contained):
            backup.path.unlink()
        for partial in folder.glob(f".*{PARTIAL}"):  # of a backup that was cut off
            if now.timestamp() - partial.stat().st_mtime > PAUSE.total_seconds():
                partial.unlink()


def _surplus(backups: Sequence[Backup]) -> set[Backup]:
    """All but the last of each recent day, week and month that has one, and of every year."""
    surplus = set(backups)
    for period, most in (("%Y-%j", DAYS), ("%G-%V", WEEKS), ("%Y-%m", MONTHS), ("%Y", len(backups))):
        last_of = {f"{backup.time:{period}}": backup for backup in sorted(backups)}
        surplus -= set(list(last_of.values())[-most:])
    return surplus


def said_if_lost(ledger: Ledger) -> Text | None:
    """A file that was deleted would otherwise pass for a new mill."""
    if ledger.path.exists() or not (kept := kept_backups(ledger)):
        return None
    return Text(
        "The mill's file is missing, and it has automatic backups in {path}. Restore one on the Data page, under Mill.",
        path=kept[0].path.parent,
    )
