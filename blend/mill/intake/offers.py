"""Sellers' lists: read against the mill's classes, and kept beside its stock, never in it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Case
from blend.domain.errors import InputError, Remark, refusal
from blend.i18n import Text
from blend.mill.commands.desk import Desk
from blend.mill.commands.setting_up import set_options
from blend.mill.intake.answers import findings_for
from blend.mill.state import Mill, OfferFile
from blend.mill.stock import rows_of
from blend.mill.storage.personal import Files
from blend.reading.cases import CaseReader, sheets_of
from blend.reading.sheet import Sheet
from blend.studies.offers import MAX_OFFERS, Offer
from blend.tables.questions import Question, Said
from blend.tables.records import case_tables
from blend.tables.rows import Findings, RecordPlace


def read_offer(
    today: Application, name: str, sheets: list[Sheet], findings: Findings
) -> tuple[Offer, list[Remark]]:
    """The bales in a stock table or a bale list, and any warnings."""
    origins = list(dict.fromkeys(pile.origin for pile in (*today.stock, *today.blocked)))
    findings.takes_untested = False  # an offer is judged by its readings
    reader = CaseReader(findings=findings, source=name, origins=origins, lists_aside=[today.bale_list])
    reader.replace("stock", sheets)
    findings.stop_if_errors()
    rows = [row for parsed in reader.tables.values() for row in parsed.rows]
    if len({row["application"] for row in rows} - {None}) > 1 and "stock" in reader.tables:
        raise refusal(
            name, Text("This holds the stocks of several applications. An offer is one list of bales.")
        )
    for row in rows:
        row.values["application"] = None
    tables = case_tables(Case((Application(1, {}, today.blends, {}, scheme=today.scheme),)))
    reader.add_records(
        {table: tables[table] for table in ("blends", "classes", "targets") if tables.get(table)}
    )
    case = reader.case() if rows else None
    if not case or not (offer := Offer(name, BaleList(rows_of(case.applications[0])))).bales:
        raise refusal(name, Text("This offer has no bales."))
    return offer, [remark for remark in case.warnings if not isinstance(remark.place, RecordPlace)]


class OpenedOffer(NamedTuple):
    offer: Offer | None  # None if the file was refused
    remarks: Sequence[Remark]  # why, or else the warnings
    questions: Sequence[Question]


def opened(mill: Mill, file: OfferFile) -> OpenedOffer:
    findings = findings_for(mill, file.answers)
    try:
        offer, warnings = read_offer(
            mill.application, file.name, sheets_of([(file.name, file.content)]), findings
        )
    except InputError as error:
        return OpenedOffer(None, error.problems, findings.questions)
    return OpenedOffer(offer, warnings, findings.questions)


def add(desk: Desk, files: Files) -> Mill:
    """A file takes the place of an offer of the same name."""
    by_name = {file.name: file for file in desk.mill.offers}
    by_name |= {name: OfferFile(name, content, {}) for name, content in files}
    if len(by_name) > MAX_OFFERS:
        raise InputError(
            Text(
                "Up to {count} offers are compared at once. Nothing was added: remove one, or upload fewer.",
                count=MAX_OFFERS,
            )
        )
    return set_options(desk, offers=tuple(by_name.values()))


def remove(desk: Desk, name: str) -> Mill:
    return set_options(desk, offers=tuple(file for file in desk.mill.offers if file.name != name))


def answer(desk: Desk, name: str, said: Said) -> Mill:
    """The answer holds for this file alone: another seller may mean another unit by the same header."""
    offers = (
        replace(file, answers={**file.answers, **said}) if file.name == name else file
        for file in desk.mill.offers
    )
    return set_options(desk, offers=tuple(offers))
