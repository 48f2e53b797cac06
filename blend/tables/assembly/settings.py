"""The table of settings, which also carries a saved file's format version."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from blend.domain.errors import InputError, Remark
from blend.domain.settings import CHOICES, FLAGS, KEYED, SETTING_NAMES, Settings
from blend.i18n import Text
from blend.tables import lengths
from blend.tables.assembly.targets import ReadingNames
from blend.tables.cells import as_flag, as_numbers
from blend.tables.names import Names, characteristic_called
from blend.tables.rows import Findings, Row
from blend.tables.words import suggestion

FORMAT_VERSION = 3
NEXT_APPLICATION = "next_application"  # in a plan's workbook, the one that its closing stock opens
STAMPS = ("format_version", "product_version", NEXT_APPLICATION)


def check_version(rows: list[Row]) -> None:
    """Refuses a file of another format at once, as its other faults would only mislead."""
    for row in rows:
        if row["setting"] == "format_version" and row["value"] not in map(str, range(1, FORMAT_VERSION + 1)):
            text = Text(
                "This was saved in format {found}, and this version reads format {known}. Update the program.",
                found=row["value"],
                known=FORMAT_VERSION,
            )
            raise InputError(Remark(text, row.place("value")))


def next_application(rows: list[Row], findings: Findings) -> int | None:
    for row in rows:
        if row["setting"] == NEXT_APPLICATION:
            if re.fullmatch(r"[1-9][0-9]{0,8}", row["value"]):
                return int(row["value"])
            text = Text("This is the number of the next application. Give a whole number, or delete the row.")
            findings.error(row.place("value"), text)
    return None


def build_settings(rows: list[Row], readings: ReadingNames, names: Names) -> Settings | None:
    settings = None
    for row in rows:
        name = row["setting"]
        if name in STAMPS:
            continue
        if name not in SETTING_NAMES:
            names.findings.error(
                row.place("setting"),
                Text(
                    "“{value}” is not a setting. {remedy}", value=name, remedy=suggestion(name, SETTING_NAMES)
                ),
            )
            continue
        settings = settings or Settings()
        value: Any = row["value"] if name in CHOICES else min(as_numbers(row["value"]).values(), default=None)
        if name in FLAGS:
            value = row["value"] if (flag := as_flag(row["value"])) is None else flag
        if name in KEYED:
            subject = row["applies_to"] or "?"
            if name == "step_by_reading":
                typed, subject = subject, readings.called(subject, row, "applies_to")
                if subject == "length" and value is not None:
                    value = lengths.step_in_mm(value, lengths.stated_unit(typed))
            else:
                called = names.blend_called if name == "step_by_blend" else characteristic_called
                subject = called(subject) or subject
            value = {**getattr(settings, name), subject: value}
        try:
            settings = replace(settings, **{name: value})
        except InputError as error:
            names.findings.error(row.place("value"), error.problems[0].text)
    named = {row["setting"] for row in rows}
    if settings and settings.by_lot and "max_step" in named and not named & {"format_version", "class_step"}:
        return replace(settings, class_step=True)  # somebody typed it
    return settings
