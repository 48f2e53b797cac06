"""Makes the real mill's automatic backups in the background, so that nobody waits for them."""

from __future__ import annotations

import datetime
import threading
import time

from blend.domain.errors import InputError, Remark
from blend.mill.storage.automatic_backups import back_up_if_due, check_place, due_in
from blend.mill.storage.ledger import Ledger

_at_work = threading.Lock()
_failures: dict[Ledger, tuple[Remark, ...]] = {}


def attend(ledger: Ledger) -> tuple[Remark, ...]:
    """Sees to it that the last change gets into a backup. Returns why the last attempt failed, if it did."""
    try:
        check_place(ledger)
    except InputError as error:
        return error.problems
    if (wait := due_in(ledger, datetime.datetime.now())) is None:
        _failures.pop(ledger, None)
    elif _at_work.acquire(blocking=False):
        threading.Thread(target=_back_up, args=(ledger, wait), name="backup", daemon=True).start()
    return _failures.get(ledger, ())


def _back_up(ledger: Ledger, wait: datetime.timedelta | None) -> None:
    try:
        while wait is not None:
            time.sleep(wait.total_seconds())
            back_up_if_due(ledger, datetime.datetime.now())
            _failures.pop(ledger, None)
            wait = due_in(ledger, datetime.datetime.now())
    except InputError as error:
        _failures[ledger] = error.problems
    finally:
        _at_work.release()
