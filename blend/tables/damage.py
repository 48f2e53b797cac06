"""What a spreadsheet does to a bale list: it turns grades into dates, and rounds or pads numbers that are names."""

from __future__ import annotations

import datetime
import re
from collections import Counter

from blend.i18n import Text
from blend.tables.cells import ROUNDED, BadCell, Cell, as_date, as_text, month_numbered
from blend.tables.rows import Findings, ParsedTable
from blend.tables.words import fold

_GRADE = re.compile(r"[1-8][1-5]-[1-8]")
_GRADE_LEAF_STAPLE = re.compile(r"[1-8][1-5][1-8](2[89]|3\d|40)")  # a real code, such as 31337
_PADDED = re.compile(r"(\d+)[.,]00?")  # three zeros would be thousands
_GROUPED = re.compile(r"[1-9]\d{0,2}([., ]\d{3})+")  # many lots are so named, and few bales
_DIGITS_KEPT = 15  # by a spreadsheet


def restore_grades(parsed: ParsedTable, findings: Findings) -> None:
    cells = dict.fromkeys(row["grade"] for row in parsed.rows)
    grades = {cell: grade for cell in cells if (grade := _grade_typed(cell))}
    codes = {cell for cell in cells if _GRADE_LEAF_STAPLE.fullmatch(as_text(cell))}
    if codes - grades.keys() or grades.keys() <= codes:  # a code is a count of days only among others
        grades = {cell: grade for cell, grade in grades.items() if cell not in codes}
    if rows := [row for row in parsed.rows if row["grade"] in grades] if grades else []:
        text = Text(
            "The spreadsheet has turned colour grades into dates or counts of days ({count}). They were read back, “{value}” as {grade}. Check them, and format the column as text.",
            count=len(rows),
            value=as_text(rows[0]["grade"]).removesuffix(" 00:00:00"),
            grade=grades[rows[0]["grade"]],
        )
        findings.warn(rows[0].place("grade"), text)
        for row in rows:
            row.values["grade"] = grades[row["grade"]]


def _grade_typed(cell: Cell) -> str | None:
    """31-2 becomes February 1931, and 31-1 the 31st of January of that year; in English, 11-2 is November 2."""
    text = fold(as_text(cell))
    if re.fullmatch(r"\d{1,2}[-/ ][a-z]{3,9}\.?|[a-z]{3,9}\.?[-/ ](19)?\d{1,2}", text):
        number, month = re.sub(r"\D", "", text)[-2:], month_numbered(re.sub(r"[^a-z]", "", text))
        return _first_grade([(int(number), month), (month, int(number))]) if month.isdigit() else None
    if re.fullmatch(r"[1-5]\d{4}([.,]0+)?", text):
        days = [datetime.date(1899, 12, 30) + datetime.timedelta(int(text[:5]))]
        days = [day for day in days if day.year >= 2015 or (day.day == 1 and day.year < 1986)]
    elif isinstance(cell, datetime.date):
        days = [cell]
    elif re.fullmatch(
        r"\d{4}-\d\d-\d\d.*|\d\d?[-/.]\d\d?[-/.]\d{4}.*|\d\d?/\d\d?/\d\d|\d\d?-[a-z]{3}-\d+", text
    ):
        days = _dates(text, re.sub(r"^(\d\d?)/(\d\d?)/", r"\2/\1/", text))
    else:
        return None
    by_year = [(day.year % 100, day.month) for day in days if day.day == 1 and not 2000 <= day.year < 2030]
    recent = [day for day in days if day.year >= 2000]
    return _first_grade(
        by_year + [pair for day in recent for pair in ((day.day, day.month), (day.month, day.day))]
    )


def _dates(*texts: str) -> list[datetime.date]:
    days = []
    for text in texts:
        try:
            days.append(as_date(text))
        except BadCell:
            continue
    return days


def _first_grade(pairs: list[tuple[object, object]] | list[tuple[int, int]]) -> str | None:
    return next(filter(_GRADE.fullmatch, (f"{colour}-{rest}" for colour, rest in pairs)), None)


def drop_padding(parsed: ParsedTable, findings: Findings) -> None:
    """Lot 7 becomes 7.0 in a column that was taken for figures. Beside a 7.1, it is a name of its own."""
    for name in (name for name in ("bale", "lot", "crop") if name in parsed.headers):
        rows = [row for row in parsed.rows if row.values.get(name)]
        if rows and all(_PADDED.fullmatch(row[name]) for row in rows):
            text = Text(
                "Every number in this column ends in a decimal zero, which was dropped: “{value}” was read as {number}.",
                value=rows[0][name],
                number=_PADDED.sub(r"\1", rows[0][name]),
            )
            findings.warn(rows[0].place(name), text)
            for row in rows:
                row.values[name] = _PADDED.sub(r"\1", row[name])
        elif rows and name != "lot" and all(_GROUPED.fullmatch(row[name]) for row in rows):
            text = Text(
                "“{value}” was kept as it is written. If the spreadsheet put that separator in, format the column as text and send the file again.",
                value=rows[0][name],
            )
            findings.warn(rows[0].place(name), text)


def drop_rounded_numbers(parsed: ParsedTable, findings: Findings) -> None:
    """A rounded number names no bale, but its row is still one bale."""
    long = [
        row for row in parsed.rows if len(number := row["bale"] or "") > _DIGITS_KEPT and number.isdigit()
    ]
    zeroed = [row for row in long if not row["bale"].lstrip("0")[_DIGITS_KEPT:].strip("0")]
    zeroed = [row for row in zeroed if len(row["bale"].lstrip("0")) > _DIGITS_KEPT]
    counts = Counter(row["bale"] for row in zeroed)
    # One real number in ten ends in a zero, so it takes the whole column to tell.
    if zeroed and len(zeroed) == len(long) and (len(long) > 1 or len(long[0]["bale"]) > _DIGITS_KEPT + 2):
        if len(counts) == len(zeroed):
            text = Text(
                "These long bale numbers all end in zeros, so the spreadsheet may have rounded them. Check them against the tags."
            )
            findings.warn(zeroed[0].place("bale"), text)
            return
    else:
        zeroed = [row for row in zeroed if counts[row["bale"]] > 1 and row["bale"].endswith("000")]
    for row in zeroed:
        row.values["bale"] = None
        row.faults += (("bale", ROUNDED),)
    for row in parsed.rows:
        if row.faults and ("bale", ROUNDED) in row.faults and row["bales"] is None:
            row.values["bales"] = 1
