"""What was understood from the files, and what was wrong with them."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from blend.domain.bale_list import total
from blend.domain.case import Application
from blend.domain.errors import Place, Remark
from blend.domain.list_row import ListRow
from blend.i18n import _, n_bales
from blend.reports.listings.listing import Listing
from blend.tables.case_format import TABLES
from blend.tables.rows import ParsedTable, RecordPlace


def understood_listing(tables: Iterable[ParsedTable]) -> Listing:
    totals = {None: _("none in the file"), True: _("✓ agree"), False: _("✗ disagree")}
    rows = [
        [
            str(parsed.table.title),
            str(parsed.source.place()),
            len(parsed.rows),
            parsed.bales,
            totals[parsed.totals_agree],
            str(parsed.layout),
            "; ".join(
                f"{header} → {parsed.table.by_name[name].title}"
                for name, header in parsed.headers.items()
                if header
            ),
            "; ".join(parsed.ignored),
        ]
        for parsed in tables
    ]
    columns = [
        _("Table"),
        _("Read from"),
        _("Rows"),
        _("Bales"),
        _("Totals"),
        _("Layout"),
        _("Columns read"),
        _("Columns not read"),
    ]
    return Listing(_("What was understood"), columns, rows)


def in_figures(rows: Collection[ListRow]) -> str:
    """What a person can hold against the paper: lots, bales, tonnes and the range of micronaire."""
    said: list[object] = []
    if lots := {row.lot for row in rows if row.lot}:
        said.append(_("1 lot") if len(lots) == 1 else _("{count} lots", count=len(lots)))
    said.append(n_bales(bales := total(rows)))
    if weighed := [(row.bales, row.weight) for row in rows if row.weight]:
        tonnes = _("{weight} t", weight=round(sum(count * kg for count, kg in weighed) / 1000, 2))
        unweighed = bales - sum(count for count, _kg in weighed)
        said.append(
            _("{weight} without {count} of unknown weight", weight=tonnes, count=n_bales(unweighed))
            if unweighed
            else tonnes
        )
    if micronaires := [value for row in rows if not row.unlisted and (value := row.value("micronaire"))]:
        low, high = min(micronaires), max(micronaires)
        said.append(
            _("micronaire {low} to {high}", low=low, high=high)
            if low < high
            else _("micronaire {value}", value=low)
        )
    return _("Understood: {figures}.", figures=" · ".join(map(str, said)))


def remarks_listing(title: str, remarks: Iterable[Remark]) -> Listing:
    rows = [
        [remark.place.file, remark.place.sheet, remark.place.cell, str(remark.text)] for remark in remarks
    ]
    return Listing(title, [_("File"), _("Sheet"), _("Cell"), _("What to do")], rows)


def edit_problems_listing(problems: Iterable[Remark]) -> Listing:
    rows = [[*_table_row_and_column(problem.place), str(problem.text)] for problem in problems]
    return Listing(_("Problems"), [_("Table"), _("Row"), _("Column"), _("What to do")], rows)


def _table_row_and_column(place: Place) -> tuple[str, str, str]:
    if not isinstance(place, RecordPlace):
        return "", "", ""
    table = TABLES[place.table]
    return str(table.title), place.cell, str(table.by_name[place.column].title) if place.column else ""


def held_out_listing(application: Application) -> Listing:
    rows = [
        [row.bale, row.lot, row.bales, str(row.held_out)] for row in application.bale_list if row.held_out
    ]
    return Listing(_("Bales held out"), [_("Bale"), _("Lot"), _("Bales"), _("What to do")], rows)
