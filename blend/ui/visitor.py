"""Who is at this tab, and which mill they chose."""

from __future__ import annotations

import re

import streamlit as st

from blend.digest import digest
from blend.mill.commands.choice import OWN
from blend.mill.commands.desk import user_name
from blend.mill.intake import old_drafts
from blend.mill.record import new_token
from blend.ui import access
from blend.ui.state import Workspace

_COOKIE = "blend_browser"
_COOKIE_DAYS = 400  # the most that browsers allow; each visit renews it


def _browser() -> str:
    """A name for this browser that outlives a reload."""
    if _COOKIE not in st.session_state:
        sent = st.context.cookies.get(_COOKIE)
        st.session_state[_COOKIE] = (
            sent if isinstance(sent, str) and re.fullmatch("[0-9a-f]{32}", sent) else new_token()
        )
    return str(st.session_state[_COOKIE])


def identity() -> str:
    return _browser() + access.signed_in()


def recognise(workspace: Workspace) -> None:
    """A new tab takes up this browser's last choices. Its address names the mill, so a reload stays on it."""
    if workspace.owner:
        return
    workspace.owner = digest(identity(), 32)
    mills = workspace.mills
    with workspace.reporting():
        old_drafts.take_up(mills, identity())
    preferred, keys = mills.preferences(), mills.keys()
    workspace.language = workspace.language or preferred.get("language")
    workspace.author = (
        access.signed_in() or preferred.get("author") or (user_name() if access.is_local() else "")
    )
    asked = (st.query_params.get("mill"), preferred.get("mill"), OWN if mills.own.path.exists() else "")
    workspace.chosen = workspace.chosen or next((key for key in asked if key in keys), "")


def remember(workspace: Workspace) -> None:
    cookie = f"{_COOKIE}={_browser()}; path=/; max-age={_COOKIE_DAYS * 86400}; samesite=strict"
    st.html(f"<script>document.cookie = '{cookie}'</script>", unsafe_allow_javascript=True)
    if workspace.chosen and st.query_params.get("mill") != workspace.chosen:
        st.query_params["mill"] = workspace.chosen
