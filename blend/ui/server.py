"""Starts the app."""

from __future__ import annotations

import os
import tomllib
from pathlib import Path
from urllib.parse import urlsplit

from streamlit import net_util
from streamlit.web import cli

from blend.domain.errors import InputError, refusal
from blend.i18n import Text
from blend.shipped import ROOT
from blend.ui import access

_AUTH_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")


def stop_address_lookups() -> None:
    """Stops Streamlit from asking the internet for this machine's address when another site calls it."""
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]


def _sign_in_host(file: Path) -> str:
    """Checks the file before anybody meets a broken sign-in page, and returns the server's name in it."""
    try:
        secrets = tomllib.loads(file.read_text("utf-8-sig"))
        auth = secrets["auth"]
        host = urlsplit(auth["redirect_uri"]).hostname
        if host and all(auth[name] for name in _AUTH_KEYS) and access.allowed_people(secrets):
            return str(host)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        pass
    raise refusal(
        str(file),
        Text(
            "The sign-in file must be TOML, with {keys} under [auth] and a list called allowed under [access].",
            keys=_AUTH_KEYS,
        ),
    )


def server_flags(host: str, sign_in: Path | None, no_sign_in: bool) -> list[str]:
    """Returns the options that the environment must not override. The rest are in .streamlit/config.toml."""
    if sign_in and no_sign_in:
        raise InputError(Text("Give --sign-in or --no-sign-in, not both."))
    if not (sign_in or no_sign_in or access.is_loopback(host)):
        raise InputError(
            Text(
                "Serving beyond this machine needs --sign-in FILE, or --no-sign-in to say that anybody on the network may enter."
            )
        )
    names = [_sign_in_host(sign_in)] if sign_in else ["*"] if no_sign_in else ["127.0.0.1", "localhost", host]
    flags = [
        f"--server.address={host}",
        "--browser.gatherUsageStats=false",
        *(f"--server.allowedHosts={name}" for name in names),
    ]
    return flags + ([f"--secrets.files={sign_in.resolve()}"] if sign_in else [])


def serve(host: str, port: int | None, browser: bool, sign_in: Path | None, no_sign_in: bool) -> None:
    flags = server_flags(host, sign_in, no_sign_in)
    os.environ[access.MODE] = access.SIGN_IN if sign_in else access.OPEN if no_sign_in else ""
    stop_address_lookups()
    flags += [f"--server.port={port}"] if port else []
    flags += [] if browser else ["--server.headless=true"]
    cli.main(["run", str(ROOT / "app.py"), *flags], prog_name="streamlit")
