"""Starts the app."""

from __future__ import annotations

from streamlit import net_util
from streamlit.web import cli

from blend.shipped import ROOT


def stop_address_lookups() -> None:
    """Streamlit asks the internet for this machine's address when a page of another site calls it."""
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]


def serve(port: int | None, browser: bool) -> None:
    stop_address_lookups()
    # The rest is in .streamlit/config.toml, beside app.py. These two must not yield to the environment.
    flags = ["--server.address=127.0.0.1", "--browser.gatherUsageStats=false"]
    flags += [f"--server.port={port}"] if port else []
    flags += [] if browser else ["--server.headless=true"]
    cli.main(["run", str(ROOT / "app.py"), *flags], prog_name="streamlit")
