"""The arguments and options that several commands share."""

import functools
import inspect
import locale
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from blend.i18n import _, set_language, storable

if TYPE_CHECKING:
    from blend.domain.case import Case
    from blend.domain.settings import Settings
    from blend.reading.cases import CaseReader
    from blend.tables.questions import Said
    from blend.tables.rows import Findings

# Help texts are translated on import, and every command module imports this one first.
set_language(next(filter(None, map(os.environ.get, ("BLEND_LANG", "LC_ALL", "LANG"))), locale.getlocale()[0]))

REPLACEABLE_TABLES = (
    "stock",
    "blends",
    "demand",
    "limits",
    "previous",
    "consumed",
    "arrivals",
    "classes",
    "targets",
    "previous_means",
    "shares",
    "previous_lots",
    "deliveries",
    "issued",
)

CaseName = Annotated[
    str,
    typer.Argument(
        metavar="CASE", help=_("A workbook, a folder of files, or the word sample or sample-hvi.")
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help=_("Print JSON alone."))]
ApplicationNumber = Annotated[
    int | None, typer.Option("--application", help=_("The application; by default the first."))
]
PlanWorkbook = Annotated[
    Path | None, typer.Option("--out", metavar="FILE.xlsx", help=_("Write the plan workbook."))
]
PrintFile = Annotated[
    Path | None, typer.Option("--print", metavar="FILE.html", help=_("Write the print-out for the floor."))
]
LedgerFile = Annotated[
    Path | None,
    typer.Option("--db", metavar="FILE", help=_("The ledger. By default, one in your data folder.")),
]
Reason = Annotated[str, typer.Option(help=_("Why. It is kept with the record."), callback=storable)]
TypedAnswers = Annotated[
    list[str] | None,
    typer.Option(
        "--answer", metavar="TOPIC=CHOICE", help=_("Answer a question about a file. It can be repeated.")
    ),
]
TABLE_OPTIONS: dict[str, Any] = {
    name: Annotated[Path | None, typer.Option(metavar="FILE", help=_("Read this table from another file."))]
    for name in REPLACEABLE_TABLES
} | {"answer": TypedAnswers}
SETTING_OPTIONS: dict[str, Any] = {
    "method": Annotated[Literal["best", "round", "exact"] | None, typer.Option(help=_("By default, best."))],
    "solver": Annotated[Literal["cbc", "highs"] | None, typer.Option(help=_("By default, cbc."))],
    "pick_by": Annotated[
        Literal["bale", "lot", "front"] | None,
        typer.Option(
            help=_("Any named bale (the default), any bale of a lot, or named bales from a lot's front.")
        ),
    ],
    "plan_by": Annotated[
        Literal["pile", "lot"] | None, typer.Option(help=_("Recipes of piles (the default), or of lots."))
    ],
    "reach": Annotated[
        int | None,
        typer.Option(help=_("With front: the bales of one lot that may be moved aside. By default, 4.")),
    ],
    "fewer_stops": Annotated[
        float | None,
        typer.Option(help=_("By lot: from 0 for steadier mixes to 1 for fewer stops. By default, 0.5.")),
    ],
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


def given_answers(typed: list[str] | None) -> "Said":
    from blend.tables.questions import ANY_FORM

    pairs = [text.partition("=") for text in typed or ()]
    if not all(topic and choice for topic, _sign, choice in pairs):
        raise typer.BadParameter(_("Write it as the message shows it: TOPIC=CHOICE."), param_hint="--answer")
    return {(ANY_FORM, topic.strip()): choice.strip() for topic, _sign, choice in pairs}


@dataclass
class CaseInput:
    """Holds what the user typed about the case: where it is, and which shared options were given."""

    source: str
    options: dict[str, Any]

    @property
    def given(self) -> "Said":
        return given_answers(self.options.get("answer"))

    def opened(self, findings: "Findings") -> "CaseReader":
        from blend.reading.cases import open_case

        replacements = {name: self.options[name] for name in REPLACEABLE_TABLES if name in self.options}
        return open_case(self.source, replacements, findings)

    def read(self, stock_for: int | None = None) -> "tuple[Case, CaseReader]":
        """Reads and checks the case, and prints its warnings."""
        from blend.cli import terminal
        from blend.tables.questions import Answers
        from blend.tables.rows import Findings

        reading = self.opened(Findings(answers=Answers(self.given)))
        case = reading.case(("stock", "blends", "demand"), stock_for)
        terminal.warn([*case.warnings, *reading.findings.unasked])
        return case, reading

    def load(self, stock_for: int | None = None) -> "tuple[Case, Settings]":
        """Reads the case, and lets the flags override the settings stored with it."""
        from blend.domain.settings import Settings

        case = self.read(stock_for)[0]
        flags = {name: value for name, value in self.options.items() if name in SETTING_OPTIONS}
        return case, with_flags(case.settings or Settings(), flags)


def with_flags(settings: "Settings", flags: dict[str, Any]) -> "Settings":
    """By lot, a step that is typed holds even if it is the usual one."""
    settings = replace(settings, **flags)
    return replace(settings, class_step=True) if settings.by_lot and "max_step" in flags else settings


Command = Callable[..., None]


def _sharing(command: Command, shared: dict[str, Any], on_a_case: bool) -> Command:
    @functools.wraps(command)
    def run(**options: Any) -> None:
        typed = {name: value for name in shared if (value := options.pop(name)) is not None}
        command(CaseInput(options.pop("case"), typed) if on_a_case else typed, **options)

    kind = inspect.Parameter.KEYWORD_ONLY
    _gathered, *declared = inspect.signature(command).parameters.values()
    parameters = [
        *([inspect.Parameter("case", kind, annotation=CaseName)] if on_a_case else []),
        *(parameter.replace(kind=kind) for parameter in declared),
        *(inspect.Parameter(name, kind, default=None, annotation=hint) for name, hint in shared.items()),
    ]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def on_case(shared: dict[str, Any]) -> Callable[[Command], Command]:
    """Gives a command the CASE argument and the `shared` options, gathered into its first parameter."""
    return lambda command: _sharing(command, shared, on_a_case=True)


def with_settings(command: Command) -> Command:
    """Gives a command the settings' options. Its first parameter gets those that were typed."""
    return _sharing(command, SETTING_OPTIONS, on_a_case=False)
