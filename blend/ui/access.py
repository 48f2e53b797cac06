"""Keeps out whoever may not enter. Serving beyond this machine needs sign-in, or an explicit choice to have none."""

from __future__ import annotations

import ipaddress
import os
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import streamlit as st

from blend.domain.errors import InputError, Remark
from blend.domain.roles import Role
from blend.i18n import Text, _
from blend.sign_in.admission import admit, has_ended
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
    has_ended: bool = False
    role: Role = Role.PLANNER
    warning: Text | None = None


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
    if has_ended(st.user.to_dict(), policy, time.time()):
        return _Entry(
            reasons=(Remark(Text("Your sign-in has ended. Sign in again; your draft is kept.")),),
            has_ended=True,
        )
    try:
        person = admit(st.user.to_dict(), policy)
    except InputError as error:
        return _Entry(reasons=error.problems, has_account=True)
    return _Entry(
        True, person, has_account=True, role=policy.roles[person.casefold()], warning=policy.warning
    )


def may_enter() -> bool:
    return _entry().is_open


def signed_in() -> str:
    """Returns the address under which the person was let in, or an empty text if nobody was."""
    return _entry().person


def role() -> Role:
    """Asked at each command, as a page may have been left open past the end of its sign-in."""
    entry = _entry()
    return entry.role if entry.is_open else Role.VIEWER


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
    elif entry.has_ended or not entry.reasons:
        st.button(_("Sign in"), type="primary", on_click=st.login)
    st.stop()


def show_person() -> None:
    entry = _entry()
    if entry.person:
        st.caption(md(entry.person))
        st.button(_("Sign out"), on_click=st.logout, type="tertiary", icon=":material/logout:")
    if entry.warning and entry.role is Role.PLANNER:
        st.warning(md(entry.warning), icon=":material/warning:")
