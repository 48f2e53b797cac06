"""A collector's file of what was really laid, in the layout of the bales issued."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from blend.domain.bale_list import Laydown
from blend.domain.errors import InputError, Remark, refusal
from blend.i18n import Text, n_bales
from blend.mill.commands import checking
from blend.mill.commands.amending import Mix, standing
from blend.mill.commands.desk import Desk
from blend.mill.commands.releases import blend_in, check_stands
from blend.mill.record import Record
from blend.reading.layouts import read_table, report_unread
from blend.reading.sheet import Sheet
from blend.tables.bale_list_format import ISSUED
from blend.tables.rows import Findings, Row, usable
from blend.tables.values import read_values

# Without the application, it is the last one released.
_LAID = replace(ISSUED, columns=tuple(c.optional if c.name == "application" else c for c in ISSUED.columns))


class LaidFile(NamedTuple):
    laydowns: dict[tuple[int, str, int], Laydown]
    scans: list[checking.Scan]
    remarks: list[Remark]  # the differences from the paper


def _rows(sheets: Sequence[Sheet], findings: Findings) -> list[Row]:
    tables = [
        parsed
        for sheet in sheets
        if not sheet.hidden and (parsed := read_table(sheet, _LAID, None, findings))
    ]
    if not tables:
        report_unread(sheets[0], _LAID, None, findings)
    for parsed in tables:
        read_values(parsed, findings)
    rows = [row for parsed in tables for row in usable(parsed.rows, _LAID, findings)]
    for row in rows:
        if not (row["bale"] and row["bales"] in (None, 1)) and not (
            row["lot"] and row["bales"] and not row["bale"]
        ):
            findings.error(
                row.place("bale"), Text("Give either one bale, or a lot and how many of its bales.")
            )
    findings.stop_if_errors()
    if not rows:
        raise refusal(sheets[0].file, Text("This file holds no mixes."))
    return rows


def _checked(desk: Desk, record: Record, mix: Mix, rows: Sequence[Row], findings: Findings) -> checking.Check:
    named, lots = [row for row in rows if row["bale"]], Counter[str]()
    for row in rows:
        lots[row["lot"]] += 0 if row["bale"] else row["bales"]
    check = checking.check(desk, record, mix, ((row["bale"], row["lot"], True) for row in named))
    for row, scan in zip(named, check.scans, strict=True):
        if scan.verdict in checking.CANNOT_BE_LAID and scan.verdict != "twice":
            findings.error(row.place("bale"), scan.said)
        elif scan.verdict != "accepted":
            findings.warn(row.place("bale"), scan.said)
    try:
        check = checking.with_lots(desk, record, check, +lots)
    except InputError as error:
        text = error.problems[0].text
        findings.error(next(row for row in rows if row["lot"] == text.values["lot"]).place("lot"), text)
    if check.to_fetch:
        text = Text(
            "{blend}, mix {mix:d}: the file lacks {count}, so the paper's stand in those places.",
            blend=mix[0],
            mix=mix[1],
            count=n_bales(len(check.to_fetch)),
        )
        findings.warn(rows[0].place("mix"), text)
    return check


def read_laid(desk: Desk, sheets: Sequence[Sheet], findings: Findings) -> LaidFile:
    """Nothing is recorded unless every row can be placed."""
    last = max((summary.number for summary in desk.ledger.summaries()), default=desk.mill.number)
    by_mix: dict[tuple[int, str, int], list[Row]] = defaultdict(list)
    records: dict[int, Record] = {}
    for row in _rows(sheets, findings):
        number = last if row["application"] is None else row["application"]
        try:
            record = records[number] = records.get(number) or standing(desk, number)
            mix = blend_in(desk, record, row["blend"]), row["mix"]
            if (number, *mix) not in by_mix:
                check_stands(record, [mix])
            by_mix[number, *mix].append(row)
        except InputError as error:
            findings.error(row.place("blend"), error.problems[0].text)
    checks = {at: _checked(desk, records[at[0]], at[1:], rows, findings) for at, rows in by_mix.items()}
    scans = [scan for check in checks.values() for scan in check.scans]
    for key, count in Counter(scan.row.key for scan in scans if scan.row and scan.counts).items():
        if count > 1:
            bale = next(scan.tag for scan in scans if scan.row and scan.row.key == key)
            findings.error(
                sheets[0].place(), Text("The bale {bale} is in two mixes. Delete one of the rows.", bale=bale)
            )
    findings.stop_if_errors()
    seen = {scan.row.key for scan in scans if scan.row and scan.counts}
    return LaidFile({at: _without(check, seen) for at, check in checks.items()}, scans, findings.warnings)


def _without(check: checking.Check, seen: set[object]) -> Laydown:
    """A place that the file leaves out cannot keep a bale that it puts in another mix."""
    if moved := [row for row in check.to_fetch if row.bale and row.key in seen]:
        raise InputError(
            Text("The bale {bale} is in two mixes. Add the bale that took its place.", bale=moved[0].label)
        )
    return check.laydown
