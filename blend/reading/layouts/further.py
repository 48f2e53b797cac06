"""Columns that no table declares: a list's own readings, and targets that stand beside the blends."""

from __future__ import annotations

import re
from dataclasses import replace

from blend.i18n import Text
from blend.reading.layouts.common import Header
from blend.reading.sheet import Sheet
from blend.tables.bale_list_format import BALE_LIST, further_reading, further_text
from blend.tables.cells import as_numbers
from blend.tables.columns import PER_WEIGHT, Column, Table
from blend.tables.cross_checks import TESTED
from blend.tables.rows import Findings
from blend.tables.statuses import status_column
from blend.tables.target_format import looks_like_a_target, target_column
from blend.tables.words import fold, key

MOST_FURTHER = 100  # columns of a bale list
_TEST_DATE = re.compile(
    r"^(data|date|dt|fecha)$|^(?=.*(dat[ae]|\bdt|fecha|\bem$|\bon$)).*(test|ensai|analis|class|hvi|laudo)"
)


def with_further_columns(
    sheet: Sheet, table: Table, header: Header, findings: Findings
) -> tuple[Table, Header]:
    columns, others = dict(header.columns), dict(header.others)
    for rank, (c, text) in enumerate(header.others.items()):
        place, column = sheet.place(header.row, c), None
        if rank == MOST_FURTHER and table.lists_bales:
            findings.warn(
                place,
                Text("The unknown columns from here on were not read. Delete those that are not needed."),
            )
            break
        named = (table.recognise(text) or ("",))[0]
        status = (
            None
            if named or "status" not in table.by_name
            else status_column(text, sheet.filled_under(header.row, c))
        )
        if status and status.name not in columns:
            column = status
        elif "price" in columns and "weight" not in {*table.by_name, *columns} and _is_weight(text):
            column = BALE_LIST.by_name["weight"]  # a pile keeps no weight, but its price may be by weight
        elif (
            table.lists_bales
            and "bale" in columns
            and TESTED not in columns
            and not sheet.saved
            and _TEST_DATE.search(fold(text))
        ):
            column = Column(TESTED, TESTED, Text("{name}", name=text), Text("{name}", name=text), "date")
        elif table.lists_bales and not (named or PER_WEIGHT.search(text) or text in columns):
            shared = (name for name in sorted(findings.shared_columns) if key(name) == key(text))
            column = next(map(further_text, shared), None) or _numeric(sheet, header.row, c, text)
        elif table.name in ("blends", "targets") and not named:
            column = None if "reading" in columns else target_column(text)
            if not column and looks_like_a_target(text):
                said = Text(
                    "The column “{header}” looks like a target and was not understood, so it is not applied. Name a reading and a rule, as in “UHML min”, “CV Mic max” or “Max bales per lot”; or use the template's table of targets.",
                    header=text,
                )
                findings.warn(place, said)
        if column and column.name in columns:
            findings.error(
                place, Text("Two columns are called “{header}”. Rename or delete one.", header=text)
            )
        elif column:
            columns[column.name] = c
            del others[c]
            table = table if column.name in table.by_name else table.widened([column])
    return table, replace(header, columns=columns, others=others)


def _is_weight(header: str) -> bool:
    return (BALE_LIST.recognise(header) or ("",))[0] == "weight"


def _numeric(sheet: Sheet, head: int, c: int, text: str) -> Column | None:
    """Most of its cells must be figures. Long ones are codes, not measurements."""
    column = further_reading(text)
    numbers = [as_numbers(cell).values() for cell in sheet.filled_under(head, c)]
    figures = sum(any(abs(value) <= column.high for value in values) for values in numbers)
    return column if 2 * figures >= len(numbers) > 0 and key(text) not in ("", "unlisted") else None
