"""The workbooks that people download: a case, the template and a plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from blend.domain.bale_list import BaleList, piles_of
from blend.domain.case import Application, Blend, Case, Limit
from blend.domain.classes import DEFAULT_SCHEME, Pile, added, times
from blend.domain.explain import notes, verdict
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan
from blend.domain.settings import SETTING_NAMES, setting_name
from blend.i18n import _, day, language
from blend.planning.bales.floor import placings
from blend.reports.excel.writer import workbook
from blend.reports.listings import cost_listings, floor_listings, mix_listings, plan_listings
from blend.reports.listings.listing import Heading, Listing
from blend.reports.stamp import Stamp
from blend.tables.assembly.settings import NEXT_APPLICATION
from blend.tables.case_format import CLOSING_STOCK, TABLES
from blend.tables.cells import Percent
from blend.tables.columns import CHARACTERISTIC, CHARACTERISTIC_SPELLINGS, Column
from blend.tables.records import (
    RowValues,
    Tables,
    bale_records,
    case_tables,
    class_records,
    columns_in,
    settings_records,
    unit_in,
)


def table_listing(name: str, records: list[RowValues], columns: list[Column] | None = None) -> Listing:
    """Lists a table of the case under the headers that are read back."""
    columns = columns or columns_in(name, records)
    names = [column.name for column in columns]
    rows = [list(map(record.get, names)) for record in records]
    for index, column in enumerate(columns):
        if column is CHARACTERISTIC or column.kind == "percent":
            for row in rows:
                row[index] = _stored(row[index], column)
    headings = [
        Heading(column.header + unit_in(column, records), help=str(column.help)) for column in columns
    ]
    if name == "settings":
        headings.append(Heading(_("Meaning")))
        for row, record in zip(rows, records, strict=True):
            known = record["setting"] in SETTING_NAMES
            row.append(str(setting_name(record["setting"], record["applies_to"] or "")) if known else None)
    return Listing(str(TABLES[name].title), headings, rows)


def _stored(value: Any, column: Column) -> Any:
    if column is CHARACTERISTIC and language() == "pt_BR":
        return CHARACTERISTIC_SPELLINGS[value].split("|")[0]
    # Up to 1, a plain number could be taken for a fraction.
    return Percent(value) if column.kind == "percent" and value and value <= 1 else value


def case_sheets(case: Case) -> dict[str, list[Listing]]:
    return _sheets(case_tables(case) | {"settings": settings_records(case.settings)})


def _sheets(tables: Tables) -> dict[str, list[Listing]]:
    return {
        TABLES[name].header: [table_listing(name, records)]
        for name, records in tables.items()
        if records or TABLES[name].always_written
    }


def case_workbook(case: Case) -> bytes:
    return workbook(case_sheets(case))


def template_workbook() -> bytes:
    """Writes a tiny made-up case that plans as it is, with a sheet of help."""
    fine, medium, name = Pile(*"E05F1"), Pile(*"E05M2"), _("Example")
    limits = {("micronaire", "F"): Limit(20, 60), ("micronaire", "M"): Limit(40, 80)}
    blends = {name: Blend(name, 20, {"micronaire": (3.6, 4.6), "category": (3.4, 7)}, limits)}
    example = Application(1, {fine: 120, medium: 180}, blends, {name: 2}, {name: {fine: 9, medium: 11}})
    tables = case_tables(Case((example,))) | {"classes": class_records(DEFAULT_SCHEME)}
    sheets = {_("Help"): [_help_listing()]}
    for table in TABLES.values():
        if table.name != "settings":
            sheets[table.header] = [table_listing(table.name, tables[table.name], table.everyday_columns)]
    return workbook(sheets)


def _help_listing() -> Listing:
    rows: list[list[Any]] = [
        [
            "",
            "",
            "",
            _(
                "Replace the made-up example rows with your own. Only the stock and the blends are needed to start; leave the other sheets empty if you have nothing for them."
            ),
        ]
    ]
    for table in TABLES.values():
        if table.name != "settings":
            rows.append([table.header, "", "", str(table.help)])
            rows += [
                ["", c.header, _("yes") if c.required else _("no"), str(c.help)]
                for c in table.everyday_columns
            ]
    return Listing(_("Help"), [_("Sheet"), _("Column"), _("Needed"), _("Meaning")], rows)


def next_case(plan: Plan, missing: Sequence[ListRow] = ()) -> Case:
    """Returns the case that the plan leaves. It counts as the first, so that its tables carry no numbers."""
    following = replace(plan.next_application, number=1)
    return Case((_with_blocked(following, missing) if missing else following,), settings=plan.settings)


def _with_blocked(application: Application, missing: Sequence[ListRow]) -> Application:
    """A bale that was not found on the floor is still in the stock, and no longer free."""
    free = application.bale_list.free.by_key
    listed = [row for row in missing if row.key in free]
    piles = piles_of([*listed, *(row for row in missing if row.unlisted)])
    piles = {pile: min(bales, application.stock.get(pile, 0)) for pile, bales in piles.items()}
    blocked = [replace(row, blocked=True) for row in listed]
    return replace(
        application,
        stock=added(application.stock, times(piles, -1)),
        blocked=added(application.blocked, piles),
        bale_list=application.bale_list.without(listed).and_then(blocked),
    )


def _next_sheets(plan: Plan, stamp: Stamp) -> dict[str, list[Listing]]:
    """The next case. Its number is in the settings alone, so that the sheets go with any other demand or stock."""
    application = next_case(plan, stamp.missing).applications[0]
    tables = case_tables(Case((replace(application, bale_list=BaleList()),)))
    # Straight from the rows: making records of a long list would take as long as writing it.
    tables["bale_list"] = bale_records(application, plan.settings)
    number: RowValues = {
        "setting": NEXT_APPLICATION,
        "applies_to": None,
        "value": plan.application.number + 1,
    }
    return _sheets(tables | {"settings": [*settings_records(plan.settings), number]})


def _verdict_listing(plan: Plan, stamp: Stamp) -> Listing:
    said = [str(text) for text in (verdict(plan), *notes(plan))]
    if stamp.signature:
        said.append(stamp.signature)
    if stamp.reason:
        said.append(_("Reason: {reason}", reason=stamp.reason))

    rows = [[plan.application.number, text, stamp.date, stamp.standing] for text in said]
    return Listing(_("Verdict"), [_("Application"), _("Verdict"), _("Date"), _("Status")], rows)


def plan_workbook(plan: Plan, stamp: Stamp | None = None) -> bytes:
    """Writes the plan for people, then the tables that make the same file the next application's case."""
    stamp, laid = stamp or Stamp.draft(plan), placings(plan)
    audit = [
        _verdict_listing(plan, stamp),
        plan_listings.scores_listing(plan),
        plan_listings.breaches_listing(plan),
        floor_listings.substitutes_listing(stamp.substitutes, stamp.opener_rows),
        *([mix_listings.readings_listing(plan)] if plan.laydowns else []),
        plan_listings.means_listing(plan),
        cost_listings.costs_listing(plan),
        floor_listings.evenness_listing(laid),
    ]
    following, issued = _next_sheets(plan, stamp), floor_listings.issued_listing(plan, stamp)
    if "shares" in following:  # the audit's sheet has that name
        following["share rules"] = following.pop("shares")
    application = _("Application {number:d}", number=plan.application.number)
    return workbook(
        {
            **({_("Recipes"): [plan_listings.recipe_listing(plan)]} if plan.by_lot else {}),
            _("Mixes"): [plan_listings.mixes_listing(plan)],
            _("Pick list"): [floor_listings.pick_listing(plan, stamp.opener_rows)],
            _("Laydown order"): [floor_listings.order_listing(laid, stamp.opener_rows)],
            issued.title: [issued],
            CLOSING_STOCK[language()]: following.pop(TABLES["stock"].header),
            _("Audit"): [listing for listing in audit if listing.rows],
            _("Shares"): [plan_listings.shares_listing(plan)],
            TABLES["settings"].header: following.pop(TABLES["settings"].header),
            **following,
        },
        (stamp.mill, f"{application} · {day(stamp.date)}", stamp.standing),
    )
