"""The commands that work on the stored mill."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from blend.cli.case_commands import EXIT_STATUS, write_papers
from blend.cli.options import (
    AsJson,
    LedgerFile,
    PlanWorkbook,
    PrintFile,
    Reason,
    TypedAnswers,
    given_answers,
    with_flags,
    with_settings,
)
from blend.domain.errors import InputError, refusal
from blend.i18n import Text, _, storable

if TYPE_CHECKING:
    from blend.mill.commands.desk import Desk

commands = typer.Typer(help=_("Work on the stored mill, as the app does."), rich_markup_mode=None)


def desk_at(db: Path | None) -> "Desk":
    from blend.mill.commands.desk import Desk, user_name
    from blend.mill.storage.automatic_backups import said_if_lost
    from blend.mill.storage.ledger import Ledger, default_path

    ledger = Ledger(db or default_path())
    if lost := said_if_lost(ledger):
        print(lost, file=sys.stderr)
    return Desk(ledger, ledger.mill(), user_name())


def set_up_desk(db: Path | None) -> "Desk":
    desk = desk_at(db)
    if not desk.mill.is_set_up:
        text = Text("No mill is set up in this file. Check its name, or begin with: blend mill load CASE")
        raise refusal(str(desk.ledger.path), text)
    return desk


@commands.command(help=_("Plan the next application and release it."))
@with_settings
def release(
    flags: dict[str, Any],
    demand: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=_("The orders. By default, those that the mill expects.")),
    ] = None,
    team: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help=_("The team's mixes. They are released, and both sides are scored.")
        ),
    ] = None,
    answer: TypedAnswers = None,
    accept_breaches: Annotated[
        bool, typer.Option("--accept-breaches", help=_("Release the plan even if it has breaches."))
    ] = False,
    reason: Reason = "",
    out: PlanWorkbook = None,
    print_file: PrintFile = None,
    db: LedgerFile = None,
    as_json: AsJson = False,
) -> None:
    from blend.cli import terminal
    from blend.domain.plan_json import plan_json
    from blend.mill.commands import releases
    from blend.mill.drafts.draft import Draft
    from blend.mill.drafts.workday import Sides, Workday
    from blend.mill.intake.orders import with_demand, with_team_file
    from blend.mill.views.stamps import stamp_for

    desk = set_up_desk(db)
    mill, date, warnings = (
        with_demand(desk.mill, demand, given_answers(answer)) if demand else (desk.mill, None, ())
    )
    terminal.warn(warnings)
    day = Workday(mill, Draft(mill.number, date, settings=with_flags(mill.settings, flags)))
    if team:
        day, warnings = with_team_file(day, team, given_answers(answer), keeps_orders=demand is not None)
        terminal.warn(warnings)
    with terminal.progress() as progress:
        model = day.model_plan(progress)
        sides = day.sides(model, progress) if team else Sides.of(model)
    if sides.team and sides.team.audit.faults:
        raise InputError(*sides.team.audit.faults)
    plan = sides.plan
    # As drafts first, so that a file that cannot be written stops the release.
    write_papers(plan, stamp_for(mill, day.date), out, print_file)
    released = plan.status == "ok" or (plan.status == "breaches" and accept_breaches)
    if released:
        why = reason.strip() or _("Accepted on the command line")
        record = releases.release(desk, sides, day.date, "" if plan.audit.breaches else reason, why)
        write_papers(record.released_plan or plan, stamp_for(mill, day.date, record), out, print_file)
    if as_json:
        terminal.warn(plan.notices)
        terminal.print_json(plan_json(plan) | {"released": released})
    else:
        terminal.show_plan(plan)
        if released:
            print(_("Application {number:d} was released.", number=mill.number))
    if plan.status == "breaches" and not released:
        terminal.warn([_("Nothing was released. To release it with its breaches, add --accept-breaches.")])
    raise typer.Exit(0 if released else EXIT_STATUS[plan.status])


def _show_release(
    desk: "Desk", number: int, out: Path | None, print_file: Path | None, as_json: bool
) -> None:
    from blend.cli import terminal
    from blend.domain.plan_json import plan_json
    from blend.mill.commands.amending import standing
    from blend.mill.views.stamps import stamp_for
    from blend.mill.views.trace_listings import states_listing

    record = standing(desk, number)
    plan, stamp = record.known_plan, stamp_for(desk.mill, record.time.date(), record)
    write_papers(plan, stamp, out, print_file)
    if as_json:
        substitutes = [
            {"blend": s.blend, "mix": s.mix, "position": s.position, "out": s.out, "in": s.into}
            for s in record.substitutes
        ]
        shown = plan_json(plan)
        for laydown in shown["laydowns"]:
            laydown["state"] = record.state_of(laydown["blend"], laydown["mix"])
        for key, mixes in (("returned", record.returned), ("doubted", record.doubted)):
            shown[key] = [{"blend": blend, "mix": mix} for blend, mix in mixes]
        terminal.print_json(shown | {"date": stamp.date, "substitutes": substitutes})
    else:
        print(_("Application {number:d} was released.", number=number), f"({stamp.date})")
        terminal.show(states_listing(record))
        terminal.show_plan(plan)


@commands.command(help=_("Show the mill as it is now, or what was released."))
def show(
    number: Annotated[int | None, typer.Option("--application", help=_("A released application."))] = None,
    out: PlanWorkbook = None,
    print_file: PrintFile = None,
    db: LedgerFile = None,
    as_json: AsJson = False,
) -> None:
    from blend.cli import terminal
    from blend.reports.excel.workbooks import case_workbook
    from blend.reports.listings.listing import Listing
    from blend.reports.saving import save
    from blend.tables.records import case_tables

    desk = set_up_desk(db)
    if number is not None:
        return _show_release(desk, number, out, print_file, as_json)
    if print_file:
        raise InputError(Text("Say which release to print, with --application."))
    mill, application = desk.mill, desk.mill.application
    if out:
        save(out, case_workbook(mill.case))
    if as_json:
        tables = case_tables(mill.case)
        stock = [row for row in tables["stock"] if row["bales"]]
        return terminal.print_json(
            {"next_application": mill.number, "stock": stock, "bale_list": tables["bale_list"]}
        )
    print(_("The next application is {number:d}.", number=mill.number))
    rows: list[list[Any]] = [
        [pile.code, pile.origin, application.stock.get(pile, 0), application.blocked.get(pile, 0)]
        for pile in application.scheme.piles_in_order({**application.stock, **application.blocked})
    ]
    return terminal.show(Listing(_("Stock"), [_("Code"), _("Origin"), _("Bales"), _("Blocked")], rows))


@commands.command(help=_("Replace a missing bale, in the last release that holds it."))
def substitute(
    bale: Annotated[
        str, typer.Argument(metavar="BALE", help=_("Its number or, without one, its lot or CODE/ORIGIN."))
    ],
    wanted: Annotated[
        str, typer.Option("--with", metavar="BALE", help=_("The bale to take. By default, the best one."))
    ] = "",
    db: LedgerFile = None,
    as_json: AsJson = False,
) -> None:
    from blend.cli import terminal
    from blend.domain.plan_json import breach_json
    from blend.mill.commands import places, substitutes
    from blend.reports.listings.plan_listings import breaches_listing

    desk = set_up_desk(db)
    record, place = places.locate(desk, bale)
    if not (candidates := substitutes.candidates(desk, record, place, wanted)):
        raise InputError(Text("The free stock has no other bale to put in its place."))
    best = candidates[0]
    change = substitutes.substitute(desk, record, place, best.row).substitutes[-1]
    if as_json:
        where = {"blend": change.blend, "mix": change.mix, "position": change.position}
        breaches = [breach_json(breach) for breach in best.new_breaches]
        terminal.print_json(
            {
                "application": record.number,
                "out": change.out,
                "in": change.into,
                **where,
                "breaches": breaches,
            }
        )
    else:
        print(
            _(
                "Application {number:d}, {blend}, mix {mix:d}, place {position:d}: {into} takes the place of {out}.",
                number=record.number,
                **change._asdict(),
            )
        )
        terminal.show(breaches_listing(best.plan))
    raise typer.Exit(EXIT_STATUS["breaches"] if best.new_breaches else 0)


@commands.command(help=_("Take the last release back. Its bales return to the stock."))
def void(
    number: Annotated[int, typer.Argument(metavar="N", help=_("A released application."))],
    reason: Reason = "",
    db: LedgerFile = None,
    as_json: AsJson = False,
) -> None:
    from blend.cli import terminal
    from blend.mill.commands import releases

    desk = set_up_desk(db)
    releases.void(desk, number, reason)
    if as_json:
        terminal.print_json({"voided": number, "next_application": desk.ledger.mill().number})
    else:
        print(_("Application {number:d} was voided.", number=number))


@commands.command(help=_("Score the parallel run, and write its closing report."))
def report(
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help=_("Write the closing report."))
    ] = None,
    db: LedgerFile = None,
    as_json: AsJson = False,
) -> None:
    from blend.cli import terminal
    from blend.mill.parallel.decision import Decision
    from blend.mill.parallel.scoreboard import same_day
    from blend.mill.views import listings
    from blend.mill.views.closing_report import closing_report
    from blend.reports.listings.scorecard_listing import scorecard_listing
    from blend.reports.saving import save
    from blend.studies.scorecard import headline

    desk = set_up_desk(db)
    decision = Decision(same_day(desk.ledger.summaries()), desk.mill.criteria)
    if out:
        if not decision.pairs:
            raise InputError(Text("The scoreboard starts with the first release that has the team's mixes."))
        save(out, closing_report(desk.mill, decision))
    if as_json:
        return terminal.print_json(decision.as_json())
    print(
        headline(*decision.sides), decision.verdict, decision.warehouse_work, *decision.what_follows, sep="\n"
    )
    return terminal.show(
        listings.findings_listing(decision),
        scorecard_listing(listings.sides_named(*decision.sides), desk.mill.currency),
    )


@commands.command(help=_("Write a verified copy of the mill, without anybody's drafts."))
def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE")], db: LedgerFile = None, as_json: AsJson = False
) -> None:
    from blend.cli import terminal
    from blend.mill.storage.backups import write_backup

    desk = set_up_desk(db)
    write_backup(desk.ledger, file)
    if as_json:
        terminal.print_json({"backup": storable(file.name), "next_application": desk.mill.number})
    else:
        print(_("The backup is in {path}.", path=file))
