"""Ends a download's address soon after the click, as it answers without sign-in.

Streamlit drops a download at the second sweep after it was made, but sweeps only when somebody uses a page.
"""

from __future__ import annotations

import threading
import time
from functools import cache

from streamlit import runtime

SWEEP_SECONDS = 5  # the browser has this long to begin; a transfer that has begun runs to its end

_made = threading.Event()
_starting = threading.Lock()


def expire_soon() -> None:
    """Call this once the file is made. One thread serves all, so that no download cuts another's time short."""
    _made.set()
    with _starting:
        _sweeper()


@cache
def _sweeper() -> threading.Thread:
    thread = threading.Thread(target=_sweep, name="download-expiry", daemon=True)
    thread.start()
    return thread


def _sweep() -> None:
    while _made.wait():
        _made.clear()
        for _pass in range(2):
            time.sleep(SWEEP_SECONDS)
            if runtime.exists():
                runtime.get_instance().media_file_mgr.remove_orphaned_files()
