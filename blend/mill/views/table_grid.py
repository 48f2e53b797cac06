"""One of the mill's tables as a grid to type in: its columns, the choices in them, and its rows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from blend.domain.classes import CHARACTERISTIC_NAMES
from blend.domain.readings import READINGS, reading_called
from blend.i18n import _
from blend.mill.commands.warehouse import has_lots
from blend.mill.state import Mill
from blend.reports.listings.lot_listings import as_written
from blend.tables.case_format import TABLES
from blend.tables.columns import Column
from blend.tables.editing import as_typed, from_typed, is_filled
from blend.tables.records import RowValues, columns_in

INVITING_ROWS = 2  # blank ones, in a table that has none yet
_OF_CLASS_MEANS = ("micronaire_min", "micronaire_max", "category_min", "category_max")
_OF_LOTS = ("max_lot_pct", "max_lots", "min_lot_bales")


class TableGrid:
    def __init__(self, mill: Mill, name: str, records: list[RowValues], blend: str | None = None) -> None:
        """With `blend`, its rows alone."""
        self.mill, self.table, self.records = mill, TABLES[name], records
        self.scope: dict[str, Any] = (
            {"blend": blend} if blend else {"application": mill.number} if name == "stock" else {}
        )
        self.inside = [all(record.get(k) == value for k, value in self.scope.items()) for record in records]
        self.shown = [record for record, is_inside in zip(records, self.inside, strict=True) if is_inside]

    def _is_offered(self, column: Column) -> bool:
        """With a bale list, a mean's range is a target."""
        if column.name in _OF_LOTS:
            return has_lots(self.mill)
        return column in self.table.everyday_columns and not (
            column.name in _OF_CLASS_MEANS and self.mill.application.bale_list
        )

    @property
    def columns(self) -> list[Column]:
        filled = {name for record in self.records for name, value in record.items() if value is not None}
        used = [column for column in columns_in(self.table.name, self.records) if column.name in filled]
        return [
            c for c in self.table.columns if (c in used or self._is_offered(c)) and c.name not in self.scope
        ]

    def choices(self, column: str) -> dict[str, str] | None:
        """Each value with its title, if the column is one to choose in."""
        typed = [str(record[column]) for record in self.records if record.get(column)]
        if column == "characteristic":
            return {name: str(title) for name, title in CHARACTERISTIC_NAMES.items()}
        if column == "reading":
            return {name: str(reading_called(name).title) for name in (*READINGS, *typed)}
        if self.table.name != "shares" or column not in ("column", "value"):
            return None
        titles = {
            "origin": _("Grower"),
            "crop": _("Crop"),
            "certificate": _("Certificate"),
        }
        titles |= {
            name: name for record in self.records if (name := record.get("column")) and name not in titles
        }
        values = {name: sorted({as_written(row, name) for row in self.mill.rows} - {""}) for name in titles}
        if column == "column":
            return {name: title for name, title in titles.items() if values[name] or name in typed}
        return {value: value for value in (*(value for each in values.values() for value in each), *typed)}

    @property
    def rows(self) -> list[RowValues]:
        columns = self.columns
        return [
            {c.name: as_typed(record.get(c.name), c) for c in columns}
            for record in self.shown or [{}] * INVITING_ROWS
        ]

    def read(self, rows: Sequence[Mapping[str, Any]]) -> list[RowValues]:
        """The whole table, with these rows in the place of those that were shown."""
        typed = [
            {name: from_typed(value, self.table.by_name[name]) for name, value in row.items()} | self.scope
            for row in rows
            if is_filled(dict(row))
        ]
        at = self.inside.index(True) if self.shown else len(self.records)
        others = [
            record for record, is_inside in zip(self.records, self.inside, strict=True) if not is_inside
        ]
        return others[:at] + typed + others[at:]
