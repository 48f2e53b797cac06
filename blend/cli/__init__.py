"""The `blend` command. Heavy imports wait inside the commands, so that --help answers at once."""

import atexit
import gc
import signal
import sys

import typer

from blend.cli import case_commands, floor_commands, ledger_commands, mill_commands, stock_commands
from blend.cli.dashboard import open_dashboard
from blend.cli.encoding import prepare_output
from blend.cli.safeguards import guarded
from blend.domain.errors import InputError
from blend.i18n import _
from blend.threads import one_thread_for_arrays

BAD_INPUT = 2
OBJECTS_BETWEEN_COLLECTIONS = (
    50_000  # with Python's 700, a twentieth of a command goes into finding no garbage
)

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
app.callback(
    invoke_without_command=True, help=_("Plan cotton laydowns. With no command, open the app in the browser.")
)(open_dashboard)
for module in (case_commands, floor_commands, ledger_commands, mill_commands, stock_commands):
    for command in module.commands.registered_commands:
        command.callback = command.callback and guarded(command.callback)
app.add_typer(case_commands.commands)
mill_commands.commands.add_typer(stock_commands.commands)
mill_commands.commands.add_typer(floor_commands.commands)
app.add_typer(mill_commands.commands, name="mill")
app.add_typer(ledger_commands.commands, name="ledger")


def main() -> None:
    one_thread_for_arrays()
    if sys.argv[1:] and not sys.argv[1].startswith("-"):  # a command, and not the long-lived server
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)  # spares the last collection
    # An orderly exit ends the solver and removes its files.
    signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    prepare_output()
    try:
        app(prog_name="blend")
    except InputError as error:
        print(error, file=sys.stderr)
        if "--json" in sys.argv:
            from blend.cli import terminal

            terminal.print_json({"errors": [str(problem) for problem in error.problems]})
        sys.exit(BAD_INPUT)
