"""With no command, `blend` opens the app in the browser."""

import os
from pathlib import Path
from typing import Annotated

import typer

from blend.cli.options import LedgerFile
from blend.i18n import _
from blend.version import VERSION


def open_dashboard(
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
