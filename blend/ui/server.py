"""Starts the app."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from streamlit import net_util
from streamlit.web import cli

from blend.domain.errors import InputError
from blend.i18n import Text
from blend.shipped import ROOT
from blend.sign_in.policy import policy_of, read_secrets
from blend.ui import access, heap, warming


def stop_address_lookups() -> None:
    """Stops Streamlit from asking the internet for this machine's address when another site calls it."""
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]


def _sign_in_host(file: Path) -> str:
    """Checks the file before anybody meets a broken sign-in page, and returns the server's name in it."""
    misnamed = file.with_name(f"{file.name}.txt")  # by Notepad, and Windows hides the ending
    if not file.exists() and misnamed.exists():
        file = misnamed
    policy = policy_of(read_secrets(file), file.name)
    if policy.warning:
        print(policy.warning, file=sys.stderr)
    return policy.host


def server_flags(host: str, sign_in: Path | None, no_sign_in: bool) -> list[str]:
    """Returns the options that the environment must not override. The rest are in .streamlit/config.toml."""
    if sign_in and no_sign_in:
        raise InputError(Text("Give --sign-in or --no-sign-in, not both."))
    if not (sign_in or no_sign_in or access.is_loopback(host)):
        raise InputError(access.NEEDS_A_CHOICE)
    names = [_sign_in_host(sign_in)] if sign_in else ["*"] if no_sign_in else ["127.0.0.1", "localhost", host]
    flags = [
        f"--server.address={host}",
        "--browser.gatherUsageStats=false",
        *(f"--server.allowedHosts={name}" for name in names),
    ]
    return flags + ([f"--secrets.files={sign_in.absolute()}"] if sign_in else [])


def serve(host: str, port: int | None, browser: bool, sign_in: Path | None, no_sign_in: bool) -> None:
    flags = server_flags(host, sign_in, no_sign_in)
    os.environ[access.MODE] = access.SIGN_IN if sign_in else access.OPEN if no_sign_in else ""
    stop_address_lookups()
    flags += [f"--server.port={port}"] if port else []
    flags += [] if browser else ["--server.headless=true"]
    heap.share_between_threads()
    warming.start()
    cli.main(["run", str(ROOT / "app.py"), *flags], prog_name="streamlit")
