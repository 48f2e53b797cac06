"""Who may enter."""

import json
import sys

import pytest
import streamlit as st

from blend.ui.server import server_flags
from blend.ui.shell import PAGES
from tests.browser import free_port, listening, load, server, settle, visit
from tests.commands import run
from tests.screens import open_page, said


def test_serving_the_network_is_an_explicit_choice(tmp_path):
    with pytest.raises(ValueError, match="--no-sign-in"):
        server_flags("0.0.0.0", None, False)
    assert "--server.address=0.0.0.0" in server_flags("0.0.0.0", None, True)
    (tmp_path / "s.toml").write_text("[access]\nallowed = []\n")
    assert run("--sign-in", tmp_path / "s.toml").returncode == 2


@pytest.mark.parametrize("name", PAGES)
def test_no_page_opens_to_the_network_by_accident(name, monkeypatch):
    monkeypatch.setattr(st, "get_option", lambda option: None)  # Streamlit's own default: every interface
    app = open_page(name)
    assert "--no-sign-in" in said(app.error)
    assert not app.sidebar.children


@pytest.mark.browser
def test_sign_in_guards_every_page(browser, tmp_path):
    port, provider_port = free_port(), free_port()
    people = [
        {"sub": "in", "email": "In@mill.example"},
        {"sub": "out", "email": "out@mill.example"},
        {"sub": "unverified", "email": "in@mill.example", "email_verified": False},
    ]
    command = [
        sys.executable,
        "-m",
        "oidc_provider_mock",
        "--port",
        str(provider_port),
        *(f"--user-claims={json.dumps(person)}" for person in people),
    ]
    (tmp_path / "s.toml").write_text(f"""
        [auth]
        redirect_uri = "http://127.0.0.1:{port}/oauth2callback"
        cookie_secret = "{"0123456789" * 4}"
        client_id = "blend"
        client_secret = "test"
        server_metadata_url = "http://127.0.0.1:{provider_port}/.well-known/openid-configuration"
        [access]
        allowed = ["in@mill.example"]
    """)
    with listening(command, provider_port), server("--sign-in", tmp_path / "s.toml", port=port) as url:
        page = None
        for name in reversed(PAGES):
            address = f"{url}/{name.replace('home', '')}"
            page = load(page, address) if page else visit(browser, address)
            assert page.get_by_test_id("stMain").inner_text().split() == [
                "Cotton",
                "laydown",
                "planner",
                "Sign",
                "in",
            ]
        for person in people:
            page.context.clear_cookies()
            load(page, f"{url}/data")
            page.get_by_role("button", name="Sign in").click()
            page.get_by_role("button", name=person["sub"], exact=True).click()
            page.get_by_role("button", name="Sign out").wait_for()
            page.goto(f"{url}/plan?mill=sample")
            page.get_by_role("button", name="Sign out").wait_for()
            settle(page)
            if person["sub"] == "in":
                assert page.get_by_role("textbox", name="Released by").input_value() == "In@mill.example"
            else:
                assert page.get_by_text("is not on the list").is_visible()
                assert not page.get_by_role("tab").count()
