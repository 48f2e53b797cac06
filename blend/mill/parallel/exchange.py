"""Moves records between a ledger and a case folder."""

from __future__ import annotations

import json
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from blend.domain.case import Application, Case, Consumption
from blend.domain.classes import Scheme, added
from blend.domain.errors import InputError, refusal
from blend.domain.settings import Settings
from blend.i18n import Text, _, storable
from blend.mill.commands.desk import Command, Desk
from blend.mill.record import Record
from blend.mill.storage import codec
from blend.mill.storage.database import MIGRATIONS, too_new
from blend.mill.storage.ledger import Ledger
from blend.mill.storage.migrations import after_record
from blend.mill.storage.record_codec import read_record, write_record
from blend.planning.progress import Progress, part
from blend.reports.excel.folders import case_files
from blend.reports.saving import save
from blend.studies.replay import model_plans
from blend.tables.case_format import TABLES
from blend.tables.records import is_issued
from blend.tables.words import fold

RECORDS = "records.json"  # what the case's tables have no place for: the model's plans, notes and revisions


def history(records: list[Record]) -> Case:
    """Returns what was really released as a case, with every class that was ever in use."""
    classes = {
        (item.characteristic, item.name): item
        for record in records
        for item in record.application.scheme.classes
    }
    latest = records[-1].application.scheme.classes
    scheme = Scheme(tuple(dict.fromkeys([*latest, *classes.values()])))
    applications = tuple(replace(record.as_history, scheme=scheme, following=None) for record in records)
    deliveries = {
        after.number: rows
        for before, after in pairwise(applications)
        if (
            rows := after.bale_list.beyond(
                before.bale_list.without(before.consumed.bales if before.consumed else ())
            )
        )
    }
    case = Case(applications, settings=records[-1].model.settings, deliveries=deliveries)
    # Where more happened than deliveries and releases, each application has its own list instead.
    return case if is_issued(case) else replace(case, deliveries={})


def export(ledger: Ledger, folder: Path) -> int:
    revisions = ledger.revisions()
    latest = {record.number: record for record in revisions}
    if not (records := [record for record in latest.values() if not record.voided]):
        raise refusal(str(ledger.path), Text("The ledger has no records. Check its name."))
    stored = {
        "format_version": len(MIGRATIONS),
        "records": [write_record(record) for record in revisions],
    }
    files = {RECORDS: json.dumps(stored).encode(), **case_files(history(records))}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()) and not (folder / RECORDS).exists():
            raise refusal(str(folder), Text("This folder holds other files. Export to a new or empty one."))
        for name in {f"{table}.csv" for table in TABLES} - files.keys():
            (folder / name).unlink(missing_ok=True)  # of an earlier export
    except OSError as error:
        raise refusal(str(folder), Text("This folder cannot be written. Choose another.")) from error
    for name, content in files.items():
        save(folder / name, content)
    return len(records)


def _same(one: Application, other: Application) -> bool:
    """Tells whether two applications agree. Spellings of an origin do not count, as reading joins them."""

    def facts(application: Application) -> list[object]:
        consumed = application.consumed or Consumption({})
        parts = [(None, application.stock), ("", consumed.total), *consumed.by_blend.items()]
        folded = {
            name: added(*({pile._replace(origin=fold(pile.origin)): count} for pile, count in bales.items()))
            for name, bales in parts
        }
        return [application.orders, folded]

    return facts(one) == facts(other)


def _by_number(records: list[Record]) -> dict[int, list[Record]]:
    by_number = defaultdict(list)
    for record in records:
        by_number[record.number].append(record)
    return by_number


def _exported(source: Path) -> list[Record]:
    if not (source / RECORDS).is_file():
        return []
    try:
        with codec.decoding():
            stored = json.loads((source / RECORDS).read_bytes())
            if (version := stored["format_version"]) <= len(MIGRATIONS):
                return [read_record(record) for record in stored["records"]]
    except (codec.Unreadable, OSError) as error:
        text = Text(
            "This file of the export cannot be read. Export again, or delete it to import the tables alone."
        )
        raise refusal(str(source / RECORDS), text) from error
    raise too_new(version, RECORDS)


def _lacking(
    application: Application, in_ledger: list[Record], in_export: list[Record]
) -> list[Record] | None:
    """The exported revisions that the ledger lacks. None if it needs a new record of the application."""
    shared = all(one.token == other.token for one, other in zip(in_ledger, in_export, strict=False))
    if in_export and shared and _same(in_export[-1].as_history, application):
        return in_export[len(in_ledger) :]
    if not in_ledger or in_ledger[-1].voided:
        return None
    if not any(_same(record.as_history, application) for record in in_ledger):
        raise _taken(application.number)
    return []


def _taken(number: int) -> InputError:
    return InputError(
        Text(
            "The ledger holds another record of application {number:d}, so nothing was added.", number=number
        )
    )


def import_case(
    ledger: Ledger, case: Case, source: Path, settings: Settings, author: str, progress: Progress
) -> int:
    """Adds the applications that have consumption and are not there yet; all of them or none.

    The mill moves on only where they reach its next application.
    """
    mill = ledger.mill()
    made = {application.number: application for application in case.applications if application.consumed}
    known, exported = _by_number(ledger.revisions()), _by_number(_exported(source))
    lacking = {number: _lacking(made[number], known[number], exported[number]) for number in made}
    for number, revisions in exported.items():
        if number not in made and not known[number] and revisions[-1].voided:
            lacking[number] = revisions
    if None in lacking.values() or not made:
        # Where the mill's mixes are not known by blend, the model steps from its own.
        planning = part(progress, 0, 2, Text("Planning each day"))
        plans = model_plans(list(made.values()), settings, True, planning)
        note = _("Imported from {source}", source=storable(source.name))
        for (number, application), plan in zip(made.items(), plans, strict=True):
            if lacking[number] is None:
                revision = len(known[number]) + 1
                lacking[number] = [Record(application, plan, note=note, author=author, revision=revision)]
    records = [record for number in sorted(lacking) for record in lacking[number] or ()]
    for record in records:
        held = known[record.number]
        if held and not held[-1].voided and held[-1].opening is not None:
            raise _taken(record.number)  # its bales left this stock, so only a correction here can change it
    if records:
        last, changed = made[max(made)], mill
        revisions = lacking[last.number] or []
        # The stock that an imported record left follows its revisions, until anything else changes it.
        follows = last.number + 1 == mill.number and any(
            Command.of(entry) in (Command.IMPORT, Command.MIGRATE) for entry in ledger.journal(1)
        )
        if revisions and (last.number >= mill.number or follows or not mill.is_set_up):
            # Where the tables give only what was taken by pile, the record knows which bales.
            taken = [each.consumed.bales for each in (last, revisions[-1].as_history) if each.consumed]
            left = last.bale_list.without(next(filter(None, taken), ()))
            changed = after_record(mill, revisions[-1], left)
        Desk(ledger, mill, author).save(changed, Command.IMPORT, source.name, records)
    return len(records)
