"""The commands that record what happened on the floor: mixes returned or laid, blocks, and tracing."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from blend.cli.case_commands import EXIT_STATUS
from blend.cli.mill_commands import set_up_desk
from blend.cli.options import AsJson, LedgerFile, Reason, TypedAnswers, given_answers
from blend.i18n import _, n_bales, n_mixes, storable

if TYPE_CHECKING:
    from blend.mill.commands.finding import Whereabouts
    from blend.mill.record import Record

commands = typer.Typer(rich_markup_mode=None)
What = Annotated[
    str, typer.Argument(metavar="WHAT", help=_("A bale, a lot, a location or a pile."), callback=storable)
]


def _breaches(records: Sequence["Record"], as_json: bool) -> list[dict[str, Any]]:
    """Of the releases as they now stand. Without JSON they are printed."""
    from blend.cli import terminal
    from blend.domain.plan_json import breach_json
    from blend.reports.listings.plan_listings import breaches_listing

    if not as_json:
        terminal.show(*(breaches_listing(record.known_plan) for record in records))
    return [
        {"application": record.number, **breach_json(breach)}
        for record in records
        for breach in record.known_plan.audit.breaches
    ]


@commands.command(
    "return", help=_("Return mixes that were never laid. Their bales alone go back to the stock.")
)
def return_mixes(
    number: Annotated[int, typer.Argument(metavar="N", help=_("A released application."))],
    blend: Annotated[str, typer.Option(help=_("The blend whose mixes they are."), callback=storable)],
    mixes: Annotated[list[int], typer.Option("--mix", help=_("A mix's number. May be repeated."))],
    db: LedgerFile = None,
    as_json: AsJson = False,
) -> None:
    from blend.cli import terminal
    from blend.mill.commands import releases
    from blend.mill.commands.amending import standing

    desk = set_up_desk(db)
    name, mixes = releases.blend_in(desk, before := standing(desk, number), blend), sorted(set(mixes))
    record = releases.return_mixes(desk, number, [(name, mix) for mix in mixes])
    bales = sum(len(before.by_mix[name, mix]) for mix in mixes)
    if not as_json:
        print(_("Back in the stock: {count}.", count=n_bales(bales)))
    breaches = _breaches([record], as_json)
    if as_json:
        terminal.print_json(
            {"application": number, "blend": name, "mixes": mixes, "bales": bales, "breaches": breaches}
        )


@commands.command(help=_("Record what was really laid, from a collector's file."))
def laid(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help=_("The application, blend, mix and bale of each."))
    ],
    answer: TypedAnswers = None,
    db: LedgerFile = None,
    as_json: AsJson = False,
) -> None:
    from blend.cli import terminal
    from blend.mill.commands.checking import record_laid
    from blend.mill.intake.answers import findings_for
    from blend.mill.intake.laid_file import read_laid
    from blend.reading.cases import sheets_at

    desk = set_up_desk(db)
    read = read_laid(desk, sheets_at(file), findings_for(desk.mill, given_answers(answer)))
    records = record_laid(desk, read.laydowns)
    terminal.warn(read.remarks)
    if not as_json:
        print(_("Recorded as laid: {count}.", count=n_mixes(len(read.laydowns))))
    breaches = _breaches(records, as_json)
    if as_json:
        mixes = [{"application": number, "blend": blend, "mix": mix} for number, blend, mix in read.laydowns]
        terminal.print_json({"laid": mixes, "warnings": list(map(str, read.remarks)), "breaches": breaches})


@commands.command(help=_("Keep bales out of the mixes, also those that come back or arrive later."))
def block(
    what: What,
    reason: Reason = "",
    replace_in: Annotated[
        list[int] | None,
        typer.Option(
            "--replace",
            metavar="N",
            help=_("Replace its bales in the mixes of this application that are not laid. May be repeated."),
        ),
    ] = None,
    db: LedgerFile = None,
    as_json: AsJson = False,
) -> None:
    from blend.cli import terminal
    from blend.domain.bale_list import total
    from blend.mill.commands import amending, blocking, finding
    from blend.mill.views.trace_listings import taken_listing

    desk = set_up_desk(db)
    thing, records = finding.known_thing(desk, what), []
    for number in replace_in or ():
        amending.standing(desk, number)
    desk = replace(desk, mill=blocking.block(desk, thing, reason.strip() or _("Blocked on the command line")))
    unlaid = finding.whereabouts(desk, thing).unlaid
    if mixes := {item[:3] for item in unlaid if item.number in (replace_in or ())}:
        records = blocking.replace_blocked(desk, mixes)
    found = finding.whereabouts(replace(desk, mill=desk.ledger.mill()), thing)
    blocked = total(row for row in found.rows if row.blocked)
    if not as_json:
        print(_("Blocked in the stock: {count}.", count=n_bales(blocked)))
        if records:
            print(_("The bales were replaced. Look at the mixes, and print them again."))
        if found.unlaid:
            terminal.show(taken_listing(found._replace(issued=found.unlaid)))
            print(
                _(
                    "These mixes are not known to be laid. To replace its bales in them, add --replace and the application."
                )
            )
    breaches = _breaches(records, as_json)
    if as_json:
        released = [
            {key: row[key] for key in ("application", "blend", "mix", "bale")}
            for row in _bale_rows(found._replace(issued=found.unlaid))
        ]
        terminal.print_json(
            {
                "blocked": blocked,
                "released": released,
                "replaced": [record.number for record in records],
                "breaches": breaches,
            }
        )
    raise typer.Exit(EXIT_STATUS["breaches"] if breaches else 0)


def _bale_rows(found: "Whereabouts") -> list[dict[str, Any]]:
    return [
        {
            "application": item.number,
            "date": found.dates[item.number],
            "blend": item.blend or None,
            "mix": item.mix or None,
            "bale": item.bale,
            "lot": item.lot,
            "state": "laid" if item.laid else "released",
        }
        for item in found.issued
        for _bale in range(item.bales)
    ]


@commands.command(help=_("Lift a block."))
def free(what: What, db: LedgerFile = None, as_json: AsJson = False) -> None:
    from blend.cli import terminal
    from blend.mill.commands import blocking, finding
    from blend.mill.stock import totals

    desk = set_up_desk(db)
    mill = blocking.free(desk, finding.known_thing(desk, what))
    freed = totals(desk.mill.rows).blocked - totals(mill.rows).blocked
    if as_json:
        terminal.print_json({"freed": freed})
    else:
        print(_("Freed: {count}.", count=n_bales(freed)))


@commands.command(help=_("List the mixes that took a bale or a lot."))
def trace(
    what: What,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help=_("Also write it as a workbook."))] = None,
    db: LedgerFile = None,
    as_json: AsJson = False,
) -> None:
    from blend.cli import terminal
    from blend.domain.bale_list import total
    from blend.mill.commands import finding
    from blend.mill.views import trace_listings
    from blend.reports.saving import save

    desk = set_up_desk(db)
    found = finding.whereabouts(desk, finding.known_thing(desk, what))
    if out:
        save(out, trace_listings.trace_workbook(found))
    if as_json:
        return terminal.print_json(
            {"mixes": _bale_rows(found), "certain": found.is_certain, "in_stock": total(found.rows)}
        )
    print(trace_listings.thing_name(found.thing))
    if not found.issued:
        print(_("No mix has taken it."))
    return terminal.show(trace_listings.taken_listing(found), trace_listings.in_stock_listing(found))
