"""Starts the app."""

from __future__ import annotations

from blend.shipped import ROOT


def serve(port: int | None, browser: bool) -> None:
    from streamlit.web import cli

    # The rest is in .streamlit/config.toml, beside app.py. These two must not yield to the environment.
    flags = ["--server.address=127.0.0.1", "--browser.gatherUsageStats=false"]
    flags += [f"--server.port={port}"] if port else []
    flags += [] if browser else ["--server.headless=true"]
    cli.main(["run", str(ROOT / "app.py"), *flags], prog_name="streamlit")
