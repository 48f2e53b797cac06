"""What surrounds every page: navigation, language, and the name of the data in use."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import streamlit as st

from blend.domain.errors import InputError
from blend.i18n import LANGUAGES, Text, _, language, set_language
from blend.shipped import ROOT
from blend.ui import access, builtin_words, routine, state
from blend.ui.server import stop_address_lookups
from blend.ui.widgets import bound, md, show_problems

PAGES = {
    "home": (Text("Home"), ":material/home:"),
    "data": (Text("Data"), ":material/upload_file:"),
    "edit": (Text("Edit"), ":material/edit:"),
    "plan": (Text("Plan"), ":material/tune:"),
    "outlook": (Text("Outlook"), ":material/query_stats:"),
    "compare": (Text("Compare"), ":material/compare_arrows:"),
    "parallel_run": (Text("Parallel run"), ":material/fact_check:"),
}
# Streamlit fetches its own icons for the browser tab from the internet.
_TAB_ICON = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><path d="M0 1h4v3H0zM5 5h4v3H5z" fill="#0072b2"/><path d="M5 1h4v3H5zM0 5h4v3H0z" fill="#e69f00"/></svg>'

_navigated: ContextVar[bool] = ContextVar("navigated", default=False)


def _navigation() -> Any:
    set_language(state.current().language or st.context.locale)
    st.set_page_config(page_icon=_TAB_ICON, layout="wide")
    pages = [
        st.Page(ROOT / "pages" / f"{name}.py", title=str(title), icon=icon, default=name == "home")
        for name, (title, icon) in PAGES.items()
    ]
    return st.navigation(pages, position="top")


def run() -> None:
    stop_address_lookups()
    chosen = _navigation()
    st.session_state["page"] = chosen.url_path
    token = _navigated.set(True)
    try:
        chosen.run()
    finally:
        _navigated.reset(token)


@contextmanager
def page() -> Iterator[state.Workspace]:
    """Sets up a page. Each page calls this, as a deep link just after start-up bypasses app.py."""
    if not _navigated.get():
        run()  # which comes back here, by way of the navigation
        st.stop()
    builtin_words.translate()
    access.guard()
    workspace = state.current()
    with st.container(), problems_shown():
        routine.follow_ledger(workspace)
    with st.sidebar:
        bound(
            st.segmented_control,
            _("Language"),
            "language",
            language(),
            lambda chosen: setattr(workspace, "language", chosen),
            options=list(LANGUAGES),
            format_func=LANGUAGES.get,
            required=True,
            label_visibility="collapsed",
        )
        st.caption(md(_("Data: {source}", source=workspace.source_name)))
        access.show_person()
    with problems_shown():
        yield workspace


@contextmanager
def problems_shown() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        show_problems(error.problems)


def link(name: str, label: str) -> None:
    st.page_link(ROOT / "pages" / f"{name}.py", label=md(label), icon=PAGES[name][1])


def go(name: str) -> None:
    st.switch_page(ROOT / "pages" / f"{name}.py")
