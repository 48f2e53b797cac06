"""The `blend` command. Heavy imports wait inside the commands, so that --help answers at once."""

import functools
import inspect
import locale
import os
import signal
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from blend.domain.errors import InputError
from blend.i18n import _, set_language
from blend.version import VERSION

if TYPE_CHECKING:
    from blend.domain.case import Case
    from blend.domain.settings import Settings
    from blend.reading.cases import Reading

# Before the help texts below are written.
set_language(next(filter(None, map(os.environ.get, ("BLEND_LANG", "LC_ALL", "LANG"))), locale.getlocale()[0]))

BAD_INPUT = 2
EXIT_STATUS = {"ok": 0, "breaches": 3, "no_plan": 4}
REPLACEABLE = ("stock", "blends", "demand", "limits", "previous", "consumed", "arrivals", "classes")

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)

CaseName = Annotated[
    str, typer.Argument(metavar="CASE", help=_("A workbook, a folder of files, or the word sample."))
]
AsJson = Annotated[bool, typer.Option("--json", help=_("Print JSON alone."))]
Number = Annotated[
    int | None, typer.Option("--application", help=_("The application; by default the first."))
]

LedgerFile = Annotated[
    Path | None,
    typer.Option("--db", metavar="FILE", help=_("The ledger. By default, one in your data folder.")),
]
_TABLE_OPTIONS: dict[str, Any] = {
    name: Annotated[Path | None, typer.Option(metavar="FILE", help=_("Read this table from another file."))]
    for name in REPLACEABLE
}
_SETTING_OPTIONS: dict[str, Any] = {
    "method": Annotated[Literal["best", "round", "exact"] | None, typer.Option(help=_("By default, best."))],
    "solver": Annotated[Literal["cbc", "highs"] | None, typer.Option(help=_("By default, cbc."))],
    "max_step": Annotated[
        float | None, typer.Option(help=_("How many points a class's share may move. By default, 5."))
    ],
    "drift": Annotated[
        Literal["per-origin", "overall"] | None, typer.Option(help=_("By default, per-origin."))
    ],
    "steadiness": Annotated[float | None, typer.Option(help=_("From 0 to 0.9. By default, 0.3."))],
    "cost_weight": Annotated[
        float | None, typer.Option(help=_("Keeps the dearer cotton in stock. By default, 0."))
    ],
    "lookahead": Annotated[bool | None, typer.Option(help=_("Keep the next application possible."))],
    "time_limit": Annotated[
        float | None, typer.Option(metavar="SECONDS", help=_("For the integer solver. By default, 30."))
    ],
}


@dataclass
class Given:
    """The case and the options that several commands share."""

    source: str
    options: dict[str, Any]

    def read(self, stock_for: int | None = None) -> "tuple[Case, Reading]":
        from blend.cli import terminal
        from blend.reading.cases import open_case

        reading = open_case(
            self.source, {name: self.options[name] for name in REPLACEABLE if name in self.options}
        )
        case = reading.case(("stock", "blends", "demand"), stock_for)
        terminal.warn(case.warnings)
        return case, reading

    def load(self, stock_for: int | None = None) -> "tuple[Case, Settings]":
        from blend.domain.settings import Settings

        case = self.read(stock_for)[0]
        flags = {name: value for name, value in self.options.items() if name in _SETTING_OPTIONS}
        return case, replace(case.settings or Settings(), **flags)


def _on_case(shared: dict[str, Any]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Gives a command the CASE argument and the `shared` options, gathered into its first parameter."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def run(case: str, **options: Any) -> None:
            given = {name: value for name in shared if (value := options.pop(name)) is not None}
            command(Given(case, given), **options)

        kind = inspect.Parameter.KEYWORD_ONLY
        own = [p.replace(kind=kind) for p in list(inspect.signature(command).parameters.values())[1:]]
        extra = [
            inspect.Parameter(name, kind, default=None, annotation=hint) for name, hint in shared.items()
        ]
        parameters = [inspect.Parameter("case", kind, annotation=CaseName), *own, *extra]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in parameters}
        return run

    return decorate


@app.callback(
    invoke_without_command=True, help=_("Plan cotton laydowns. With no command, open the app in the browser.")
)
def dashboard(
    context: typer.Context,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help=_("By default, the first free one from 8501."))
    ] = None,
    browser: Annotated[bool, typer.Option(help=_("Open a browser window."))] = True,
    db: LedgerFile = None,
    host: Annotated[
        str, typer.Option(help=_("The address to listen on. 0.0.0.0 serves the network."))
    ] = "127.0.0.1",
    sign_in: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help=_("Require sign-in, as set up in this file."))
    ] = None,
    no_sign_in: Annotated[
        bool, typer.Option("--no-sign-in", help=_("Let anybody on the network enter."))
    ] = False,
    version: Annotated[bool, typer.Option("--version", help=_("Print the version."))] = False,
) -> None:
    if version:
        print(VERSION)
        raise typer.Exit
    if context.invoked_subcommand is None:
        from blend.ui.server import serve

        if db:
            os.environ["BLEND_LEDGER"] = str(db.resolve())
        serve(host, port, browser, sign_in, no_sign_in)


@app.command(help=_("Read and validate a case."))
@_on_case(_TABLE_OPTIONS)
def check(given: Given, as_json: AsJson = False) -> None:
    from blend.cli import terminal
    from blend.tables.records import case_tables

    case, reading = given.read()
    if as_json:
        held_out = [
            {
                "application": a.number,
                "bale": lot.readings.get("bale"),
                "lot": lot.readings.get("lot"),
                "bales": lot.bales,
                "reason": str(lot.held_out),
            }
            for a in case.applications
            for lot in a.bale_list
            if lot.held_out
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


@app.command(help=_("Plan one application."))
@_on_case(_SETTING_OPTIONS | _TABLE_OPTIONS)
def plan(
    given: Given,
    number: Number = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.xlsx", help=_("Write the plan workbook."))] = None,
    sheet: Annotated[
        Path | None,
        typer.Option("--print", metavar="FILE.html", help=_("Write the print-out for the floor.")),
    ] = None,
    rows: Annotated[int, typer.Option(min=1, max=2, help=_("Rows before the opener"))] = 2,
    as_json: AsJson = False,
) -> None:
    from blend.cli import terminal
    from blend.domain.plan_json import plan_json
    from blend.planning.methods import plan_application
    from blend.reports.printout import printout
    from blend.reports.saving import save
    from blend.reports.workbooks import plan_workbook

    case, settings = given.load(number)
    with terminal.progress() as progress:
        result = plan_application(case.to_plan(case.application(number)), settings, progress)
    for path, content in ((out, plan_workbook), (sheet, printout)):
        if path and result.status != "no_plan":
            save(path, content(result, rows))
    if as_json:
        terminal.warn(result.notices)
        terminal.print_json(plan_json(result))
    else:
        terminal.show_plan(result)
    raise typer.Exit(EXIT_STATUS[result.status])


@app.command(help=_("Compare the model with a history."))
@_on_case(_SETTING_OPTIONS | _TABLE_OPTIONS)
def replay(
    given: Given,
    restart: Annotated[
        bool, typer.Option("--restart", help=_("Start each application from the real stock."))
    ] = False,
    out: Annotated[Path | None, typer.Option(metavar="FILE.html", help=_("Write the report."))] = None,
    as_json: AsJson = False,
) -> None:
    from blend.cli import terminal
    from blend.studies.replay import gaps, replay_history
    from blend.studies.replay_summary import replay_json

    case, settings = given.load()
    with terminal.progress() as progress:
        result = replay_history(case.applications, settings, restart, progress)
    if out:
        from blend.reports.report import SAMPLE_CAVEAT, report
        from blend.reports.saving import save

        save(
            out, report(result, Path(given.source).name, [SAMPLE_CAVEAT] if given.source == "sample" else [])
        )
    if as_json:
        terminal.warn(gaps(result))
        terminal.print_json(replay_json(result))
    else:
        terminal.show_replay(result)
    raise typer.Exit(EXIT_STATUS[result.status])


@app.command(help=_("Plan the coming applications, and say what would clear any trouble."))
@_on_case(_SETTING_OPTIONS | _TABLE_OPTIONS)
def outlook(
    given: Given,
    number: Number = None,
    horizon: Annotated[
        int, typer.Option(help=_("How many applications to plan, starting with today's."))
    ] = 5,
    remedies: Annotated[bool, typer.Option(help=_("Work out the remedies and the purchase."))] = True,
    as_json: AsJson = False,
) -> None:
    from blend.cli import terminal
    from blend.studies.outlook import Prospect, look_out
    from blend.studies.outlook_summary import outlook_json
    from blend.studies.remedies import find_remedies

    case, settings = given.load(number)
    with terminal.progress() as progress:
        result = look_out(Prospect.of(case, case.application(number), settings, horizon), progress)
        found = find_remedies(result, progress) if remedies and result.trouble else None
    terminal.warn(result.notes)
    if as_json:
        terminal.print_json(outlook_json(result, found))
    else:
        terminal.show_outlook(result, found)
    raise typer.Exit(EXIT_STATUS[result.status])


ledger_app = typer.Typer(
    help=_("Move records into and out of the parallel run's ledger."), rich_markup_mode=None
)
app.add_typer(ledger_app, name="ledger")


@ledger_app.command("import", help=_("Add a history's applications. Those already there are skipped."))
@_on_case(_SETTING_OPTIONS | _TABLE_OPTIONS)
def import_history(given: Given, db: LedgerFile = None, as_json: AsJson = False) -> None:
    from blend.cli import terminal
    from blend.mill.exchange import import_case
    from blend.mill.store import Ledger, default_path, user_name

    case, settings = given.load()
    ledger = Ledger(db or default_path())
    ledger = ledger.practice if given.source == "sample" and not db else ledger
    with terminal.progress() as progress:
        added = import_case(ledger, case, Path(given.source), settings, user_name(), progress)
    if skipped := [a.number for a in case.applications if not a.consumed]:
        terminal.warn(
            [_("Left out, as they have no consumption: applications {numbers:d}.", numbers=skipped)]
        )
    if as_json:
        terminal.print_json({"added": added})
    else:
        print(_("Records added to {path}: {count}.", path=ledger.path, count=added))


@ledger_app.command("export", help=_("Write the ledger as a case folder."))
def export_history(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER")], db: LedgerFile = None, as_json: AsJson = False
) -> None:
    from blend.cli import terminal
    from blend.mill.exchange import export
    from blend.mill.store import Ledger, default_path

    count = export(Ledger(db or default_path()), folder)
    if as_json:
        terminal.print_json({"exported": count})
    else:
        print(_("Applications written to {path}: {count}.", path=folder, count=count))


def main() -> None:
    # An orderly exit ends the solver and removes its files.
    signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]  # for Windows code pages
    try:
        app(prog_name="blend")
    except InputError as error:
        print(error, file=sys.stderr)
        if "--json" in sys.argv:
            from blend.cli import terminal

            terminal.print_json({"errors": [str(problem) for problem in error.problems]})
        sys.exit(BAD_INPUT)
