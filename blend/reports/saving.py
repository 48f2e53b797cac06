"""Writes a file whole or not at all, and never over a mill's record."""

from __future__ import annotations

import contextlib
import os
import re
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path

from blend.domain.errors import refusal
from blend.i18n import Text

PARTIAL = ".part"
_OF_A_LEDGER = r"(?i)-(journal|wal|shm)$"  # SQLite reads and deletes files so named
_DATABASE = b"SQLite format 3\0"


def save(path: Path, content: bytes) -> None:
    if _is_database(path):
        raise refusal(str(path), Text("This is a ledger, which no output may replace. Choose another name."))
    with _written_beside(path, content) as partial:
        partial.replace(path)


def save_ledger(path: Path, content: bytes, like: Path) -> None:
    """Saves a ledger or a copy of one. It may be read by those who may read `like`."""
    with _written_beside(path, content, like) as partial:
        partial.replace(path)


def create(path: Path, content: bytes) -> None:
    """Unless it exists, also if another program makes it at this moment."""
    with _written_beside(path, content) as partial, contextlib.suppress(FileExistsError):
        try:
            os.link(partial, path)
        except OSError:  # or the disk has no links
            if not path.exists():
                partial.rename(path)


def _is_database(path: Path) -> bool:
    with contextlib.suppress(OSError), path.open("rb") as file:
        return file.read(len(_DATABASE)) == _DATABASE
    return False


@contextlib.contextmanager
def _written_beside(path: Path, content: bytes, like: Path | None = None) -> Iterator[Path]:
    """The content is on the disk before it gets its name, so that a power cut leaves no empty file."""
    if (stem := re.sub(_OF_A_LEDGER, "", path.name)) != path.name and _is_database(path.parent / stem):
        raise refusal(str(path), Text("The ledger beside it uses this name itself. Choose another name."))
    partial = path.parent / f".{uuid.uuid4().hex}{PARTIAL}"
    try:
        with partial.open("wb") as file:
            if like:
                with contextlib.suppress(OSError):  # a memory stick has no permissions
                    shutil.copymode(like, partial)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        yield partial
        _sync(path.parent)
    except OSError as error:
        text = Text(
            "This cannot be written. Check that the folder exists and has room, and that the file is not open in Excel."
        )
        raise refusal(str(path), text) from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def _sync(folder: Path) -> None:
    with contextlib.suppress(OSError):  # Windows opens no folder, and needs no telling
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
