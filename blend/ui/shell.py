"""What surrounds every page: navigation, language, and the name of the data in use."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import streamlit as st

from blend.domain.errors import InputError
from blend.i18n import LANGUAGES, Text, _, language, set_language
from blend.mill.commands.choice import OWN
from blend.mill.storage.automatic_backups import said_if_lost
from blend.mill.storage.database import Damaged, LedgerError
from blend.shipped import ROOT
from blend.ui import access, backing_up, builtin_words, mills, state, visitor, warming, work
from blend.ui.server import stop_address_lookups
from blend.ui.widgets import bound, md, show_problems

PAGES = {
    "home": (Text("Home"), ":material/home:"),
    "data": (Text("Data"), ":material/upload_file:"),
    "plan": (Text("Plan"), ":material/tune:"),
    "released": (Text("Released"), ":material/inventory:"),
    "outlook": (Text("Outlook"), ":material/query_stats:"),
    "compare": (Text("Compare"), ":material/compare_arrows:"),
    "parallel_run": (Text("Parallel run"), ":material/fact_check:"),
}
# Streamlit fetches its own icons for the browser tab from the internet.
_TAB_ICON = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><path d="M0 1h4v3H0zM5 5h4v3H5z" fill="#0072b2"/><path d="M5 1h4v3H5zM0 5h4v3H0z" fill="#e69f00"/></svg>'

_navigated: ContextVar[bool] = ContextVar("navigated", default=False)


def _old_edit_address() -> None:
    """The tables were once edited on a page of their own, which people may have bookmarked."""
    go("data")


def _navigation() -> Any:
    if access.may_enter():  # nothing of a mill is touched for anybody else
        visitor.recognise(state.current())
    set_language(state.current().language or st.context.locale)
    st.set_page_config(page_icon=_TAB_ICON, layout="wide")
    pages = [
        st.Page(ROOT / "pages" / f"{name}.py", title=str(title), icon=icon, default=name == "home")
        for name, (title, icon) in PAGES.items()
    ]
    pages.append(st.Page(_old_edit_address, url_path="edit", visibility="hidden"))
    return st.navigation(pages, position="top")


def run() -> None:
    stop_address_lookups()
    warming.start()
    chosen = _navigation()
    st.session_state.update(page=chosen.url_path, run=st.session_state.get("run", 0) + 1)
    token = _navigated.set(True)
    try:
        with work.RESULTS.serving():
            chosen.run()
    finally:
        _navigated.reset(token)


@contextmanager
def page(restores: bool = False) -> Iterator[state.Workspace]:
    """Sets up a page. Each page calls this, as a deep link just after start-up bypasses app.py.

    Only the page that `restores` backups is drawn when the mill's file cannot be read.
    """
    if not _navigated.get():
        run()  # which comes back here, by way of the navigation
        st.stop()
    builtin_words.translate()
    access.guard()
    workspace = state.current()
    with st.sidebar:
        visitor.remember(workspace)
        _choose_language(workspace)
        access.show_person()
    if lost := said_if_lost(workspace.mills.own):
        st.warning(md(lost), icon=":material/warning:")
    welcome = st.empty()  # a place of its own, or its buttons would linger while the demo is worked out
    if workspace.chosen not in workspace.mills.keys():  # noqa: SIM118
        with welcome.container():
            if name := mills.first_visit(workspace):
                go(name)
        st.stop()
    with st.sidebar:
        mills.chooser(workspace)
    with st.container():
        mills.badge(workspace)
        _say_what_happened(workspace)
        try:
            workspace.refresh()
            workspace.unreadable = False
            if workspace.chosen == OWN and (failures := backing_up.attend(workspace.ledger)):
                said = [_("The automatic backup failed."), *map(str, failures)]
                st.warning(md(" ".join(said)), icon=":material/warning:")
        except LedgerError as error:
            show_problems(error.problems)
            workspace.unreadable = True
            if not restores:
                if isinstance(error, Damaged):
                    link("data", _("Restore from a backup"))
                st.stop()
    with problems_shown():
        yield workspace


def _choose_language(workspace: state.Workspace) -> None:
    def choose(chosen: str) -> None:
        workspace.language = chosen
        workspace.mills.prefer(language=chosen)

    bound(
        st.segmented_control,
        _("Language"),
        "language",
        language(),
        choose,
        options=list(LANGUAGES),
        format_func=LANGUAGES.get,
        required=True,
        label_visibility="collapsed",
    )


def _say_what_happened(workspace: state.Workspace) -> None:
    """The button may be a long way down the page, so a toast says it too."""
    if workspace.problems:
        show_problems(workspace.problems)
        st.toast(md(workspace.problems[0].text), icon=":material/error:")
    if workspace.done:
        st.toast(md(workspace.done), icon=":material/check_circle:")
    workspace.problems, workspace.done = (), None


@contextmanager
def problems_shown() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        show_problems(error.problems)


def link(name: str, label: str, **address: str) -> None:
    st.page_link(ROOT / "pages" / f"{name}.py", label=md(label), icon=PAGES[name][1], query_params=address)


def go(name: str, **address: str) -> None:
    st.switch_page(ROOT / "pages" / f"{name}.py", query_params=address)
