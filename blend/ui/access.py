"""Decides who may enter. Serving beyond this machine needs sign-in, or an explicit choice to have none."""

from __future__ import annotations

import ipaddress
import os
from collections.abc import Mapping
from typing import Any

import streamlit as st

from blend.i18n import _
from blend.ui.widgets import md

MODE = "BLEND_ACCESS"  # an environment variable, with one of these values
SIGN_IN, OPEN = "sign-in", "open"


def is_loopback(address: str | None) -> bool:
    try:
        return address == "localhost" or ipaddress.ip_address(address or "").is_loopback
    except ValueError:
        return False


def is_local() -> bool:
    """Is this machine the only one served?"""
    return is_loopback(st.get_option("server.address"))


def allowed_people(secrets: Mapping[str, Any]) -> set[str]:
    listed = secrets.get("access", {})
    people = listed.get("allowed") if isinstance(listed, Mapping) else None
    return (
        {person.strip().casefold() for person in people if isinstance(person, str)} - {""}
        if isinstance(people, list)
        else set()
    )


def _secrets() -> Mapping[str, Any]:
    return st.secrets.to_dict() if st.secrets.load_if_toml_exists() else {}


def signed_in() -> str:
    """Returns the e-mail address of the person signed in, or an empty text if nobody is."""
    return str(st.user.get("email") or "") if st.user.get("is_logged_in") else ""


def guard() -> None:
    """Stops the script for anybody who may not enter."""
    secrets, mode = _secrets(), os.environ.get(MODE)
    if mode != SIGN_IN and "access" not in secrets:
        if mode == OPEN or is_local():
            return
        st.title(_("Cotton laydown planner"), anchor=False)
        st.error(
            md(
                _(
                    "Serving beyond this machine needs --sign-in FILE, or --no-sign-in to say that anybody on the network may enter."
                )
            )
        )
        st.stop()
    verified = str(st.user.get("email_verified", True)).lower() == "true"
    if verified and signed_in().casefold() in allowed_people(secrets):
        return
    st.title(_("Cotton laydown planner"), anchor=False)
    if st.user.get("is_logged_in"):
        st.error(
            md(
                _(
                    "{person} is not on the list of who may enter. Ask whoever runs this server.",
                    person=signed_in() or _("This account"),
                )
            )
        )
        st.button(_("Sign out"), on_click=st.logout)
    else:
        st.button(_("Sign in"), type="primary", on_click=st.login)
    st.stop()


def show_person() -> None:
    if person := signed_in():
        st.caption(md(person))
        st.button(_("Sign out"), on_click=st.logout, type="tertiary", icon=":material/logout:")
