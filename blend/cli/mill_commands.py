"""The commands that work on the stored mill."""

from pathlib import Path
from typing import TYPE_CHECKING

import typer

from blend.i18n import _

if TYPE_CHECKING:
    from blend.mill.store import Desk

commands = typer.Typer(help=_("Work on the stored mill, as the app does."), rich_markup_mode=None)


def desk_at(db: Path | None) -> "Desk":
    from blend.mill.store import Desk, Ledger, default_path, user_name

    ledger = Ledger(db or default_path())
    return Desk(ledger, ledger.mill(), user_name())
