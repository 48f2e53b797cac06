"""The drafts of format 1: pairs of files beside the ledger, with what was typed and the data it was typed on.

They are taken up when their owner first comes. The files stay, and a mark beside them says that it was done.
"""

from __future__ import annotations

import datetime
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from blend.digest import digest
from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Case
from blend.domain.classes import Bales, Pile
from blend.domain.errors import InputError, Remark, refusal
from blend.domain.list_row import ListRow
from blend.domain.settings import Settings
from blend.i18n import Text, _
from blend.mill.commands.choice import OWN, PRACTICE, Mills
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.setting_up import from_case, set_options
from blend.mill.drafts.draft import Draft, change_draft
from blend.mill.state import Mill
from blend.mill.storage import codec
from blend.mill.storage.codec import Json
from blend.mill.storage.ledger import Ledger
from blend.mill.storage.personal import keep_waiting, waiting_files
from blend.reading.cases import CaseReader
from blend.reading.formats import read_sheets
from blend.reports.excel.workbooks import case_workbook
from blend.reports.saving import save
from blend.tables import lengths

_NOT_UPLOADED = ("", "/ledger")  # the sources of the sample's tables, and of those that the ledger carried on
_COMPARED = ("stock", "blocked", "prices", "locations", "blends", "previous", "scheme", "bale_list")


@dataclass(frozen=True)
class _OldDraft:
    draft: Draft
    token: str  # of the record that it was to become
    author: str
    case: Case
    has_own_data: bool


def _bale_list(stored: list[list[Any]]) -> BaleList:
    """Format 1 kept a length in the unit that it was typed in."""
    typed = {readings["length"] for readings, _pile, _why in stored if readings.get("length")}
    unit = lengths.unit_of_list("", typed)
    return BaleList(
        ListRow.from_cells(
            readings
            | ({"length": lengths.in_mm(readings["length"], unit)} if readings.get("length") else {}),
            pile and Pile(*pile),
        )
        for readings, pile, _why in stored
    )


def _decoded(typed: Json, data: Json) -> _OldDraft:
    day, settings = typed["day"], Settings(**typed["settings"])
    draft = Draft(
        day["number"],
        day["date"] and datetime.date.fromisoformat(day["date"]),
        typed["orders"],
        settings,
        team=codec.read(day["team"], Mapping[str, Bales]),
        from_model=tuple(day["from_model"]),
        note=day["note"],
        correcting=bool(day["corrects"]),
    )
    application = codec.read(data["application"], Application)
    ahead = draft.number - application.number  # the data had a numbering of its own
    case = Case(
        (
            replace(
                application,
                number=draft.number,
                orders=typed["orders"],
                consumed=None,
                bale_list=_bale_list(data["lots"]),
            ),
        ),
        {number + ahead: orders for number, orders in data["coming"] if number > application.number},
        {
            int(number) + ahead: bales
            for number, bales in codec.read(data["arrivals"], Mapping[str, Bales]).items()
            if int(number) >= application.number
        },
        codec.read(data["arrival_prices"], Mapping[Pile, float]),
        settings,
    )
    uploaded = any(source not in _NOT_UPLOADED for source in data["sources"].values())
    return _OldDraft(draft, day["token"], day["author"], case, uploaded)


def _read(path: Path) -> _OldDraft:
    try:
        data = path.with_name(f"{path.stem}-data.json")
        return _decoded(json.loads(path.read_bytes()), json.loads(data.read_bytes()))
    except (OSError, ValueError, KeyError, TypeError, codec.Unreadable) as error:
        text = Text("This draft of the earlier version cannot be read. Type it again; the records are whole.")
        raise refusal(str(path), text) from error


def _differs(case: Case, mill: Mill) -> bool:
    theirs = case.applications[0]
    return (case.coming_orders, case.arrivals) != (mill.case.coming_orders, mill.case.arrivals) or any(
        getattr(theirs, name) != getattr(mill.application, name) for name in _COMPARED
    )


def _offer_data(desk: Desk, old: _OldDraft, is_practice: bool) -> None:
    """The data was one person's, so it waits for their word like any upload. An empty practice mill just takes it."""
    mill = desk.mill
    if mill.is_set_up and not (old.has_own_data and _differs(old.case, mill)):
        return
    file = _("draft-{number:d}", number=old.draft.number) + ".xlsx", case_workbook(old.case)
    if is_practice and not mill.is_set_up:
        reader = CaseReader()
        reader.add(read_sheets(*file))
        desk.save(replace(from_case(mill, reader.case()), parallel_run=True, sample="sample"), Command.LOAD)
        return
    if not mill.version:
        set_options(desk, parallel_run=True)  # only a parallel run kept drafts
    waiting = waiting_files(desk.ledger, desk.owner)
    keep_waiting(desk.ledger, desk.owner, list({**dict(waiting), file[0]: file[1]}.items()))


def _take_up(ledger: Ledger, owner: str, old: _OldDraft, is_practice: bool) -> None:
    mill, draft = ledger.mill(), old.draft
    if any(record.token == old.token for record in ledger.revisions(draft.number)):
        return  # it was recorded
    if not draft.correcting:
        _offer_data(Desk(ledger, mill, old.author, owner), old, is_practice)
    if mill.is_set_up and draft.number > mill.number:
        draft = replace(draft, number=mill.number)
    change_draft(ledger, owner, draft, lambda stored: stored)  # one that is there already stays


def take_up(mills: Mills, identity: str) -> None:
    """`identity` is the browser's name and the address signed in with, of which the files' names are a digest."""
    unread: list[Remark] = []
    for key in (OWN, PRACTICE):
        ledger = mills.ledger(key)
        for name in (f"{identity} correction", identity):
            path = ledger.path.with_name(f"{ledger.path.name}.drafts") / f"{digest(name, 32)}.json"
            if not path.exists() or (mark := path.with_suffix(".taken")).exists():
                continue
            try:
                old = _read(path)
            except InputError as error:
                unread += error.problems
                save(mark, b"")  # said once is enough
                continue
            _take_up(ledger, mills.owner, old, key == PRACTICE)
            save(mark, b"")
            chosen = mills.preferences()
            mills.prefer(mill=chosen.get("mill") or key, author=chosen.get("author") or old.author)
    if unread:
        raise InputError(*unread)
