"""What surrounds every command: no output replaces an input, and a changed mill is backed up."""

import datetime
import functools
from pathlib import Path
from typing import Any

from blend.cli.options import Command
from blend.domain.errors import InputError, refusal
from blend.i18n import Text

_OUTPUTS = ("out", "print_file")


def guarded(command: Command) -> Command:
    @functools.wraps(command)
    def run(**given: Any) -> None:
        _check_outputs(given)
        if "db" not in given:
            return command(**given)
        from blend.mill.storage.ledger import default_path

        before = _written_at(ledger := given["db"] or default_path())
        try:
            return command(**given)
        finally:
            if _written_at(ledger) != before:
                _back_up(ledger)

    return run


def _check_outputs(given: dict[str, Any]) -> None:
    if not (outputs := [given[name] for name in _OUTPUTS if given.get(name)]):
        return
    from blend.reading.cases import files_of

    taken = files_of(given["case"]) if "case" in given else []
    for name in given.keys() - _OUTPUTS:
        values = given[name] if isinstance(given[name], list) else [given[name]]
        taken += (value for value in values if isinstance(value, Path))
    for output in outputs:
        if any(_is_same(output, other) for other in taken):
            text = Text(
                "The command uses this file already, so it may not be written over. Choose another name."
            )
            raise refusal(str(output), text)
        taken.append(output)


def _is_same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return one.absolute() == other.absolute()


def _written_at(path: Path) -> int | None:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return None


def _back_up(path: Path) -> None:
    """The command's work is saved, so a failure here is a warning."""
    from blend.cli import terminal
    from blend.mill.storage.automatic_backups import back_up_if_due
    from blend.mill.storage.ledger import Ledger

    try:
        back_up_if_due(Ledger(path), datetime.datetime.now())
    except InputError as error:
        terminal.warn([Text("The automatic backup failed."), *error.problems])
