"""The commands that change a mill's tables and options."""

from __future__ import annotations

import contextlib
import datetime
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from blend.digest import digest
from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Case
from blend.domain.classes import Pile
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.i18n import Text
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.shelves import settled
from blend.mill.drafts.draft import Draft, rename_blends
from blend.mill.reclassing import with_scheme
from blend.mill.state import Mill, Rename
from blend.mill.stock import entered, rows_of, stocked
from blend.mill.storage import automatic_backups, backups, codec
from blend.mill.storage.database import Damaged
from blend.studies.replay import is_history
from blend.tables.checking import case_from_records
from blend.tables.editing import editable_tables, edited
from blend.tables.records import Tables, case_tables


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


def _editable(mill: Mill) -> Case:
    """The stock by pile holds only the bales that no list names, as only those can be typed over."""
    application = mill.application
    if application.bale_list:
        by_pile = stocked(application, BaleList(row for row in mill.rows if row.unlisted))
        application = replace(by_pile, bale_list=application.bale_list)
    return replace(mill.case, applications=(application,))


def tables_of(mill: Mill) -> Tables:
    """The tables that can be edited."""
    tables = editable_tables(_editable(mill))
    piles = [record | {"application": mill.number} for record in tables["stock"] if record["bales"]]
    return tables | {"stock": piles}


def digests(mill: Mill) -> dict[str, str]:
    return {name: digest(codec.pack(records), 16) for name, records in tables_of(mill).items()}


def overtaken_edits(mill: Mill, draft: Draft) -> list[str]:
    """The tables that changed in the mill while edits to them waited. Saving those would undo that change."""
    now = digests(mill) if draft.edits else {}
    return [name for name in draft.edits if draft.edits_began_on.get(name, now[name]) != now[name]]


def checked(mill: Mill, changes: Tables) -> Case:
    """Raises BadEdit if the tables do not pass the checks."""
    return edited(_editable(mill), changes)


def with_edits(mill: Mill, changes: Tables) -> Mill:
    case = checked(mill, changes)
    after = case.applications[0]
    changed = with_scheme(replace(mill.with_tables_of(case), scheme=mill.scheme), after.scheme)
    if "stock" in changes:
        changed = replace(changed, rows=_with_piles(changed.rows, _editable(mill).applications[0], after))
    return changed


def _with_piles(rows: BaleList, before: Application, after: Application) -> BaleList:
    """Only the piles that were typed over change. They keep their entry, and their reason for being blocked."""

    def facts(application: Application, pile: Pile | None) -> list[object]:
        columns = (application.stock, application.blocked, application.prices, application.locations)
        return [pile and column.get(pile) for column in columns]

    def is_typed_over(row: ListRow) -> bool:
        return bool(row.unlisted) and facts(before, row.pile) != facts(after, row.pile)

    old = {(row.pile, bool(row.blocked)): row for row in reversed(rows) if row.unlisted}
    new = []
    for row in filter(is_typed_over, rows_of(replace(after, bale_list=BaleList()))):
        was = old.get((row.pile, bool(row.blocked)), row)
        reason = (was.block_reason or "") if row.blocked else None
        new.append(replace(row.with_block(reason), entry=was.entry))
    return entered((row for row in rows if not is_typed_over(row)), new)


def _new_names(before: Mill, after: Mill) -> dict[str, str]:
    """A blend that keeps its row in the table and its size, and gets another name is the same blend."""
    pairs = zip(before.blends, after.blends, strict=True) if len(before.blends) == len(after.blends) else ()
    return {
        old: new
        for old, new in pairs
        if old not in after.blends
        and new not in before.blends
        and before.blends[old].size == after.blends[new].size
    }


def edit(desk: Desk, changes: Tables) -> Mill:
    before = desk.mill
    after = settled(desk.ledger, with_edits(before, changes))
    renames = tuple(Rename(before.version, *names) for names in _new_names(before, after).items())
    after = desk.save(replace(after, renames=before.renames + renames), Command.EDIT, ", ".join(changes))
    rename_blends(desk.ledger, _new_names(before, after))
    return after


def expect(desk: Desk, demand: Mapping[int, Mapping[str, int]]) -> Mill:
    """Sets the orders of applications to come."""
    return desk.save(replace(desk.mill, demand={**desk.mill.demand, **demand}), Command.EXPECT)


def set_options(desk: Desk, **options: Any) -> Mill:
    """The mill's name, whether a parallel run is on, and the like."""
    return desk.save(replace(desk.mill, **options), Command.OPTIONS, ", ".join(options))


def can_undo(desk: Desk) -> bool:
    return any(Command.of(entry).can_be_undone for entry in desk.ledger.journal(1))


def undo(desk: Desk) -> Mill:
    """Takes back the last change, which may itself be an undo. What was typed in drafts stays."""
    if not can_undo(desk):
        raise InputError(
            Text("The last change cannot be undone here. A release is voided on the Released page.")
        )
    before = desk.mill
    after = desk.save(desk.ledger.mill(before.version - 1), Command.UNDO)
    rename_blends(desk.ledger, _new_names(before, after) if before.renames != after.renames else {})
    return after


def restore(desk: Desk, content: bytes, name: str) -> Path | None:
    """Returns where the file was kept as it was."""
    desk.check_power(Command.RESTORE)
    return backups.restore(desk.ledger, content, name, desk.author)


def keep_backups_in(desk: Desk, place: str) -> None:
    """The first backup there is made at once, so that a folder that takes none is told of now."""
    desk.check_power(Command.OPTIONS)
    automatic_backups.keep_backups_in(desk.ledger, place)
    with contextlib.suppress(Damaged):  # then the folder is wanted for the backups that it has
        automatic_backups.back_up_if_due(desk.ledger, datetime.datetime.now())
