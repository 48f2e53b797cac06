"""The commands that work on a case: check, plan, replay and outlook."""

import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from blend.cli.options import (
    SETTING_OPTIONS,
    TABLE_OPTIONS,
    ApplicationNumber,
    AsJson,
    CaseInput,
    PlanWorkbook,
    PrintFile,
    on_case,
)
from blend.i18n import _

if TYPE_CHECKING:
    from blend.domain.case import Application
    from blend.domain.plan import Plan
    from blend.reports.stamp import Stamp
    from blend.studies.offers import Offer

EXIT_STATUS = {"ok": 0, "breaches": 3, "no_plan": 4}

commands = typer.Typer()


@commands.command(help=_("Read and validate a case."))
@on_case(TABLE_OPTIONS)
def check(case_input: CaseInput, as_json: AsJson = False) -> None:
    from blend.cli import terminal
    from blend.tables.records import case_tables

    case, reading = case_input.read()
    if as_json:
        held_out = [
            {
                "application": application.number,
                "bale": row.bale,
                "lot": row.lot,
                "bales": row.bales,
                "reason": str(row.held_out),
            }
            for application in case.applications
            for row in application.bale_list
            if row.held_out
        ]
        terminal.print_json(
            {
                **case_tables(case),
                "held_out": held_out,
                "warnings": [str(warning) for warning in case.warnings],
            }
        )
    else:
        terminal.show_reading(reading, case)


@commands.command(help=_("Plan one application."))
@on_case(SETTING_OPTIONS | TABLE_OPTIONS)
def plan(
    case_input: CaseInput,
    number: ApplicationNumber = None,
    out: PlanWorkbook = None,
    print_file: PrintFile = None,
    rows: Annotated[int, typer.Option(min=1, max=2, help=_("Rows before the opener"))] = 2,
    as_json: AsJson = False,
) -> None:
    from blend.cli import terminal
    from blend.domain.plan_json import plan_json
    from blend.planning.methods import plan_application

    case, settings = case_input.load(number)
    with terminal.progress() as progress:
        planned = plan_application(case.to_plan(case.application(number)), settings, progress)
    if out or print_file:
        from blend.reports.stamp import Stamp

        write_papers(planned, Stamp.draft(planned, rows, case_input.source), out, print_file)
    if as_json:
        terminal.warn(planned.notices)
        terminal.print_json(plan_json(planned))
    else:
        terminal.show_plan(planned)
    raise typer.Exit(EXIT_STATUS[planned.status])


@commands.command(help=_("Compare the model with a history."))
@on_case(SETTING_OPTIONS | TABLE_OPTIONS)
def replay(
    case_input: CaseInput,
    restart: Annotated[
        bool, typer.Option("--restart", help=_("Start each application from the real stock."))
    ] = False,
    out: Annotated[Path | None, typer.Option(metavar="FILE.html", help=_("Write the report."))] = None,
    as_json: AsJson = False,
) -> None:
    from blend.cli import study_output, terminal
    from blend.studies.replay import gaps, replay_history
    from blend.studies.replay_summary import replay_json
    from blend.studies.same_lots import history_to_replay

    case, settings = case_input.load()
    with terminal.progress() as progress:
        replayed = replay_history(history_to_replay(case, settings, progress), settings, restart, progress)
    if out:
        from blend.reports.papers.report import SAMPLE_CAVEATS, report
        from blend.reports.saving import save

        save(
            out,
            report(
                replayed,
                Path(case_input.source).name,
                [SAMPLE_CAVEATS[case_input.source]] if case_input.source in SAMPLE_CAVEATS else [],
            ),
        )
    if as_json:
        terminal.warn(gaps(replayed))
        terminal.print_json(replay_json(replayed))
    else:
        study_output.show_replay(replayed)
    raise typer.Exit(EXIT_STATUS[replayed.status])


@commands.command(help=_("Plan the coming applications, and say what would clear any trouble."))
@on_case(SETTING_OPTIONS | TABLE_OPTIONS)
def outlook(
    case_input: CaseInput,
    number: ApplicationNumber = None,
    horizon: Annotated[
        int, typer.Option(help=_("How many applications to plan, starting with today's."))
    ] = 5,
    with_remedies: Annotated[
        bool, typer.Option("--remedies/--no-remedies", help=_("Work out the remedies and the purchase."))
    ] = True,
    pace: Annotated[
        float | None,
        typer.Option(
            metavar="DAYS",
            help=_("Days from one application to the next. By default, from the demand's dates."),
        ),
    ] = None,
    lead_time: Annotated[
        int | None, typer.Option(metavar="DAYS", help=_("Days from ordering cotton until it can be laid."))
    ] = None,
    offer_files: Annotated[
        list[Path] | None,
        typer.Option(
            "--offer",
            metavar="FILE",
            help=_("A seller's stock table or bale list, with prices. May be repeated."),
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    from blend.cli import study_output, terminal
    from blend.reports.listings.offer_listings import offer_notes
    from blend.studies.cover import Calendar
    from blend.studies.offers import appraise
    from blend.studies.outlook import Prospect, look_out
    from blend.studies.outlook_summary import outlook_json
    from blend.studies.remedies import find_remedies

    case, settings = case_input.load(number)
    today = case.application(number)
    calendar = Calendar.of(
        today.number, today.date or datetime.date.today(), case.dates, None, pace, lead_time
    )
    offers = [_read_offer(case_input, today, path) for path in offer_files or ()]
    with terminal.progress() as progress:
        coming = look_out(Prospect.of(case, today, settings, horizon), progress)
        appraisals = appraise(coming, offers, progress)
        with_remedies = with_remedies and coming.trouble is not None
        remedies = find_remedies(coming, progress) if with_remedies and as_json else None
    terminal.warn([*coming.notes, *offer_notes(appraisals)])
    if as_json:
        terminal.print_json(outlook_json(coming, remedies, calendar, appraisals))
    else:
        study_output.show_outlook(coming, calendar, appraisals, with_remedies)
    raise typer.Exit(EXIT_STATUS[coming.status])


def _read_offer(case_input: CaseInput, today: "Application", path: Path) -> "Offer":
    from blend.cli import terminal
    from blend.mill.intake.offers import read_offer
    from blend.reading.cases import sheets_at
    from blend.tables.questions import Answers
    from blend.tables.rows import Findings

    findings = Findings(answers=Answers(case_input.given))
    offer, warnings = read_offer(today, path.name, sheets_at(path), findings)
    terminal.warn(warnings)
    return offer


def write_papers(plan: "Plan", stamp: "Stamp", out: Path | None, print_file: Path | None) -> None:
    from blend.reports.excel.workbooks import plan_workbook
    from blend.reports.papers.printout import printout
    from blend.reports.saving import save

    for path, content in ((out, plan_workbook), (print_file, printout)):
        if path and plan.status != "no_plan":
            save(path, content(plan, stamp))
