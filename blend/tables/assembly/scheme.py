"""The table of classes."""

from __future__ import annotations

import re
from dataclasses import replace

from blend.domain.case import OTHERS
from blend.domain.classes import CHARACTERISTICS, DEFAULT_SCHEME, Class, Scheme
from blend.i18n import Text
from blend.tables.case_format import CLASSES
from blend.tables.names import characteristic_in
from blend.tables.rows import Findings, Row
from blend.tables.words import fold

_FIELDS = CLASSES.fields_in(Class)
_DEFAULTS = {(item.characteristic, item.name): item for item in DEFAULT_SCHEME.classes}


def build_scheme(rows: list[Row], findings: Findings) -> Scheme:
    by_characteristic: dict[str, dict[str, tuple[Class, Row]]] = {k: {} for k in CHARACTERISTICS}
    for row in rows:
        if (k := characteristic_in(row, findings)) is None:
            continue
        if fold(row["class"]) in by_characteristic[k] or row["class"] == OTHERS:
            findings.error(
                row.place("class"),
                Text(
                    "The class “{value}” is taken already. Give it another name, or delete the row.",
                    value=row["class"],
                ),
            )
        grades = tuple(re.findall(r"\d+", row["grades"] or ""))
        item = replace(Class(**row.as_fields(_FIELDS)), characteristic=k, grades=grades)
        by_characteristic[k][fold(item.name)] = item, row
    classes: list[Class] = []
    for k, listed in by_characteristic.items():
        familiar = all((k, item.name) in _DEFAULTS for item, _row in listed.values())
        classes += [
            _completed(item, row) if familiar else item for item, row in listed.values()
        ] or DEFAULT_SCHEME.of(k)
    return Scheme(tuple(classes))


def _completed(item: Class, row: Row) -> Class:
    """Default classes keep their default meaning in the columns that the table does not have."""
    default = _DEFAULTS[item.characteristic, item.name]
    absent = [field for column, field in _FIELDS.items() if column not in row.cells and field != "label"]
    return replace(item, **{name: getattr(default, name) for name in absent})
