"""Choosing the mill in use."""

from __future__ import annotations

import streamlit as st

from blend.domain.roles import LIMITS
from blend.i18n import _
from blend.mill.commands.choice import OWN, SAMPLE_TITLES
from blend.mill.commands.desk import Command
from blend.ui.state import Workspace
from blend.ui.widgets import bound, md


def chooser(workspace: Workspace) -> None:
    mills = workspace.mills
    titles = {key: str(mills.title(key)) for key in mills.keys()}  # noqa: SIM118
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False, gap="xsmall"):
        bound(
            st.selectbox,
            _("Mill in use"),
            f"mill-{hash(tuple(titles.values()))}",
            workspace.chosen,
            workspace.choose,
            options=list(titles),
            format_func=titles.get,
            help=_("Samples and trial copies are yours alone. Nothing done in them touches the real mill."),
        )
        with st.popover("", icon=":material/more_vert:", help=_("Trial copies"), type="tertiary"):
            _trials(workspace)


def _trials(workspace: Workspace) -> None:
    def copy() -> None:
        with workspace.reporting():
            workspace.choose(workspace.mills.copy(workspace.chosen, workspace.author))

    def discard() -> None:
        with workspace.reporting():
            workspace.mills.discard(workspace.chosen, workspace.desk)
            workspace.choose(workspace.chosen if workspace.chosen in SAMPLE_TITLES else OWN)

    help = _("A copy of this mill as it is now, to try things in.")
    st.button(_("Make a trial copy"), icon=":material/content_copy:", on_click=copy, help=help)
    if workspace.chosen != OWN and workspace.may(Command.RESTORE):
        label = (
            _("Start the sample again") if workspace.chosen in SAMPLE_TITLES else _("Delete this trial copy")
        )
        help = _("All that was typed or released in it is lost.")
        st.button(label, icon=":material/delete:", on_click=discard, help=help)


def badge(workspace: Workspace) -> None:
    """Names the mill on the page itself, for when the sidebar is closed."""
    own = workspace.chosen == OWN
    title = (
        md(workspace.mills.title(workspace.chosen)).replace("\\[", "[").replace("\\]", "]")
    )  # it escapes these itself
    st.badge(
        title, icon=":material/factory:" if own else ":material/science:", color="blue" if own else "orange"
    )
    if limit := LIMITS.get(workspace.role):
        st.caption(md(limit))


def first_visit(workspace: Workspace) -> str | None:
    """Offers the two ways in. Returns the page to go to, if the choice calls for one."""
    st.title(_("Cotton laydown planner"), anchor=False)
    st.markdown(
        _(
            "Picks the bales for each mix so that the stock keeps its composition and the mixes change gently. A sudden change can show as stripes in the dyed cloth."
        )
    )
    demo, own = st.columns(2, border=True)
    with demo:
        st.markdown(
            _(
                "A real mill's twenty days, with its own choices beside the model's. Nothing needs to be uploaded."
            )
        )
        st.button(_("See the demo"), type="primary", on_click=workspace.choose, args=("sample",))
        st.button(_("Try the HVI sample (synthetic)"), on_click=workspace.choose, args=("sample-hvi",))
    with own:
        st.markdown(
            _(
                "Three steps: upload your stock or HVI list, describe your blends, and plan the first application."
            )
        )
        if st.button(_("Set up my mill"), type="primary"):
            workspace.choose(OWN)
            return "data"
    return None
