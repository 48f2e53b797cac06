"""The commands that change a mill's tables and options."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from blend.domain.case import Case
from blend.domain.errors import InputError
from blend.i18n import Text
from blend.mill import codec
from blend.mill.state import Mill
from blend.mill.stock import entered, rows_of
from blend.mill.store import Desk
from blend.studies.replay import is_history
from blend.tables.checking import case_from_records
from blend.tables.editing import edited
from blend.tables.records import Tables, case_tables

# The others move bales to or from a release, or replace the whole file, and have their own way back.
UNDOABLE = ("load", "edit", "expect", "receive", "count", "block", "free", "readings", "undo")


def packed_history(case: Case) -> bytes:
    return codec.pack(case_tables(replace(case, settings=None)))


@lru_cache(maxsize=4)
def _unpacked(history: bytes) -> Case:
    return case_from_records(codec.unpack(history))


def history_of(mill: Mill) -> Case | None:
    return _unpacked(mill.history) if mill.history else None


def from_case(mill: Mill, case: Case) -> Mill:
    """A mill that opens on the case's first application. A history is kept whole besides."""
    first = case.applications[0]
    return replace(
        mill.with_tables_of(case),
        rows=entered((), rows_of(first)),
        number=first.number,
        history=packed_history(case) if is_history(case.applications) else mill.history,
    )


def with_edits(mill: Mill, changes: Tables) -> Mill:
    """Raises BadEdit if the tables do not pass the checks."""
    case = edited(mill.case, changes)
    before, after = mill.application, case.applications[0]
    changed = mill.with_tables_of(case)
    if "stock" in changes or after.scheme != before.scheme:
        # Bales keep their entry, which is their age, and their reason for being blocked.
        old = {row.key: row for row in mill.rows if row.bale}
        reasons = {
            row.pile: row.readings.get("block_reason")
            for row in mill.rows
            if row.is_unlisted and row.is_blocked
        }
        rows = [
            replace(row, readings={**row.readings, "block_reason": reasons[row.pile]})
            if row.is_unlisted and row.is_blocked and reasons.get(row.pile)
            else replace(row, entry=old[row.key].entry if row.key in old else row.entry)
            for row in rows_of(after)
        ]
        changed = replace(changed, rows=entered((), rows))
    return changed


def edit(desk: Desk, changes: Tables) -> Mill:
    return desk.save(with_edits(desk.mill, changes), "edit", ", ".join(changes))


def expect(desk: Desk, demand: Mapping[int, Mapping[str, int]]) -> Mill:
    """Sets the orders of applications to come."""
    return desk.save(replace(desk.mill, demand={**desk.mill.demand, **demand}), "expect")


def set_options(desk: Desk, **options: Any) -> Mill:
    """The mill's name, whether a parallel run is on, and the like."""
    return desk.save(replace(desk.mill, **options), "options", ", ".join(options))


def can_undo(desk: Desk) -> bool:
    return any(entry.command in UNDOABLE for entry in desk.ledger.journal(1))


def undo(desk: Desk) -> Mill:
    """Takes back the last change, which may itself be an undo. No draft is touched."""
    if not can_undo(desk):
        raise InputError(
            Text("The last change cannot be undone here. A release is voided on the Released page.")
        )
    return desk.save(desk.ledger.mill(desk.mill.version - 1), "undo")
