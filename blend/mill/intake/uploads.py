"""Files, read against a mill: the tables that they lack are the mill's, and all are checked together."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from blend.domain.bale_list import BaleList
from blend.domain.case import Case
from blend.domain.errors import InputError, Place, Remark, refusal
from blend.domain.list_row import ListRow
from blend.domain.tags import bare, is_whole_tag
from blend.i18n import Text, _
from blend.mill.commands.desk import Desk
from blend.mill.commands.finding import bales_called
from blend.mill.commands.setting_up import history_of
from blend.mill.intake.answers import findings_for
from blend.mill.intake.remarks import of_new_bales
from blend.mill.intake.spellings import respell
from blend.mill.reclassing import origins_of
from blend.mill.state import Mill
from blend.mill.stock import rows_of
from blend.reading.cases import CaseReader, Hints, forms_of
from blend.reading.layouts import guess_table, table_by_name
from blend.reading.layouts.common import Hint, find_header
from blend.reading.matchings import NO_HEADER, confirmed, earlier_hint, headers_in
from blend.reading.memory import uncollected
from blend.reading.sheet import Sheet
from blend.studies.replay import is_history
from blend.tables.assembly.bale_list import is_only_of_new_bales
from blend.tables.bale_list_format import BALE_LIST
from blend.tables.cells import as_text
from blend.tables.columns import STATUS_COLUMNS
from blend.tables.records import RowValues, Tables, case_tables, is_issued
from blend.tables.rows import Findings, ParsedTable, RecordPlace
from blend.tables.target_format import reading_named
from blend.tables.words import fold

MOST_TRIED = 20  # lines of a file with no header
_STOCK = frozenset(forms_of("stock"))
_AS_COME = {"deliveries": "bale_list", "arrivals": "stock"}


@dataclass(frozen=True)
class Upload:
    case: Case
    tables: dict[str, ParsedTable]  # those that the files hold
    is_whole: bool = False  # it stands alone: a table that it lacks is empty, not the mill's
    is_plan: bool = False  # a plan's workbook

    @property
    def source(self) -> str:
        return ", ".join(dict.fromkeys(parsed.source.place().file for parsed in self.tables.values()))

    @property
    def has_stock(self) -> bool:
        return not _STOCK.isdisjoint(self.tables)

    @property
    def is_history(self) -> bool:
        return is_history(self.case.applications)

    @property
    def is_stock_alone(self) -> bool:
        return self.has_stock and self.tables.keys() <= _STOCK and len(self.case.applications) == 1

    @property
    def states_blocks(self) -> bool:
        return any(
            self.tables[name].headers.keys() & {"blocked", *STATUS_COLUMNS}
            for name in _STOCK & self.tables.keys()
        )

    @property
    def columns(self) -> Collection[str]:
        """Of its bale list."""
        return self.tables["bale_list"].headers.keys() if "bale_list" in self.tables else ()

    def warnings(self, as_results: bool = False) -> list[Remark]:
        return [said for said in self.case.warnings if not (as_results and is_only_of_new_bales(said.text))]

    @cached_property
    def rows(self) -> list[ListRow]:
        return rows_of(self.case.applications[0]) if self.has_stock else []


@uncollected()
def read_upload(
    desk: Desk, sheets: Sequence[Sheet], hints: Hints | None = None, findings: Findings | None = None
) -> Upload:
    """`findings` brings answers in and takes the questions out, even if the files are refused."""
    reader = CaseReader(findings=findings or findings_for(desk.mill))
    reader.add(sheets, {**_as_come(sheets, reader.findings), **_tags_alone(desk, sheets), **(hints or {})})
    accounted = {parsed.source.place().file for parsed in reader.tables.values()}
    accounted |= {error.place.file for error in reader.findings.errors}
    for file in dict.fromkeys(sheet.file for sheet in sheets):
        if file not in accounted:
            text = Text(
                "No table was recognised in this file. Use the template's headers, or match the columns by hand below."
            )
            reader.findings.error(Place(file), text)
    return upload_of(desk, reader)


def _as_come(sheets: Sequence[Sheet], findings: Findings) -> Hints:
    """A truck's file may well be called “delivery”. If it names no application, its bales are here, not expected."""
    if len(sheets) == 1 and (table := table_by_name(sheets[0])) and table.name in _AS_COME:
        header = find_header(sheets[0], table, None)
        if not (header and "application" in header.columns):
            earlier = earlier_hint(sheets[0], findings)
            if earlier and earlier.table in _STOCK and confirmed(sheets[0], earlier, findings):
                return {(sheets[0].file, sheets[0].name): earlier}
            guessed = guess_table(sheets[0])
            name = guessed.name if guessed and guessed.name in _STOCK else _AS_COME[table.name]
            return {(sheets[0].file, sheets[0].name): Hint(name)}
    return {}


def _tags_alone(desk: Desk, sheets: Sequence[Sheet]) -> Hints:
    """A scanner's file is a tag on each line, with no header. The mill knows its bales, or all are whole tags."""
    if (
        len(sheets) > 1
        or list(headers_in(sheets[0], NO_HEADER)) != [0]
        or find_header(sheets[0], BALE_LIST, None)
    ):
        return {}
    tags = [as_text(cell) for cell in sheets[0].filled_under(NO_HEADER, 0)]
    known = [bool(bales_called(desk, tag)) for tag in tags[:MOST_TRIED]]
    # A first line that is no number is a title, and must not become a bale.
    is_known = (known[0] or bare(tags[0]).isdigit()) and sum(known) > len(known) / 2
    is_one = is_known or all(map(is_whole_tag, tags))
    return (
        {(sheets[0].file, sheets[0].name): Hint("bale_list", {"A": "bale"}, row=NO_HEADER)} if is_one else {}
    )


def read_delivery(desk: Desk, sheets: list[Sheet], findings: Findings | None = None) -> Upload:
    """The bales in a file, whatever it is called and whichever applications it names."""
    reader = CaseReader(findings=findings or findings_for(desk.mill))
    if hints := _tags_alone(desk, sheets):
        reader.add(sheets, hints)
    else:
        reader.replace("stock", sheets)
    for parsed in reader.tables.values():
        for row in parsed.rows:
            row.values["application"] = None
    return upload_of(desk, reader)


def upload_of(desk: Desk, reader: CaseReader) -> Upload:
    mill, tables, planned = desk.mill, dict(reader.tables), reader.planned
    if not (tables or reader.unread or reader.findings.errors):
        raise refusal(
            reader.source, Text("No table was recognised here. Use the template's names and headers.")
        )
    tells_history = any(tables[name].rows for name in ("consumed", "issued") if name in tables)
    is_saved = "settings" in tables  # by this program
    whole = reader.has("stock") and reader.has("blends") and bool(is_saved or tells_history or mill.sample)
    for parsed in () if tells_history else tables.values():  # a past season keeps its own names
        respell(desk, parsed, reader.findings)
    if not whole:
        reader.origins = origins_of(mill)
        reader.lists_aside = [mill.rows, *mill.deliveries.values()]
        kept = _history_tables(mill, reader) if tells_history else _short_tables(mill)
        reader.add_records(_still_holding(kept, reader, bool(mill.sample)), _("the current data"))
    case = reader.case(stock_for=None if tells_history else _number(desk, tables, planned))
    if tables.keys() <= _STOCK:  # a truck need not bring every origin that the limits name
        warnings = tuple(remark for remark in case.warnings if not isinstance(remark.place, RecordPlace))
        case = replace(case, warnings=tuple(of_new_bales(desk, case, warnings)))
    if tables.keys() <= _STOCK and not any(parsed.rows for parsed in tables.values()):
        raise InputError(Text("These files hold no rows."))
    return Upload(case, tables, whole, planned is not None)


def _number(desk: Desk, tables: dict[str, ParsedTable], planned: int | None) -> int:
    """The application that an unnumbered stock opens, and that an unnumbered demand is for."""
    mill = desk.mill
    if desk.ledger.summaries():
        return mill.number
    demand = tables["demand"].rows if "demand" in tables else []
    numbers = [row["application"] for row in demand if row["application"] is not None]
    if numbers and (not mill.demand or _STOCK & tables.keys()):
        return int(min(numbers))
    return mill.number if planned is None else planned + 1


def _short_tables(mill: Mill) -> Tables:
    """The bales are left out, for speed, and so is the demand, which nothing else depends on."""
    bare = replace(mill.application, number=1, orders={}, date=None, bale_list=BaleList())
    return case_tables(Case((bare,), arrivals=mill.case.arrivals, arrival_prices=mill.arrival_prices))


def _history_tables(mill: Mill, reader: CaseReader) -> Tables:
    """What was taken, uploaded without its stock, joins the mill's history or else opens on the mill's stock."""
    if reader.has("stock"):
        short = _short_tables(mill)
        return {name: short[name] for name in ("blends", "limits", "targets", "shares", "classes")}
    case = history_of(mill) or replace(mill.case, settings=None)
    tables = case_tables(case)
    if reader.has("issued") and len(case.applications) == 1:
        for name in _STOCK:  # it opens whichever application was issued first
            tables[name] = [record | {"application": None} for record in tables[name]]
    if reader.has("issued") and is_issued(case):
        tables["demand"] = [order for order in tables["demand"] if not _only_counts_mixes(order, case)]
    return tables


def _only_counts_mixes(order: RowValues, case: Case) -> bool:
    """Such an order came from the bales issued, and must follow new ones."""
    real = next((a.consumed for a in case.applications if a.number == order["application"]), None)
    return bool(
        real and not order.get("date") and len(real.laydowns.get(order["blend"], ())) == order["mixes"]
    )


def _still_holding(tables: Tables, reader: CaseReader, is_sample: bool) -> Tables:
    """The tables that the files lack. New blends inherit the rows of their namesakes, unless those are a sample's."""
    tables = {name: records for name, records in tables.items() if not reader.has(name)}
    if blends := reader.tables.get("blends"):
        names = set() if is_sample else {fold(row["blend"] or "") for row in blends.rows}
        used = {record["blend"] for records in tables.values() for record in records if record.get("blend")}
        gone = sorted(name for name in used if fold(name) not in names)
        tables = {
            name: [r for r in records if r.get("blend") not in gone] for name, records in tables.items()
        }
        if "targets" in tables:
            tables["targets"] = _not_restated(tables["targets"], blends)
        if gone and not is_sample:
            text = Text(
                "These blends are no longer listed, so their rows in the other tables were left out: {blends}.",
                blends=gone,
            )
            reader.findings.warn(blends.source.place(), text)
    return {name: records for name, records in tables.items() if records or name in ("stock", "blends")}


def _not_restated(targets: list[RowValues], blends: ParsedTable) -> list[RowValues]:
    """Targets that stand as columns of the uploaded blends replace those rules, and leave the others."""
    restated = [name.partition(":") for name in blends.headers if ":" in name]
    return [
        record
        | {
            rule: None
            for rule, _colon, reading in restated
            if fold(reading_named(reading) or reading)
            == fold(reading_named(record["reading"]) or record["reading"])
        }
        for record in targets
    ]
