"""The commands that put files into the stored mill."""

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
from blend.i18n import _

if TYPE_CHECKING:
    from blend.mill.state import Mill

commands = typer.Typer(rich_markup_mode=None)


def _report(mill: "Mill", as_json: bool, **more: object) -> None:
    from blend.cli import terminal
    from blend.domain.bale_list import total

    if as_json:
        terminal.print_json({"next_application": mill.number, "bales": total(mill.rows), **more})
    else:
        print(
            _(
                "Bales in stock: {count}. The next application is {number:d}.",
                count=total(mill.rows),
                number=mill.number,
            )
        )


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
    terminal.warn([*upload.case.warnings, *findings.unasked])
    desk = answers.remember(desk, findings.questions)
    if upload.has_stock:
        count = counted(desk, upload.rows, upload.states_blocks)
        terminal.warn(filter(None, (*count.notices, count.doubt)))
    _report(loading.load(desk, upload), as_json, tables=list(upload.tables))


@commands.command("receive", help=_("Add a delivery to the stock. One that was received already is refused."))
def receive(
    file: Annotated[Path, typer.Argument(metavar="FILE", help=_("A bale list, or a stock table."))],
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
    from blend.cli import terminal
    from blend.domain.bale_list import total
    from blend.mill.commands import moving
    from blend.mill.intake import answers
    from blend.mill.intake.uploads import read_delivery
    from blend.reading.cases import sheets_at

    desk = desk_at(db)
    findings = answers.findings_for(desk.mill, given_answers(answer))
    delivery = read_delivery(desk, sheets_at(file), findings)
    terminal.warn([*delivery.case.warnings, *findings.unasked])
    moving.check_delivery(desk, delivery.rows, again)  # one that is refused changes no answer either
    desk = answers.remember(desk, findings.questions)
    _report(moving.receive(desk, delivery.rows, file.name, again), as_json, received=total(delivery.rows))
