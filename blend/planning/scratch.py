"""Temporary folders whose removal may fail: on Windows, a file can stay locked after its program has ended."""

from __future__ import annotations

import atexit
import os
import shutil
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PAUSES = (0.01, 0.04, 0.15)  # seconds; most locks are gone at once

_finished: set[Path] = set()
_lock = threading.Lock()


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A folder that cannot be deleted now is tried again with the next one, and when the program ends."""
    folder = Path(tempfile.mkdtemp(prefix="blend-"))
    try:
        yield folder
    finally:
        with _lock:
            _finished.add(folder)
        _delete_finished()
        for pause in PAUSES:
            if folder in _finished:
                time.sleep(pause)
                _delete_finished()


@atexit.register
def _delete_finished() -> None:
    with _lock:
        for folder in list(_finished):
            shutil.rmtree(folder, ignore_errors=True)
            if not os.path.lexists(folder):  # unlike Path.exists, it never raises
                _finished.remove(folder)
