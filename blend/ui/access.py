"""Keeps out whoever may not enter. Serving beyond this machine needs sign-in, or an explicit choice to have none."""

from __future__ import annotations

import ipaddress
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import streamlit as st

from blend.domain.errors import InputError, Remark
from blend.i18n import Text, _
from blend.sign_in.admission import admit
from blend.sign_in.policy import policy_of, read_secrets
from blend.ui.widgets import md

MODE = "BLEND_ACCESS"  # an environment variable, with one of these values
SIGN_IN, OPEN = "sign-in", "open"
NEEDS_A_CHOICE = Text(
    "Serving beyond this machine needs --sign-in FILE, or --no-sign-in to say that anybody on the network may enter."
)


@dataclass(frozen=True)
class _Entry:
    is_open: bool = False
    person: str = ""
    reasons: tuple[Remark, ...] = ()  # none if the visitor has only to sign in
    has_account: bool = False


def is_loopback(address: str | None) -> bool:
    try:
        return address == "localhost" or ipaddress.ip_address(address or "").is_loopback
    except ValueError:
        return False


def is_local() -> bool:
    """Is this machine the only one served?"""
    return is_loopback(st.get_option("server.address"))


def _secrets() -> Mapping[str, Any]:
    """Streamlit takes a file that it cannot read for no file, which must not switch sign-in off."""
    with suppress(OSError, UnicodeDecodeError):
        if st.secrets.load_if_toml_exists():
            return st.secrets.to_dict()
    for name in st.get_option("secrets.files"):
        for file in (Path(name), Path(f"{name}.txt")):
            if os.path.isfile(file) and "access" in read_secrets(file):  # noqa: PTH113 (Path's may raise)
                raise InputError(Text("The sign-in file has changed. Start the server again."))
    return {}


def _entry() -> _Entry:
    mode = os.environ.get(MODE)
    try:
        secrets = _secrets()
        if mode != SIGN_IN and "access" not in secrets:
            if mode == OPEN or is_local():
                return _Entry(is_open=True)
            raise InputError(NEEDS_A_CHOICE)
        policy = policy_of(secrets, "")
    except InputError as error:
        return _Entry(reasons=error.problems)
    if not st.user.get("is_logged_in"):  # st.user itself fails on a file that cannot be read
        return _Entry()
    try:
        return _Entry(is_open=True, person=admit(st.user.to_dict(), policy), has_account=True)
    except InputError as error:
        return _Entry(reasons=error.problems, has_account=True)


def may_enter() -> bool:
    return _entry().is_open


def signed_in() -> str:
    """Returns the address under which the person was let in, or an empty text if nobody was."""
    return _entry().person


def guard() -> None:
    """Stops the script for anybody who may not enter."""
    entry = _entry()
    if entry.is_open:
        return
    st.title(_("Cotton laydown planner"), anchor=False)
    for reason in entry.reasons:
        st.error(md(reason.text))
    if entry.has_account:
        st.button(_("Sign out"), on_click=st.logout)
    elif not entry.reasons:
        st.button(_("Sign in"), type="primary", on_click=st.login)
    st.stop()


def show_person() -> None:
    if person := signed_in():
        st.caption(md(person))
        st.button(_("Sign out"), on_click=st.logout, type="tertiary", icon=":material/logout:")
