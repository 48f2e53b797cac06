"""Moves records between a ledger and a case folder."""

from __future__ import annotations

import json
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Case, Consumption
from blend.domain.classes import Scheme, added
from blend.domain.errors import InputError, refusal
from blend.domain.settings import Settings
from blend.i18n import Text, _
from blend.mill import codec, own_track
from blend.mill.database import MIGRATIONS, check_format, explained
from blend.mill.record import Record
from blend.mill.store import Ledger
from blend.planning.progress import Progress, part
from blend.reports.folders import case_files
from blend.reports.saving import save
from blend.studies.replay import model_plans
from blend.tables.case_format import TABLES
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
    applications = (replace(record.released, scheme=scheme, following=None) for record in records)
    return Case(tuple(applications), settings=records[-1].model.settings)


def export(ledger: Ledger, folder: Path) -> int:
    revisions = ledger.revisions()
    if not revisions:
        raise refusal(str(ledger.path), Text("The ledger has no records. Check its name."))
    records = list({record.number: record for record in revisions}.values())
    stored = {
        "format_version": len(MIGRATIONS),
        "records": [codec.write_record(record) for record in revisions],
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
    with explained(str(source / RECORDS)):
        stored = json.loads((source / RECORDS).read_bytes())
        check_format(stored["format_version"], RECORDS)
        return [codec.read_record(record) for record in stored["records"]]


def import_case(
    ledger: Ledger, case: Case, source: Path, settings: Settings, author: str, progress: Progress
) -> int:
    """Adds the applications that have consumption and are not there yet; all of them or none."""
    with_consumption = [
        replace(application, bale_list=BaleList())
        for application in case.applications
        if application.consumed
    ]
    known, exported = _by_number(ledger.revisions()), _by_number(_exported(source))
    records, new = [], set()
    for application in with_consumption:
        in_ledger, in_export = known[application.number], exported[application.number]
        if (
            in_export
            and _same(in_export[-1].released, application)
            and (not in_ledger or in_ledger[0].token == in_export[0].token)
        ):
            records += in_export
        elif not in_ledger:
            new.add(application.number)
        elif not any(_same(record.released, application) for record in in_ledger):
            raise InputError(
                Text(
                    "The ledger holds another record of application {number:d}, so nothing was added.",
                    number=application.number,
                )
            )
    if new or not with_consumption:
        # Where the mill's mixes are not known by blend, the model steps from its own.
        plans = model_plans(with_consumption, settings, True, part(progress, 0, 2, Text("Planning each day")))
        note = _("Imported from {source}", source=source.name)
        records += [
            Record(application, plan, note=note, author=author)
            for application, plan in zip(with_consumption, plans, strict=True)
            if application.number in new
        ]
    count = ledger.add(records)
    own_track.catch_up(ledger, part(progress, 1, 2, Text("Planning the model's own track")))
    return count
