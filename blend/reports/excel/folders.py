"""A case as a folder with a CSV file for each table, as Excel opens it in the user's language."""

from __future__ import annotations

import csv
import io
import re
from typing import Any

from blend.domain.case import Case
from blend.i18n import decimal_mark
from blend.tables.case_format import TABLES
from blend.tables.columns import Column
from blend.tables.records import case_tables, columns_in, unit_in


def case_files(case: Case) -> dict[str, bytes]:
    files = {}
    for name, records in case_tables(case).items():
        if records or TABLES[name].always_written:
            columns, text = columns_in(name, records), io.StringIO()
            csv.writer(text, delimiter=";" if decimal_mark() == "," else ",").writerows(
                [
                    [_field(c.name + unit_in(c, records), c) for c in columns],
                    *([_field(r.get(c.name), c) for c in columns] for r in records),
                ]
            )
            # Excel needs the byte-order mark for accents. Without any, programs are spared it.
            encoding = "ascii" if text.getvalue().isascii() else "utf-8-sig"
            files[f"{name}.csv"] = text.getvalue().encode(encoding, "replace")
    return files


def _field(value: Any, column: Column) -> Any:
    if isinstance(value, str):
        return "'" + value if re.match(r"'*[=+\-@#]|'\d+$", value) else value  # or Excel would run it
    if not isinstance(value, float):
        return value
    digits = re.sub(r"^([1-9]\d{0,2}\.\d{3})$", r"\g<1>0", f"{value:.15g}")  # 1.250 could be a thousand
    return digits.replace(".", decimal_mark()) + "%" * (column.kind == "percent" and 0 < value <= 1)
