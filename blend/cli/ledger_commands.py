"""The commands that move records into and out of the ledger."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from blend.cli.options import SETTING_OPTIONS, TABLE_OPTIONS, AsJson, CaseInput, LedgerFile, on_case
from blend.i18n import _, language, speaking

commands = typer.Typer(
    help=_("Move records into and out of the parallel run's ledger."), rich_markup_mode=None
)


@commands.command("import", help=_("Add a history's applications. Those already there are skipped."))
@on_case(SETTING_OPTIONS | TABLE_OPTIONS)
def import_history(case_input: CaseInput, db: LedgerFile = None, as_json: AsJson = False) -> None:
    from blend.cli import terminal
    from blend.mill.commands.choice import practice_ledger
    from blend.mill.commands.desk import user_name
    from blend.mill.parallel.exchange import import_case
    from blend.mill.storage.ledger import Ledger, default_path
    from blend.shipped import SAMPLES

    case, settings = case_input.load()
    ledger = Ledger(db or default_path())
    ledger = practice_ledger(ledger) if case_input.source in SAMPLES and not db else ledger
    with terminal.progress() as progress:
        added = import_case(ledger, case, Path(case_input.source), settings, user_name(), progress)
    if skipped := [application.number for application in case.applications if not application.consumed]:
        terminal.warn(
            [_("Left out, as they have no consumption: applications {numbers:d}.", numbers=skipped)]
        )
    if as_json:
        terminal.print_json({"added": added})
    else:
        print(_("Records added to {path}: {count}.", path=ledger.path, count=added))


@commands.command("export", help=_("Write the ledger as a case folder."))
def export_history(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER")],
    csv_form: Annotated[
        Literal["en", "pt"] | None,
        typer.Option(
            "--csv-form",
            help=_(
                "en: commas and decimal points. pt: semicolons and decimal commas. By default, the language's."
            ),
        ),
    ] = None,
    db: LedgerFile = None,
    as_json: AsJson = False,
) -> None:
    from blend.cli import terminal
    from blend.mill.parallel.exchange import export
    from blend.mill.storage.ledger import Ledger, default_path

    with speaking(csv_form or language()):
        count = export(Ledger(db or default_path()), folder)
    if as_json:
        terminal.print_json({"exported": count})
    else:
        print(_("Applications written to {path}: {count}.", path=folder, count=count))
