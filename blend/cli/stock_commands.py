"""The commands that put files into the stored mill."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from blend.cli.mill_commands import desk_at
from blend.cli.options import (
    TABLE_OPTIONS,
    AsJson,
    CaseInput,
    LedgerFile,
    TypedAnswers,
    given_answers,
    on_case,
)
from blend.domain.errors import InputError
from blend.i18n import Text, _

if TYPE_CHECKING:
    from blend.mill.commands.desk import Desk
    from blend.mill.intake.uploads import Upload
    from blend.mill.state import Mill
    from blend.tables.rows import Findings

commands = typer.Typer(rich_markup_mode=None)
StockFile = Annotated[Path, typer.Argument(metavar="FILE", help=_("A bale list, or a stock table."))]


def _report(mill: "Mill", as_json: bool, **more: object) -> None:
    from blend.cli import terminal
    from blend.mill.stock import totals

    bales = totals(mill.rows)
    if as_json:
        terminal.print_json({"next_application": mill.number, "bales": sum(bales), **bales._asdict(), **more})
        return
    print(_("Bales free: {free}. Blocked: {blocked}. Waiting for readings: {waiting}.", **bales._asdict()))
    if bales.held_out:
        print(_("Held out of the stock until they are mended: {count}.", count=bales.held_out))
    print(_("The next application is {number:d}.", number=mill.number))


def _tell(upload: "Upload", findings: "Findings", as_json: bool, as_results: bool = False) -> None:
    from blend.cli import terminal
    from blend.reports.listings.reading_listings import in_figures

    terminal.warn([*upload.warnings(as_results), *findings.unasked])
    if upload.has_stock and not (as_json or as_results):
        print(in_figures(upload.rows))


def _read(
    db: Path | None, file: Path, answer: TypedAnswers, as_json: bool, as_results: bool = False
) -> "tuple[Desk, Upload, Findings]":
    from blend.mill.intake import answers
    from blend.mill.intake.uploads import read_delivery
    from blend.reading.cases import sheets_at

    desk = desk_at(db)
    findings = answers.findings_for(desk.mill, given_answers(answer))
    upload = read_delivery(desk, sheets_at(file), findings)
    _tell(upload, findings, as_json, as_results)
    return desk, upload, findings


@commands.command("load", help=_("Set the mill up, or replace the tables that the case holds."))
@on_case(TABLE_OPTIONS)
def load(case_input: CaseInput, db: LedgerFile = None, as_json: AsJson = False) -> None:
    from blend.cli import terminal
    from blend.mill.commands.counting import counted
    from blend.mill.intake import answers, loading
    from blend.mill.intake.uploads import upload_of

    desk = desk_at(db)
    findings = answers.findings_for(desk.mill, case_input.given)
    upload = upload_of(desk, case_input.opened(findings))
    _tell(upload, findings, as_json)
    desk = answers.remember(desk, findings.questions)
    if upload.has_stock:
        count = counted(desk, upload.rows, upload.states_blocks)
        terminal.warn(filter(None, (*count.notices, count.doubt)))
    _report(loading.load(desk, upload), as_json, tables=list(upload.tables))


@commands.command("receive", help=_("Add a delivery to the stock. One that was received already is refused."))
def receive(
    file: StockFile,
    again: Annotated[
        bool,
        typer.Option(
            "--again", help=_("Add it even if an earlier one without bale numbers was just like it.")
        ),
    ] = False,
    answer: TypedAnswers = None,
    db: LedgerFile = None,
    as_json: AsJson = False,
) -> None:
    from blend.domain.bale_list import total
    from blend.mill.commands import moving
    from blend.mill.intake import answers

    desk, delivery, findings = _read(db, file, answer, as_json)
    try:
        moving.check_delivery(desk, delivery.rows, again)  # one that is refused changes no answer either
    except moving.SeenBefore as doubt:
        raise InputError(*doubt.problems, Text("If it is another truck, add --again.")) from doubt
    desk = answers.remember(desk, findings.questions)
    _report(moving.receive(desk, delivery.rows, file.name, again), as_json, received=total(delivery.rows))


@commands.command("count", help=_("Replace the stock with a count. Bale numbers alone are enough."))
def count(
    file: StockFile, answer: TypedAnswers = None, db: LedgerFile = None, as_json: AsJson = False
) -> None:
    from blend.cli import terminal
    from blend.domain.bale_list import total
    from blend.mill.commands.counting import counted
    from blend.mill.commands.desk import Command
    from blend.mill.intake import answers
    from blend.mill.views.stock_listings import differences_listing

    desk, upload, findings = _read(db, file, answer, as_json)
    desk = answers.remember(desk, findings.questions)
    result = counted(desk, upload.rows, upload.states_blocks)
    mill = result.save(desk, result.applied(desk.mill), Command.COUNT, file.name)
    terminal.warn(filter(None, (*result.notices, result.doubt)))
    if not as_json:
        terminal.show(
            replace(differences_listing(result, mill.settings.by_lot), title=_("What the count changed"))
        )
    _report(mill, as_json, came=total(result.came), went=total(result.went), still_here=len(result.here))


@commands.command("readings", help=_("Add results to bales or lots that are in stock."))
def readings(
    file: StockFile, answer: TypedAnswers = None, db: LedgerFile = None, as_json: AsJson = False
) -> None:
    from blend.cli import terminal
    from blend.mill.commands import moving
    from blend.mill.intake import answers
    from blend.mill.late_results import late_readings

    desk, upload, findings = _read(db, file, answer, as_json, as_results=True)
    late = late_readings(desk.mill, upload.rows, upload.columns)
    terminal.warn(late.notices)
    if not as_json:
        print(late.effect)
    desk = answers.remember(desk, findings.questions)
    _report(moving.add_readings(desk, upload.rows, file.name, upload.columns), as_json, read=late.read)
